// What passes a gate, with and without a baseline, and for named rules.

#include "compare/gate/gate.hpp"

#include "fixtures.hpp"
#include "spec/selection.hpp"

namespace vksi {
namespace {

constexpr GateStatus passes = GateStatus::pass;
constexpr GateStatus fails = GateStatus::fail;
constexpr GateStatus no_verdict = GateStatus::inconclusive;

GateStatus gate_status(Edit run, const GateSettings& settings, Edit known = nullptr) {
    if (!known) return vksi::gate_status(edited(run), settings, nullptr);
    const Baseline baseline = baseline_of(edited(known));
    return vksi::gate_status(edited(run), settings, &baseline);
}

GateStatus at_level(Edit run, Severity level) { return gate_status(run, {.fail_on = level}); }

GateStatus against(Edit known, Edit run, Severity level = Severity::warning) {
    return gate_status(run, {.fail_on = level}, known);
}

GateStatus for_rule(Edit run, const std::string& rule, const std::string& only_in = "") {
    return gate_status(run, {.rules = {rule}, .only_in = only_in});
}

void crash(Attempt& attempt, VulkanCall call = VulkanCall::vkCreateSwapchainKHR) {
    attempt.outcome = Outcome::crashed;
    attempt.call = call;
}

Attempt& add_scenario(Parts& parts) {
    parts.report.run.lifecycle = true;
    return parts.fifo.lifecycle.emplace_back(Attempt{.variant = CaseKind::recreate, .outcome = Outcome::passed});
}

void fail_scenario(Parts& parts, VulkanCall call) {
    Attempt& scenario = add_scenario(parts);
    scenario.outcome = Outcome::failed;
    scenario.symptom = Symptom::call_failed;
    scenario.result = Result::out_of_host_memory;
    scenario.call = call;
}

void leak(Parts& parts, Growth growth) {
    Attempt& scenario = add_scenario(parts);
    scenario.outcome = Outcome::failed;
    scenario.symptom = Symptom::growth;
    scenario.growth = growth;
}

// The cell crashes, and these trials say whose fault that is.
void crash_with_trials(Parts& parts, const std::vector<std::string>& suspects, const std::vector<Trial>& trials) {
    crash(parts.cell);
    const CaseId name = case_of(parts.surface, parts.fifo, parts.cell);
    const Fault fault{{0U, name, Phase::create}, "driver-crash", VulkanCall::vkCreateSwapchainKHR};
    parts.report.reruns = {{fault, {name}, suspects, trials}};
}

void crash_by_layer(Parts& parts, const std::string& layer) {
    crash_with_trials(parts, {layer}, {{Recurrence::again}, {.result = Recurrence::gone, .without_layers = {layer}}});
}

void healthy(Parts&) {}
void rejected(Parts& parts) { reject(parts.cell); }
void crashed(Parts& parts) { crash(parts.cell); }
void crashed_in_destroy(Parts& parts) { crash(parts.cell, VulkanCall::vkDestroySwapchainKHR); }
void flaky(Parts& parts) { crash_with_trials(parts, {}, {{Recurrence::gone}}); }
void warned(Parts& parts) { parts.surface.damaged_chains = {"vkGetPhysicalDeviceSurfaceCapabilities2KHR"}; }
void window_hidden(Parts& parts) { skip(parts.cell, {ReasonCode::window_hidden, "hidden"}); }

void all_rejected(Parts& parts) {
    for (Attempt* attempt : all_attempts(parts.fifo)) reject(*attempt);
}

void killed(Parts& parts) {
    crash(parts.cell);
    parts.cell.signal.code = SignalCode::sigkill;
}

// A warning, behind which a whole mode goes unchecked.
void mode_query_fails(Parts& parts) {
    const Failure failure{{0U, {SurfaceKind::xcb, PresentMode::mailbox}},
                          VulkanCall::vkGetPhysicalDeviceSurfaceCapabilities2KHR,
                          FailureKind::failed,
                          Result::out_of_host_memory};
    parts.report.failures = {failure};
    parts.mailbox.scaling = {ScalingStatus::failed, {ReasonCode::call_failed, "failed"}};
    parts.mailbox.attempts.resize(1);
}

TEST_CASE("a level fails on findings of that level or above") {
    CHECK(at_level(healthy, Severity::warning) == passes);
    CHECK(at_level(warned, Severity::error) == passes);
    CHECK(at_level(warned, Severity::warning) == fails);
    CHECK(at_level(rejected, Severity::error) == fails);
    CHECK(at_level(flaky, Severity::error) == fails);
}

TEST_CASE("what went unchecked leaves no verdict, but a failure comes first") {
    CHECK(at_level(window_hidden, Severity::error) == no_verdict);
    CHECK(at_level(mode_query_fails, Severity::error) == no_verdict);
    CHECK(at_level([](Parts& parts) { parts.report.partial = true; }, Severity::error) == no_verdict);
    CHECK(at_level([](Parts& parts) { parts.report.run.validate = true; }, Severity::error) == no_verdict);
    const Edit both = [](Parts& parts) {
        window_hidden(parts);
        reject(parts.mailbox.attempts.back());
    };
    CHECK(at_level(both, Severity::error) == fails);
}

TEST_CASE("a crash that may have come from outside is no pass and no error") {
    CHECK(at_level(killed, Severity::error) == no_verdict);
    CHECK(for_rule(killed, "driver-crash") == no_verdict);
    CHECK(against(killed, crashed) == fails);
    CHECK(against(crashed, killed) == passes);
}

TEST_CASE("a baseline excuses its own fault and milder ones in the same call") {
    CHECK(against(rejected, rejected) == passes);
    CHECK(against(crashed, rejected) == passes);
    CHECK(against(rejected, crashed) == fails);
    CHECK(against(crashed_in_destroy, rejected) == fails);
    CHECK(against(crashed_in_destroy, crashed) == fails);
    CHECK(against(rejected, [](Parts& parts) { reject(parts.cell, Result::out_of_host_memory); }) == fails);
    CHECK(against(healthy, warned) == fails);
    CHECK(against(healthy, warned, Severity::error) == passes);
}

TEST_CASE("a flake is milder than a fault that stays") {
    CHECK(against(crashed, flaky) == passes);
    CHECK(against(flaky, crashed) == fails);
}

TEST_CASE("a layer's fault excuses neither the driver nor another layer") {
    const Edit of_a = [](Parts& parts) { crash_by_layer(parts, "VK_LAYER_A"); };
    const Edit of_b = [](Parts& parts) { crash_by_layer(parts, "VK_LAYER_B"); };
    CHECK(against(of_a, of_a) == passes);
    CHECK(against(of_a, of_b) == fails);
    CHECK(against(of_a, crashed) == fails);
}

TEST_CASE("an error may move between acquire and present, but to no other call") {
    const Edit in_acquire = [](Parts& parts) { fail_scenario(parts, VulkanCall::vkAcquireNextImageKHR); };
    CHECK(against(in_acquire, [](Parts& parts) { fail_scenario(parts, VulkanCall::vkQueuePresentKHR); }) == passes);
    CHECK(against(in_acquire, [](Parts& parts) { fail_scenario(parts, VulkanCall::vkQueueSubmit); }) == fails);
}

TEST_CASE("a leak is excused by a larger one, and by a fault that ended its scenario early") {
    const Edit small = [](Parts& parts) { leak(parts, {.kib = 512}); };
    const Edit large = [](Parts& parts) { leak(parts, {.kib = 4096}); };
    CHECK(against(large, small) == passes);
    CHECK(against(small, large) == fails);
    CHECK(against(large, [](Parts& parts) { leak(parts, {.kib = 512, .handles = 1}); }) == fails);
    CHECK(against([](Parts& parts) { fail_scenario(parts, VulkanCall::vkQueuePresentKHR); }, small) == passes);
    CHECK(against([](Parts& parts) { crash(add_scenario(parts), VulkanCall::vkDestroySwapchainKHR); }, small) == fails);
}

TEST_CASE("one more wrong member is a new fault") {
    const Edit one = [](Parts& parts) { parts.capabilities.min_image_extent = {1, 1}; };
    const Edit two = [](Parts& parts) {
        parts.capabilities.min_image_extent = {1, 1};
        parts.capabilities.max_image_extent = {999, 999};
    };
    CHECK(against(two, one) == passes);
    CHECK(against(one, two) == fails);
}

TEST_CASE("a cell that was rejected beside the plain swapchain stays excused when that recovers") {
    CHECK(against(all_rejected, all_rejected) == passes);
    CHECK(against(all_rejected, rejected) == passes);
    CHECK(against([](Parts& parts) { reject(*parts.fifo.control); }, all_rejected) == fails);
}

TEST_CASE("a known fault excuses what it hides, but a baseline never excuses the desktop") {
    CHECK(against(mode_query_fails, mode_query_fails) == passes);
    CHECK(against(healthy, mode_query_fails, Severity::error) == fails);
    CHECK(against(window_hidden, window_hidden) == no_verdict);
    CHECK(against(healthy, window_hidden) == no_verdict);
}

TEST_CASE("a case that is gone fails at any level, unless a filter left it out") {
    CHECK(against(
              healthy, [](Parts& parts) { parts.fifo.attempts.pop_back(); }, Severity::error) == fails);
    CHECK(against(
              healthy, [](Parts& parts) { parts.surface.present_modes.pop_back(); }, Severity::error) == fails);
    const Edit filtered = [](Parts& parts) { drop_unselected(parts.report, {.present_modes = {PresentMode::fifo}}); };
    CHECK(against(healthy, filtered) == passes);
}

TEST_CASE("a run passes against itself under a filter for any one of its cases") {
    Report whole = healthy_report();
    Parts parts(whole);
    parts.fifo.attempts.resize(2);
    parts.mailbox.attempts.resize(1);
    whole.run.turn_on(Check::picture);
    for (Attempt& cell : parts.fifo.attempts) cell.picture = {PictureVerdict::observed};
    add_scenario(parts);
    const Baseline baseline = baseline_of(whole);
    for (const BaselineRow& row : baseline.rows()) {
        Report narrowed = whole;
        drop_unselected(narrowed, {.cases = {row.exact_case.value()}});
        INFO(row.name);
        CHECK(vksi::gate_status(narrowed, {.fail_on = Severity::warning}, &baseline) == passes);
    }
}

TEST_CASE("a known fault does not excuse hiding what passed beside it") {
    const Edit device_fails_once = [](Parts& parts) {
        parts.report.failures = {
            {{0U}, VulkanCall::vkCreateDevice, FailureKind::failed, Result::initialization_failed}};
    };
    const Edit and_hides_a_mode = [](Parts& parts) {
        parts.report.failures = {
            {{0U}, VulkanCall::vkCreateDevice, FailureKind::failed, Result::initialization_failed}};
        for (Attempt* attempt : all_attempts(parts.fifo)) skip(*attempt, {ReasonCode::call_failed, "failed"});
    };
    CHECK(against(and_hides_a_mode, and_hides_a_mode) == passes);
    CHECK(against(device_fails_once, and_hides_a_mode) == no_verdict);
}

TEST_CASE("a GPU that has vanished is lost, although --gpu might not have selected it") {
    const Edit two_gpus = [](Parts& parts) {
        Device second = parts.device;
        second.index = 1;
        second.device_id = 2;
        parts.report.devices.push_back(second);
    };
    CHECK(against(two_gpus, [](Parts& parts) { drop_unselected(parts.report, {.gpu = "test"}); }) == fails);
    CHECK(against(two_gpus, [](Parts& parts) { drop_unselected(parts.report, {.gpu = "1234:1"}); }) == passes);
}

TEST_CASE("a named rule fails only on its own findings") {
    CHECK(for_rule(rejected, "advertised-but-rejected") == fails);
    CHECK(for_rule(rejected, "driver-crash") == passes);
    CHECK(for_rule(crashed, "fifo-missing") == passes);
    CHECK(for_rule(crashed, "driver-crash", "vkCreateSwapchainKHR") == fails);
    CHECK(for_rule(crashed_in_destroy, "driver-crash", "vkCreateSwapchainKHR") == passes);
}

TEST_CASE("a named rule has no verdict where the run could not have found its fault") {
    CHECK(for_rule(healthy, "picture-mismatch") == no_verdict);
    CHECK(for_rule(healthy, "fence-order") == no_verdict);
    CHECK(for_rule(healthy, "driver-crash", "vkQueuePresentKHR") == no_verdict);
    CHECK(for_rule(crashed, "advertised-but-rejected") == no_verdict);
    CHECK(for_rule(crashed_in_destroy, "advertised-but-rejected") == passes);
    CHECK(for_rule(all_rejected, "advertised-but-rejected") == no_verdict);
    CHECK(for_rule(rejected, "driver-crash", "vkDestroySwapchainKHR") == no_verdict);
    CHECK(for_rule(mode_query_fails, "scaled-extent-range") == no_verdict);
    CHECK(for_rule(mode_query_fails, "fifo-missing") == passes);
    CHECK(gate_status(crashed, {.rules = {"advertised-but-rejected"}}, crashed) == passes);
}

}  // namespace
}  // namespace vksi

#include "assess/rules/rules.hpp"

#include "fixtures.hpp"
#include "report/vulkan_values.hpp"
#include "spec/selection.hpp"

namespace vksi {
namespace {

// `innocent` is as near to `guilty` as a correct driver can come.
struct Example {
    std::string_view rule;
    Edit guilty;
    Edit innocent;
};

void set_extents(Parts& it, SurfaceKind kind, Extent least, Extent current, Extent most) {
    it.surface.kind = kind;
    it.capabilities.min_image_extent = least;
    it.capabilities.current_extent = current;
    it.capabilities.max_image_extent = most;
}

void list_only(Parts& it, PresentMode mode) {
    it.surface.listed_modes = {mode};
    it.fifo.mode = mode;
    it.fifo.compatible_modes = {mode};
    it.surface.present_modes.resize(1);
}

void share(Parts& it, uint32_t images, uint32_t usage) {
    it.mailbox = {.mode = PresentMode::shared_demand_refresh, .min_image_count = images, .max_image_count = images};
    it.surface.listed_modes->push_back(it.mailbox.mode);
    it.capabilities.shared_present_usage_flags = {usage};
}

Capabilities& second_answer(Parts& it) {
    it.surface.other_capabilities = {it.capabilities};
    it.surface.other_capabilities[0].query = CapabilityQuery::_2khr;
    return it.surface.other_capabilities[0];
}

Attempt& largest(Parts& it) {
    return it.fifo.thorough.emplace_back(
        Attempt{.combination = {Scaling::stretch}, .variant = CaseKind::largest, .outcome = Outcome::created});
}

Attempt& listed(Parts& it) {
    return it.fifo.listed.emplace_back(Attempt{
        .variant = CaseKind::listed, .listed = {.transform = Transform::identity}, .outcome = Outcome::created});
}

Attempt& play(Parts& it, CaseKind scenario, std::optional<Symptom> symptom = {}, std::optional<Result> result = {}) {
    return it.fifo.lifecycle.emplace_back(Attempt{.combination = {Scaling::stretch},
                                                  .variant = scenario,
                                                  .outcome = symptom ? Outcome::failed : Outcome::passed,
                                                  .result = result,
                                                  .symptom = symptom});
}

void fail(Parts& it, FailureKind outcome, std::optional<Result> result = {}) {
    it.report.failures.push_back({{0U, {SurfaceKind::xcb}}, VulkanCall::vkDestroySurfaceKHR, outcome, result});
}

void nothing(Parts&) {}

constexpr Extent one{1, 1}, window{256, 256}, huge{16384, 16384};
using enum SurfaceKind;

// clang-format off
const Example examples[] = {
    {"feature-missing", [](Parts& it) { it.device.swapchain_maintenance1 = {true, false}; }, [](Parts& it) { it.device.swapchain_maintenance1 = {true}; }},
    {"feature-missing", [](Parts& it) { it.device.fifo_latest_ready = {true, false}; }, [](Parts& it) { it.device.fifo_latest_ready = {false, false}; }},
    {"image-count-range", [](Parts& it) { it.capabilities.min_image_count = 0; }, [](Parts& it) { it.capabilities.max_image_count = 0; }},
    {"image-count-range", [](Parts& it) { it.fifo.min_image_count = 9; }, [](Parts& it) { it.fifo.min_image_count = 8; }},
    {"extent-range", [](Parts& it) { set_extents(it, metal, one, {256, 20000}, huge); }, [](Parts& it) { set_extents(it, metal, one, undetermined_extent, huge); }},
    {"extent-range", [](Parts& it) { set_extents(it, metal, one, {0xFFFFFFFF, 1}, huge); }, [](Parts& it) { set_extents(it, metal, one, huge, huge); }},
    {"extent-range", [](Parts& it) { it.fifo.min_image_extent = {257, 256}; }, [](Parts& it) { it.fifo.min_image_extent = {255, 256}; }},
    {"array-layers", [](Parts& it) { it.capabilities.max_image_array_layers = 0; }, [](Parts& it) { it.capabilities.max_image_array_layers = 2048; }},
    {"transforms", [](Parts& it) { it.capabilities.supported_transforms = {}; }, [](Parts& it) { it.capabilities.supported_transforms = {0x8001}; }},
    {"transforms", [](Parts& it) { it.capabilities.current_transform = Transform{3}; }, nothing},
    {"current-transform-unsupported", [](Parts& it) { it.capabilities.current_transform = Transform{2}; }, [](Parts& it) { it.capabilities.supported_transforms = {3}; it.capabilities.current_transform = Transform{2}; }},
    {"composite-alpha", [](Parts& it) { it.capabilities.supported_composite_alpha = {}; }, [](Parts& it) { it.capabilities.supported_composite_alpha = {8}; }},
    {"color-attachment-usage", [](Parts& it) { it.capabilities.supported_usage_flags = {2}; }, [](Parts& it) { it.capabilities.shared_present_usage_flags = Flags<Usage>{}; }},
    {"color-attachment-usage", [](Parts& it) { share(it, 1, 2); }, [](Parts& it) { share(it, 1, 16); }},
    {"vblank-counter", [](Parts& it) { it.capabilities.supported_surface_counters = {1}; }, [](Parts& it) { it.surface.kind = display; it.capabilities.supported_surface_counters = {1}; }},
    {"queries-disagree", [](Parts& it) { second_answer(it).min_image_count = 3; }, [](Parts& it) { second_answer(it).current_extent = one; it.surface.unsteady = true; }},
    {"queries-disagree", [](Parts& it) { it.surface.formats_2khr = {it.surface.formats->back()}; }, [](Parts& it) { it.surface.formats_2khr = {it.surface.formats->back(), it.surface.formats->front()}; }},
    {"queries-disagree", [](Parts& it) { it.surface.listed_modes_2ext = {PresentMode::fifo}; }, [](Parts& it) { it.surface.listed_modes_2ext = it.surface.listed_modes; }},
    {"chain-damaged", [](Parts& it) { it.surface.damaged_chains = {"vkCall"}; }, nothing},
    {"struct-not-written", [](Parts& it) { it.fifo.scaling = {ScalingStatus::not_written}; }, [](Parts& it) { it.fifo.scaling = {ScalingStatus::no_extension}; }},
    {"struct-not-written", [](Parts& it) { it.surface.not_written = {"VkSurfaceCapabilities2EXT"}; }, [](Parts& it) { it.fifo.scaling = {ScalingStatus::not_queried}; }},
    {"no-formats", [](Parts& it) { it.surface.formats->clear(); }, [](Parts& it) { it.surface.formats.reset(); }},
    {"undefined-format", [](Parts& it) { it.surface.formats->back().format = "undefined"; }, [](Parts& it) { it.surface.formats->back().format = "unknown_999"; }},
    {"format-twin-missing", [](Parts& it) { it.surface.unlisted_renderable_twins = {"r8g8b8a8_srgb"}; }, [](Parts& it) { it.surface.formats->pop_back(); }},
    {"short-array", [](Parts& it) { it.surface.formats_short_array = {1, 1, 1, Result::success}; }, [](Parts& it) { it.surface.formats_short_array = {1, 1, 1, Result::incomplete}; }},
    {"short-array", [](Parts& it) { it.surface.modes_short_array = {1, 2, 2, Result::incomplete}; }, [](Parts& it) { it.surface.modes_short_array = {1, 1, 1, Result::incomplete}; }},
    {"fifo-missing", [](Parts& it) { list_only(it, PresentMode::mailbox); }, [](Parts& it) { drop_unselected(it.report, {.present_modes = {PresentMode::mailbox}}); }},
    {"wayland-mailbox-missing", [](Parts& it) { set_extents(it, wayland, one, undetermined_extent, huge); list_only(it, PresentMode::fifo); }, [](Parts& it) { list_only(it, PresentMode::fifo); }},
    {"platform-extent", [](Parts& it) { set_extents(it, xlib, one, window, huge); }, [](Parts& it) { set_extents(it, metal, one, window, huge); }},
    {"platform-extent", [](Parts& it) { it.surface.window = {300, 200}; }, [](Parts& it) { set_extents(it, win32, {}, {}, {}); it.fifo.scaling.min_extent = it.mailbox.scaling.min_extent = Extent{}; }},
    {"platform-extent", [](Parts& it) { set_extents(it, wayland, {2, 2}, undetermined_extent, huge); }, [](Parts& it) { set_extents(it, wayland, one, undetermined_extent, huge); }},
    {"platform-extent", [](Parts& it) { set_extents(it, headless, one, window, huge); }, [](Parts& it) { set_extents(it, headless, {2, 2}, undetermined_extent, huge); }},
    {"platform-extent", [](Parts& it) { it.surface.kind = android; }, [](Parts& it) { set_extents(it, android, one, window, huge); }},
    {"platform-cannot-present", [](Parts& it) { it.surface.kind = metal; it.device.queue_family_count = 2; it.surface.present_queue_families = {{0}}; }, [](Parts& it) { it.device.queue_family_count = 2; it.surface.present_queue_families = std::vector{1U}; }},
    {"platform-cannot-present", [](Parts& it) { it.surface.kind = metal; it.device.queue_family_count = 2; it.surface.present_queue_families = {{1}}; }, [](Parts& it) { it.surface.kind = metal; it.device.queue_family_count = 2; it.surface.present_queue_families.emplace(); }},
    {"shared-image-count", [](Parts& it) { share(it, 2, 16); }, [](Parts& it) { share(it, 1, 16); }},
    {"scaled-extent-range", [](Parts& it) { it.fifo.scaling.min_extent = it.mailbox.scaling.min_extent = {1, 257}; }, [](Parts& it) { it.fifo.scaling.min_extent = it.mailbox.scaling.min_extent = undetermined_extent; }},
    {"scaled-extent-range", [](Parts& it) { it.fifo.scaling.max_extent = it.mailbox.scaling.max_extent = Extent{}; }, [](Parts& it) { it.fifo.scaling = it.mailbox.scaling = {ScalingStatus::reported, {}, {}, {}, {}, Extent{}, Extent{}}; }},
    {"compatible-scaling-differs", [](Parts& it) { it.mailbox.scaling.gravity_y = {1}; }, [](Parts& it) { it.mailbox.scaling.gravity_y = {1}; it.fifo.compatible_modes = {PresentMode::fifo}; it.mailbox.compatible_modes = {PresentMode::mailbox}; }},
    {"compatible-scaling-differs", [](Parts& it) { it.mailbox.scaling.max_extent = window; }, [](Parts& it) { it.fifo.compatible_modes = {PresentMode::fifo}; }},
    {"compatible-list-omits-mode", [](Parts& it) { it.fifo.compatible_modes = {PresentMode::mailbox}; }, [](Parts& it) { it.fifo.compatible_modes.reset(); }},
    {"compatible-list-omits-mode", [](Parts& it) { it.fifo.compatible_short_array = {1, 1, 1, {}, PresentMode::mailbox}; }, [](Parts& it) { it.fifo.compatible_short_array = {1, 1, 1, {}, PresentMode::fifo}; }},
    {"compatible-list-count", [](Parts& it) { it.fifo.compatible_roomy_array = {4, 4, 2}; }, [](Parts& it) { it.fifo.compatible_roomy_array = {4, 2, 2}; }},
    {"compatible-mode-unlisted", [](Parts& it) { it.fifo.compatible_modes->push_back(PresentMode::immediate); }, [](Parts& it) { it.fifo.compatible_modes->push_back(PresentMode::fifo); }},
    {"plain-swapchain-rejected", [](Parts& it) { for (Attempt* each : all_attempts(it.fifo)) reject(*each); }, [](Parts& it) { it.fifo.control->outcome = Outcome::skipped; }},
    {"advertised-but-rejected", [](Parts& it) { reject(it.cell); }, [](Parts& it) { it.cell.outcome = Outcome::skipped; }},
    {"advertised-but-rejected", [](Parts& it) { reject(largest(it)); }, [](Parts& it) { largest(it); }},
    {"listed-but-rejected", [](Parts& it) { reject(listed(it)); }, [](Parts& it) { listed(it); }},
    {"out-of-memory", [](Parts& it) { reject(largest(it), Result::out_of_device_memory); }, [](Parts& it) { largest(it); }},
    {"too-few-images", [](Parts& it) { it.cell.requested_images = 3; it.cell.images = 2; }, [](Parts& it) { it.cell.requested_images = 3; it.cell.images = 5; }},
    {"picture-mismatch", [](Parts& it) { it.cell.picture = {PictureVerdict::mismatch}; }, [](Parts& it) { it.cell.picture = {PictureVerdict::unavailable}; }},
    {"out-of-date-with-scaling", [](Parts& it) { it.cell.picture = {PictureVerdict::match, {}, AfterResize::out_of_date}; }, [](Parts& it) { it.cell.picture = {PictureVerdict::match, {}, AfterResize::suboptimal}; it.fifo.attempts[1].picture = {PictureVerdict::observed, {}, AfterResize::out_of_date}; }},
    {"out-of-date-with-scaling", [](Parts& it) { play(it, CaseKind::resize, Symptom::out_of_date, Result::out_of_date); }, [](Parts& it) { play(it, CaseKind::resize); }},
    {"fails-in-use", [](Parts& it) { play(it, CaseKind::deferred, Symptom::call_failed, Result::initialization_failed); }, [](Parts& it) { play(it, CaseKind::deferred).outcome = Outcome::skipped; }},
    {"fails-in-use", [](Parts& it) { play(it, CaseKind::present, Symptom::wrong_image); }, [](Parts& it) { play(it, CaseKind::present); }},
    {"acquire-stalls", [](Parts& it) { play(it, CaseKind::present, Symptom::acquire_stalled); }, [](Parts& it) { play(it, CaseKind::present); }},
    {"acquire-stalls", [](Parts& it) { play(it, CaseKind::present, Symptom::acquire_unsignalled); }, nothing},
    {"acquire-late", [](Parts& it) { play(it, CaseKind::recreate, Symptom::acquire_late); }, [](Parts& it) { play(it, CaseKind::recreate); }},
    {"acquire-late", [](Parts& it) { play(it, CaseKind::recreate, Symptom::acquire_overran); }, nothing},
    {"acquire-fails-wrongly", [](Parts& it) { play(it, CaseKind::present, Symptom::wrong_timeout_result, from_vk(VK_TIMEOUT)); }, [](Parts& it) { play(it, CaseKind::present); }},
    {"acquire-fails-wrongly", [](Parts& it) { play(it, CaseKind::present, Symptom::fence_touched); }, nothing},
    {"acquire-fails-wrongly", [](Parts& it) { play(it, CaseKind::resize, Symptom::presented_out_of_date); }, nothing},
    {"fence-late", [](Parts& it) { play(it, CaseKind::fence, Symptom::fence_late); }, [](Parts& it) { play(it, CaseKind::fence); }},
    {"no-recovery", [](Parts& it) { play(it, CaseKind::resize, Symptom::no_recovery, Result::out_of_date); }, [](Parts& it) { play(it, CaseKind::resize); }},
    {"fence-never-signals", [](Parts& it) { play(it, CaseKind::fence, Symptom::fence_unsignalled, Result::success); }, [](Parts& it) { play(it, CaseKind::fence); }},
    {"fence-order", [](Parts& it) { play(it, CaseKind::fence, Symptom::fence_order); }, [](Parts& it) { play(it, CaseKind::fence); }},
    {"image-lost", [](Parts& it) { play(it, CaseKind::release, Symptom::image_lost); }, [](Parts& it) { play(it, CaseKind::release); }},
    {"resource-growth", [](Parts& it) { play(it, CaseKind::recreate, Symptom::growth); }, [](Parts& it) { play(it, CaseKind::recreate).note = "a small leak"; }},
    {"too-few-images", [](Parts& it) { play(it, CaseKind::recreate, Symptom::too_few_images); }, nothing},
    {"device-lost", [](Parts& it) { play(it, CaseKind::present, Symptom::call_failed, Result::device_lost); }, nothing},
    {"validation-message", [](Parts& it) { play(it, CaseKind::release, Symptom::call_failed, Result::validation_failed); }, nothing},
    {"driver-crash", [](Parts& it) { play(it, CaseKind::release).outcome = Outcome::crashed; }, nothing},
    {"driver-crash", [](Parts& it) { it.cell.outcome = Outcome::crashed; }, nothing},
    {"driver-crash", [](Parts& it) { it.surface.status = SurfaceStatus::crashed; fail(it, FailureKind::crashed); }, [](Parts& it) { it.surface.status = SurfaceStatus::cannot_present; }},
    {"driver-hang", [](Parts& it) { it.cell.outcome = Outcome::timed_out; }, nothing},
    {"driver-hang", [](Parts& it) { it.surface.status = SurfaceStatus::timed_out; }, [](Parts& it) { it.surface.status = SurfaceStatus::unavailable; }},
    {"device-lost", [](Parts& it) { reject(it.cell, Result::device_lost); }, nothing},
    {"device-lost", [](Parts& it) { fail(it, FailureKind::failed, Result::device_lost); }, nothing},
    {"driver-hides-gpus", [](Parts& it) { it.report.failures.push_back({.call = VulkanCall::vkEnumeratePhysicalDevices, .result = Result::initialization_failed, .driver = "bad.json"}); }, nothing},
    {"call-failed", [](Parts& it) { fail(it, FailureKind::failed, Result::out_of_host_memory); }, nothing},
    {"driver-not-loaded", [](Parts& it) { it.report.system.drivers_not_loaded = {{"libgpu.so", "libEGL.so.1 is missing"}}; }, nothing},
    {"display-lost", [](Parts& it) { fail(it, FailureKind::display_lost); }, nothing},
    {"validation-message", [](Parts& it) { it.report.validation.emplace().push_back({.id = "VUID-x", .text = "wrong"}); }, [](Parts& it) { it.report.validation.emplace(); }},
    {"validation-message", [](Parts& it) { reject(it.cell, Result::validation_failed); }, nothing},
};
// clang-format on

std::string rules_that_fire(const Judged& report) {
    std::vector<std::string> rules;
    for (const Finding& finding : report.findings) add_once(rules, finding.rule);
    return join(rules);
}

TEST_CASE("each rule fires, alone, on what breaks it, and nothing fires on what is allowed") {
    CHECK(rules_that_fire(judged(healthy_report())).empty());
    for (const Example& example : examples) {
        INFO("example ", &example - examples, ": ", example.rule);
        CHECK(rules_that_fire(edited(example.innocent)) == "");
        const Judged report = edited(example.guilty);
        CHECK(rules_that_fire(report) == example.rule);
        for (const Finding& finding : report.findings) {
            CHECK((!finding.message.empty() && !finding.seen.empty() && !finding.expected.empty()));
        }
    }
}

TEST_CASE("every rule has an example, and a row in the docs with its severity") {
    const std::string docs = read_source_file("docs/reference/rules.md");
    size_t rows = 0;
    for (const std::string_view line : split(docs, '\n')) rows += line.starts_with("| `") ? 1U : 0U;
    CHECK(rows == all_rules().size());
    for (const Rule& rule : all_rules()) {
        INFO(rule.id);
        CHECK(std::any_of(std::begin(examples), std::end(examples),
                          [&](const Example& it) { return it.rule == rule.id; }));
        CHECK(rule.consequence.ends_with('.'));
        CHECK(has_text(docs, cat("| `", rule.id, "` | ", rule.severity, " |")));
    }
}

TEST_CASE("a plain swapchain that fails does not hide a rejection while other cells work") {
    const Edit edit = [](Parts& it) {
        reject(*it.fifo.control);
        reject(it.cell);
    };
    CHECK(rules_that_fire(edited(edit)) == "plain-swapchain-rejected, advertised-but-rejected");
}

TEST_CASE("a finding says how to reproduce it") {
    const ReportedFinding finding = edited([](Parts& it) { reject(it.cell); }).findings.at(0);
    CHECK(finding.message == "stretch returns VK_ERROR_INITIALIZATION_FAILED");
    CHECK(finding.reproduce == "vkscaleinfo --gpu 0 --case xcb/fifo/stretch/max/max --fail-on advertised-but-rejected");
    CHECK(finding.spec.ends_with("#VkSwapchainPresentScalingCreateInfoKHR"));
    const Edit replayed = [](Parts& it) {
        it.report.run.replay = "~/it's here.json";
        it.cell.picture = {PictureVerdict::mismatch};
    };
    CHECK(edited(replayed).findings.at(0).reproduce ==
          R"(vkscaleinfo --replay ~/'it'\''s here.json' --gpu 0 --case xcb/fifo/stretch/max/max --picture)"
          " --fail-on picture-mismatch");
}

TEST_CASE("where the driver may be innocent, an error becomes a warning") {
    const Edit doubts[] = {
        [](Parts& it) {
            it.cell.outcome = Outcome::crashed;
            it.cell.signal = {SignalCode::sigkill, "SIGKILL"};
        },
        [](Parts& it) {
            fail(it, FailureKind::crashed);
            it.report.failures[0].call = Step::read_window_back;
        },
        [](Parts& it) {
            Attempt& resize = play(it, CaseKind::resize);
            resize.outcome = Outcome::crashed;
            resize.call = Step::resize_window;
        },
        [](Parts& it) {
            reject(it.cell);
            it.report.validation.emplace().push_back(
                {.place = {0U, case_of(it.surface, it.fifo, it.cell)}, .id = "VUID-x"});
        },
        [](Parts& it) {
            reject(it.cell);
            it.fifo.scaling.min_extent = it.mailbox.scaling.min_extent = undetermined_extent;
        },
        [](Parts& it) {
            it.cell.outcome = Outcome::timed_out;
            fail(it, FailureKind::display_lost);
        },
        [](Parts& it) {
            fail(it, FailureKind::crashed);
            it.report.failures[0].foreign_surface = true;
        },
    };
    for (const Edit doubt : doubts) {
        CHECK(edited(doubt).summary.errors == 0);
        CHECK(edited(doubt).summary.warnings > 0);
    }
}

TEST_CASE("what the specification only implies is a warning, and still the driver's") {
    const Edit implied[] = {
        [](Parts& it) { play(it, CaseKind::fence, Symptom::fence_unsignalled, Result::out_of_date); },
        [](Parts& it) { play(it, CaseKind::release, Symptom::spare_image_lost); },
    };
    for (const Edit edit : implied) {
        const ReportedFinding finding = edited(edit).findings.at(0);
        CHECK((finding.severity == Severity::warning && finding.origin == Origin::driver));
    }
}

TEST_CASE("a mark from a baseline outlasts a change of wording") {
    const Judged report = edited([](Parts& it) { it.capabilities.min_image_extent = {1, 1}; });
    Conclusions saved{report.findings, std::vector<Change>{}};
    saved.findings.at(0).message = "as another release put it";
    saved.findings.at(0).known = true;
    CHECK(judged(report, saved).findings.at(0).known);
}

TEST_CASE("a known fault is named only in the driver that has it") {
    const Edit on_windows = [](Parts& it) {
        it.surface.kind = SurfaceKind::win32;
        reject(*find_by(it.fifo.attempts, &Attempt::combination, Combination{Scaling::aspect_ratio_stretch}));
        it.device.driver_info = "25.11.1";
    };
    Judged report = edited(on_windows);
    CHECK(!report.findings.at(0).upstream);
    report.devices[0].driver_name = "AMD proprietary driver";
    report = judged(report);
    CHECK(report.findings.at(0).upstream.value().source.ends_with("78"));
    reject(Parts(report).cell);
    CHECK(!judged(report).findings.at(0).upstream);
}

// As measured with lavapipe on a headless surface.
TEST_CASE("a fault of Mesa is known in the releases that have it, and in no later one") {
    const auto known_in = [](const Edit& fault) {
        std::vector<std::string> releases;
        for (const char* const release : {"25.0.7", "25.1.9", "25.2.8", "25.3.5", "26.0.3", "26.1.6", "26.2.3"}) {
            Report report = edited(fault);
            report.devices[0].driver_name = "llvmpipe";
            report.devices[0].driver_info = cat("Mesa ", release);
            Parts parts(report);
            set_extents(parts, SurfaceKind::headless, {1, 1}, undetermined_extent, {4096, 4096});
            if (judged(report).findings.back().upstream) releases.emplace_back(release);
        }
        return join(releases, " ");
    };
    const Edit release_crashes = [](Parts& it) {
        Attempt& scenario = play(it, CaseKind::release);
        scenario.outcome = Outcome::crashed;
        scenario.call = VulkanCall::vkReleaseSwapchainImagesKHR;
    };
    const Edit creation_crashes = [](Parts& it) {
        it.cell.outcome = Outcome::crashed;
        it.cell.call = VulkanCall::vkCreateSwapchainKHR;
    };
    CHECK(known_in([](Parts& it) { it.mailbox.not_written = {"A"}; }) == "25.0.7 25.1.9 25.2.8");
    CHECK(known_in(release_crashes) == "25.0.7 25.1.9 25.2.8");
    CHECK(known_in(creation_crashes) == "25.3.5 26.0.3");
    CHECK(known_in([](Parts& it) { it.surface.unlisted_renderable_twins = {"b8g8r8a8_srgb"}; }) ==
          "25.0.7 25.1.9 25.2.8 25.3.5 26.0.3");
}

TEST_CASE("a minimised window has no extents for the scaled ones to enclose") {
    CHECK(edited([](Parts& it) { set_extents(it, SurfaceKind::win32, {}, {}, {}); }).findings.empty());
}

TEST_CASE("judging again keeps the findings of a later release, and drops those that the data does not support") {
    Conclusions saved;
    saved.findings.emplace_back().rule = "from-the-future";
    saved.findings.emplace_back().rule = "no-formats";
    CHECK(rules_that_fire(judged(healthy_report(), saved)) == "from-the-future");
}

}  // namespace
}  // namespace vksi

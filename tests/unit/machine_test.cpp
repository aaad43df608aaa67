// What the machine, and not the driver, may be behind.

#include "base/os/environment.hpp"
#include "base/os/private_paths.hpp"
#include "compare/baseline/results_csv.hpp"
#include "fixtures.hpp"

namespace vksi {
namespace {

const GateSettings on_errors{.fail_on = Severity::error};
const GateSettings under_baseline{.fail_on = Severity::error, .baseline = true};

Report without_any_swapchain_on_wayland() {
    Report report = healthy_report();
    Parts parts(report);
    parts.device.driver_name = "NVIDIA";
    parts.device.type = from_text<DeviceType>("discrete_gpu").value();
    parts.surface.kind = SurfaceKind::wayland;
    parts.capabilities.current_extent = undetermined_extent;
    parts.capabilities.min_image_extent = {1, 1};
    for (Attempt* attempt : attempts_in(parts.surface)) reject(*attempt);
    return report;
}

Baseline baseline_from_csv(std::string_view rows) {
    Baseline baseline;
    baseline.add_rows(parse_results_csv(rows).rows);
    return baseline;
}

void check_is_in_doubt(const Report& report, Doubt doubt, std::string_view remedy) {
    const Judged result = judged(report);
    REQUIRE(!result.findings.empty());
    for (const ReportedFinding& finding : result.findings) {
        CHECK((finding.doubt == doubt && finding.severity == Severity::warning && finding.origin == Origin::unclear));
        CHECK(has_text(finding.explanation, remedy));
    }
    CHECK(!has_text(shown_as(Format::table, report), "faulty"));
    const GateSettings on_its_rule{.rules = {result.findings.front().rule}};
    for (const GateSettings& gate : {on_errors, GateSettings{.fail_on = Severity::warning}, on_its_rule}) {
        CHECK(gate_status(report, gate, nullptr) == GateStatus::inconclusive);
    }
}

TEST_CASE("a GPU that cannot present on a compositor without GPU buffers is not blamed") {
    Report report = without_any_swapchain_on_wayland();
    report.system.compositor = CompositorKind::software;
    check_is_in_doubt(report, Doubt::no_gpu_buffers, "pixman");

    SUBCASE("but a software driver is") { Parts(report).device.type = DeviceType::cpu; }
    SUBCASE("but it is on a compositor that has them") { report.system.compositor = CompositorKind::gpu_buffers; }
    SUBCASE("but it is once any swapchain works") {
        Parts(report).mailbox = healthy_report().devices[0].surfaces[0].present_modes[1];
    }
    SUBCASE("but it is for a crash") { Parts(report).fifo.control->outcome = Outcome::crashed; }
    CHECK(gate_status(report, on_errors, nullptr) == GateStatus::fail);
}

TEST_CASE("an X server without GPU buffers excuses no failure of NVIDIA's driver, which presents there") {
    Report report = without_any_swapchain_on_wayland();
    Parts(report).surface.kind = SurfaceKind::xcb;
    Parts(report).capabilities = *healthy_report().devices[0].surfaces[0].capabilities;
    report.system.x_server = XServerKind::software;
    CHECK(gate_status(report, on_errors, nullptr) == GateStatus::fail);
    Parts(report).device.driver_name = "radv";
    CHECK(gate_status(report, on_errors, nullptr) == GateStatus::inconclusive);
}

TEST_CASE("a worker that the system ends for its CPU time or the size of a file is no crash of the driver") {
    for (const SignalCode signal : {SignalCode::sigxcpu, SignalCode::sigxfsz}) {
        Report report = healthy_report();
        Parts(report).cell.outcome = Outcome::crashed;
        Parts(report).cell.signal = {signal, "a signal"};
        CHECK(judged(report).findings.at(0).doubt == Doubt::killed);
    }
}

TEST_CASE("NVIDIA's driver is not blamed for a query that fails without its device file") {
    Report report = healthy_report();
    Parts parts(report);
    parts.device.driver_name = "NVIDIA";
    parts.surface = {SurfaceKind::xcb, SurfaceStatus::failed, {ReasonCode::call_failed, "a call failed"}};
    report.failures.push_back({{0, {SurfaceKind::xcb}},
                               VulkanCall::vkGetPhysicalDeviceSurfacePresentModesKHR,
                               FailureKind::failed,
                               Result::initialization_failed});
    CHECK(judged(report).findings.at(0).origin == Origin::driver);
    report.system.unusable_devices = {"/dev/nvidia-modeset"};
    check_is_in_doubt(report, Doubt::unusable_device, "/dev/nvidia-modeset");
    parts.device.driver_name = "radv";
    CHECK(judged(report).findings.at(0).origin == Origin::driver);
}

TEST_CASE("a low limit may explain a crash or a rejection, but no wrong answer") {
    Report report = healthy_report();
    Parts parts(report);
    report.system.low_limits = {{LimitKind::processes, 8}};
    CHECK(gate_status(report, on_errors, nullptr) == GateStatus::pass);
    reject(parts.cell);
    parts.mailbox.attempts.back().outcome = Outcome::crashed;
    check_is_in_doubt(report, Doubt::low_limit, "8 processes and threads (ulimit -u");
    parts.capabilities.max_image_array_layers = 0;
    CHECK(gate_status(report, on_errors, nullptr) == GateStatus::fail);
}

TEST_CASE("a crash is put down to the innermost library that is no runtime, unless it is in our own code") {
    Report report = healthy_report();
    Attempt& cell = Parts(report).cell;
    cell.outcome = Outcome::crashed;
    cell.signal = {SignalCode::sigabrt, "SIGABRT"};
    cell.signal.stack = {{"libc.so.6", "0x10", "abort"}, {"libgpu.so", "0x1a2b3"}, {"vkscaleinfo", "0x20"}};
    CHECK(has_text(shown_as(Format::table, report), "It crashed in libgpu.so."));
    for (const Format format : {Format::markdown, Format::html}) {
        CHECK(has_text(shown_as(format, report), "libc.so.6+0x10 (abort)"));
        CHECK(has_text(shown_as(format, report), "libgpu.so+0x1a2b3"));
    }

    const Baseline before = baseline_of(report);
    cell.signal.stack[1].offset = "0x99999";
    CHECK(gate_status(report, under_baseline, &before) == GateStatus::pass);

    cell.signal.stack = {{"vkscaleinfo", "0x20"}};
    check_is_in_doubt(report, Doubt::own_code, "report it to vkscaleinfo");
    cell.signal.stack = {{"libc.so.6", "0x10", "abort"}, {"vkscaleinfo", "0x20"}};
    check_is_in_doubt(report, Doubt::own_code, "report it to vkscaleinfo");
}

TEST_CASE("a driver that was not loaded leaves a gate without a verdict, unless the baseline holds it") {
    Report report = healthy_report();
    report.system.drivers_not_loaded = {{"libGLX_nvidia.so.0", "libXext.so.6: cannot open shared object file"}};
    CHECK(gate_status(report, on_errors, nullptr) == GateStatus::inconclusive);
    CHECK(gate_status(report, {.rules = {"driver-not-loaded"}}, nullptr) == GateStatus::fail);

    const auto status_under = [&](const Baseline& baseline) { return gate_status(report, under_baseline, &baseline); };
    CHECK(status_under(baseline_of(report)) == GateStatus::pass);
    CHECK(status_under(baseline_from_csv(",,unchecked,driver-not-loaded,,libGLX_nvidia.so.0")) == GateStatus::pass);
    CHECK(status_under(baseline_from_csv(",,unchecked,driver-not-loaded,,other.so")) == GateStatus::inconclusive);
    CHECK(status_under(baseline_from_csv("*,*,fail,*")) == GateStatus::inconclusive);

    // The GPU that it may hide has not been shown to be gone.
    Report of_two = healthy_report();
    of_two.devices.push_back(of_two.devices.front());
    of_two.devices.back().index = 1;
    of_two.devices.back().vendor_id = 0x10de;
    CHECK(status_under(baseline_of(of_two)) == GateStatus::inconclusive);
    report.system.drivers_not_loaded.clear();
    CHECK(status_under(baseline_of(of_two)) == GateStatus::fail);
}

TEST_CASE("NVIDIA's unwritten list of modes is known, and its lack of scaling is put down to the X server") {
    Report report = healthy_report();
    Parts parts(report);
    parts.device.driver_name = "NVIDIA";
    parts.device.driver_info = "580.119.02";
    report.system.x_server = XServerKind::xwayland;
    for (Mode& mode : parts.surface.present_modes) {
        mode.scaling = {ScalingStatus::reported};
        mode.attempts.resize(1);
        note_unwritten_mode_list(mode, 2);
    }
    CHECK(judged(report).findings.at(0).upstream);
    CHECK(has_text(shown_as(Format::markdown, report), "only on its own X driver"));
    report.system.x_server = XServerKind::nvidia;
    CHECK(!has_text(shown_as(Format::markdown, report), "only on its own X driver"));
}

#ifndef _WIN32
TEST_CASE("no path tells who the user is") {
    const WithVariables as_root({"HOME=/root", "USER=root", "LOGNAME=root", "SUDO_USER=alice"});
    CHECK(public_path("/media/bob/stick/gpu.json") == "gpu.json");
    CHECK(public_path("/data/alice/gpu.json") == "gpu.json");
    CHECK(public_path("/root/gpu.json") == "~/gpu.json");
    CHECK(public_path("/usr/share/gpu.json") == "/usr/share/gpu.json");
    CHECK(public_word("--config=/home/bob/a.ini") == "--config=a.ini");
    CHECK(below_personal_folders("/home/bob/lab/one/report.json") == "lab/one/report.json");
    CHECK(below_personal_folders("/data/alice/lab/report.json") == "lab/report.json");
    CHECK(below_personal_folders("users/one.json") == "users/one.json");
    CHECK(without_folders("/home/bob/my libs/a.so: cannot open /opt/b.so") == "a.so: cannot open b.so");
}
#endif

}  // namespace
}  // namespace vksi

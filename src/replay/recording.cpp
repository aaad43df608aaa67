// Loads the recording, follows the run, and repeats recorded failures.

#include "replay/recording.hpp"

#include <chrono>
#include <csignal>
#include <cstdlib>
#include <thread>

#include "base/replay_interface.hpp"
#include "report/json.hpp"

namespace vksi::layer {

Recording recording;

namespace {

std::optional<VkResult> repeat(FailureKind outcome, const std::string& signal, std::optional<Result> result) {
    if (outcome == FailureKind::crashed) crash(signal);
    if (outcome == FailureKind::timed_out) hang();
    return outcome == FailureKind::failed && result ? std::optional(static_cast<VkResult>(*result)) : std::nullopt;
}

// A report that was written by hand may say what went wrong in a status alone.
std::optional<VkResult> repeat_status(std::string_view call) {
    const Located here = locate(recording.device, recording.name);
    const auto is_detailed = [](const Failure& it) { return it.place.name.kind == recording.name.kind; };
    if (!here.surface || std::any_of(recording.report.failures.begin(), recording.report.failures.end(), is_detailed))
        return std::nullopt;
    if (call == "vkGetPhysicalDeviceSurfaceFormatsKHR") {
        if (here.surface->status == SurfaceStatus::crashed) crash("");
        if (here.surface->status == SurfaceStatus::timed_out) hang();
        if (here.surface->status == SurfaceStatus::failed) return VK_ERROR_SURFACE_LOST_KHR;
    }
    const bool mode_failed = here.mode && here.mode->scaling.status == ScalingStatus::failed;
    if (mode_failed && call == "vkGetPhysicalDeviceSurfaceCapabilities2KHR") return VK_ERROR_UNKNOWN;
    return std::nullopt;
}

}  // namespace

void crash(const std::string& signal) {
    constexpr std::string_view exited = "exit status ";
    if (signal.starts_with(exited))
        std::_Exit(static_cast<int>(parse_integer(signal.substr(exited.size())).value_or(1)));
    if (signal == "SIGABRT") std::abort();
#ifndef _WIN32
    for (const auto& [name, number] : {std::pair{"SIGBUS", SIGBUS},
                                       {"SIGILL", SIGILL},
                                       {"SIGFPE", SIGFPE},
                                       {"SIGKILL", SIGKILL},
                                       {"SIGTRAP", SIGTRAP}}) {
        if (signal == name) std::raise(number);
    }
#endif
    // A real fault, since on Windows raise() only exits.
    volatile int* volatile nowhere = nullptr;
    *nowhere = 0;
    std::abort();
}

void hang() {
    for (;;) std::this_thread::sleep_for(std::chrono::hours(1));
}

std::optional<VkResult> intercept(std::string_view call) {
    for (const Failure& failure : recording.report.failures) {
        const Place& place = failure.place;
        if (failure.call == call && place.device.has_value() == recording.in_device && place.name == recording.name &&
            place.phase == recording.phase) {
            return repeat(failure.outcome, failure.signal, failure.result);
        }
    }
    return repeat_status(call);
}

void install_overrides(const VkInstanceCreateInfo&) {
    install_device_answers();
    install_surface_answers();
    install_swapchains();
}

}  // namespace vksi::layer

VKSI_EXPORT PFN_vkGetInstanceProcAddr vkscaleinfo_replay_load(const char* report_json,
                                                              PFN_vkGetInstanceProcAddr loader) {
    using vksi::layer::recording;
    try {
        recording.report = vksi::report_from_json(report_json);
    } catch (const vksi::UserError&) {
        return nullptr;
    }
    recording.device = recording.report.devices.empty() ? nullptr : &recording.report.devices.front();
    return vksi::layer::stack_on(loader);
}

VKSI_EXPORT void vkscaleinfo_replay_move(bool in_device, const char* case_name, int phase) {
    using vksi::layer::recording;
    recording.in_device = in_device;
    recording.name = vksi::parse_case(case_name);
    recording.phase = static_cast<vksi::Phase>(phase);
}

static_assert(std::is_same_v<decltype(&vkscaleinfo_replay_load), vksi::ReplayLoad>);
static_assert(std::is_same_v<decltype(&vkscaleinfo_replay_move), vksi::ReplayMove>);

// The sentences here are those of released versions, and stay as they are whatever today's code says.

#include "report/json.hpp"

#include "report/lookup.hpp"

namespace vksi {
namespace {

// By a part of the sentence. The first that fits is taken.
ReasonCode code_of_reason(std::string_view text) {
    using enum ReasonCode;
    static const std::pair<ReasonCode, std::vector<std::string_view>> parts[] = {
        {replay_limit, {"the replaying machine cannot", "could not be repeated on this machine"}},
        {not_recorded,
         {"as recorded: the run ended", "the replayed report has no answer", "the text lacks", "the text ends before",
          "vulkaninfo printed no answer", "this vulkaninfo", "the answer is all zeros", "the dump names only",
          "the dump mixes up"}},
        {pending, {"the run ended before this was reached"}},
        {not_requested, {"--query-only", "--surface display allows it", "vulkaninfo creates no swapchain"}},
        {other_system, {"not on this operating system"}},
        {not_offered, {"no driver offers"}},
        {no_display,
         {"DISPLAY", "the Wayland server offers no compositor", "the compositor lacks",
          "no memory for the window's frame", "the GPU lists no display", "no plane and mode",
          "no window can be opened", "GLFW cannot", "another program may own the display"}},
        {cannot_present,
         {"no queue family can present", "the GPU can no longer present", "the GPU cannot present",
          "vulkaninfo lists no format"}},
        {unsupported,
         {"newer than this tool", "the mode needs", "the GPU lacks", "the driver lacks swapchain",
          "the loader offers no", "cannot be enabled", "the queue that presents cannot", "swapchainSupportedFlags",
          "the surface's images cannot be copied to"}},
        {not_applicable,
         {"takes the image's size", "has no window to read back", "the surface has one size",
          "a shared present mode has no", "no image of another size", "over the memory cap"}},
        {no_valid_swapchain,
         {"no valid swapchain exists", "no number of images suits", "the driver allows no unscaled image"}},
        {no_answer, {"left the struct unwritten", "the driver gave no capabilities", "the driver did not say"}},
        {picture_unreliable,
         {"did not read back right", "not the same from one try", "the window cannot be read back"}},
        {cannot_read_back,
         {"cannot be read back", "bits for each colour", "the screen is rotated", "no memory that the test image"}},
        {no_swapchain, {"no swapchain was created", "the swapchain cannot be created"}},
        {too_many_timeouts, {"three calls on this surface timed out", "the scenario has stalled"}},
        {intermittent, {"it failed in the whole run"}},
        {display_lost, {"the display server was lost"}},
        {window_closed, {"window was closed", "something else destroyed the window"}},
        {window_hidden, {"the window was hidden", "did not show the window", "another window covers ours"}},
        {window_changed,
         {"the window kept changing", "something else resized", "did not take the size", "refused the size",
          "the driver no longer offers"}},
        {gpus_changed, {"the list of GPUs changed"}},
        {call_failed,
         {" returned ", " crashed", " did not return in time", " failed", " met a ", "gave an image that"}},
    };
    for (const auto& [code, its_parts] : parts) {
        if (std::ranges::any_of(its_parts, [&](std::string_view part) { return has_text(text, part); })) return code;
    }
    return other;
}

void add_code(Reason& reason) {
    if (!reason && !reason.text.empty()) reason.code = code_of_reason(reason.text);
}

void add_code(Signal& signal) {
    if (signal.code != SignalCode::none || signal.text.empty()) return;
    constexpr std::string_view exited = "exit status ";
    const std::optional<int64_t> status =
        parse_integer(signal.text.starts_with(exited) ? signal.text.substr(exited.size()) : "");
    if (status) signal.exit_status = static_cast<int32_t>(*status);
    using enum SignalCode;
    signal.code = status                                                    ? exit
                  : signal.text == "Wayland protocol error"                 ? protocol_error
                  : signal.text == "it wrote over the worker's own channel" ? channel_overwritten
                  : signal.text == "no GPU is listed"                       ? no_gpu_listed
                  : signal.text.starts_with("SIG") ? from_text<SignalCode>(lower(signal.text)).value_or(other)
                                                   : other;
}

void add_code(CallId& call) {
    if (call.step != Step::none || call.name.empty() || call.name.starts_with("vk")) return;
    using enum Step;
    static const std::map<std::string, Step> steps = {
        {"opening the Vulkan loader", open_loader},  {"XOpenDisplay", connect_x11},
        {"wl_display_connect", connect_wayland},     {"glfwInit", connect_glfw},
        {"opening a window", open_window},           {"reading the window's size", read_window_size},
        {"showing the window", show_window},         {"waiting for the window", wait_for_window},
        {"looking for the window", look_for_window}, {"resizing the window", resize_window},
        {"clearing the window", clear_window},       {"reading the window back", read_window_back},
        {"answering the desktop", answer_desktop},   {"the probe", probe}};
    call.step = steps.contains(call.name) ? steps.at(call.name) : other;
}

void add_code(Attempt& attempt) {
    add_code(attempt.call);
    add_code(attempt.signal);
    add_code(attempt.reason);
    if (attempt.picture) add_code(attempt.picture->reason);
}

}  // namespace

void add_missing_codes(Report& report) {
    for (Device& device : report.devices) {
        for (Surface& surface : device.surfaces) {
            add_code(surface.reason);
            for (Mode& mode : surface.present_modes) {
                add_code(mode.scaling.reason);
                for (Attempt* attempt : all_attempts(mode)) add_code(*attempt);
                for (Attempt& attempt : mode.intermittent) add_code(attempt);
            }
        }
    }
    for (Failure& failure : report.failures) {
        add_code(failure.call);
        add_code(failure.signal);
    }
    for (Rerun& rerun : report.reruns) add_code(rerun.call);
    for (Finding& finding : report.findings) {
        add_code(finding.call);
        if (finding.rule != "compatible-scaling-differs" || !finding.topic.empty()) continue;
        finding.call = "vkGetPhysicalDeviceSurfaceCapabilities2KHR";
        finding.topic = split(finding.message, ' ').back();
    }
}

}  // namespace vksi

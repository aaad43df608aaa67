// The sentences here are those of released versions, and stay as they are whatever today's code says. This is the only
// code that reads a sentence.

#include "report/migrate.hpp"

#include "report/attempt.hpp"
#include "report/inferences.hpp"

namespace vksi {
namespace {

// Finds the code by a part of the sentence. The first that fits is taken.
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

SignalCode code_of_signal(std::string_view text) {
    if (text == "Wayland protocol error") return SignalCode::protocol_error;
    if (text == "it wrote over the worker's own channel") return SignalCode::channel_overwritten;
    if (text == "no GPU is listed") return SignalCode::no_gpu_listed;
    if (!text.starts_with("SIG")) return SignalCode::other;
    return from_text<SignalCode>(lower(text)).value_or(SignalCode::other);
}

void add_code(Signal& signal) {
    if (signal.code != SignalCode::none || signal.text.empty()) return;
    signal.code = code_of_signal(signal.text);
    constexpr std::string_view exited = "exit status ";
    if (!signal.text.starts_with(exited)) return;
    if (const std::optional<int64_t> status = parse_integer(signal.text.substr(exited.size()))) {
        signal.code = SignalCode::exit;
        signal.exit_status = static_cast<int32_t>(*status);
    }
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

// Releases 1.0.0 and 1.1.0 saved sentences without codes.
void add_codes(Surface& surface) {
    add_code(surface.reason);
    for (Mode& mode : surface.present_modes) {
        add_code(mode.scaling.reason);
        for (Attempt* attempt : all_attempts(mode)) add_code(*attempt);
        for (Attempt& attempt : mode.intermittent) add_code(attempt);
    }
}

// Release 1.0.0 saved a dump's GPU without the extension as not_queried.
void settle_missing_extension(const Device& device, Mode& mode) {
    const bool lacks_extension = device.swapchain_maintenance1 && !device.swapchain_maintenance1->extension;
    if (lacks_extension && mode.scaling.status == ScalingStatus::not_queried) {
        mode.scaling.status = ScalingStatus::no_extension;
    }
}

// Release 1.1.0 saved a list of compatible modes even if the driver had only counted them.
void drop_unwritten_mode_list(Mode& mode) {
    if (!mode.compatible_modes || !mode.compatible_roomy_array) return;
    const ArrayAnswer answer = *mode.compatible_roomy_array;
    if (answer.count > 0 && answer.written == 0) note_unwritten_mode_list(mode, answer.count);
}

void name_format(SurfaceFormat& format) {
    format.format = names(ImageFormat{}).current_name(format.format);
    format.color_space = names(ColorSpace{}).current_name(format.color_space);
}

// Up to release 1.2.0, most formats had no name, and were saved as unknown_N. A later release may name more of them.
void name_formats(Surface& surface) {
    for (std::optional<std::vector<SurfaceFormat>>* const list : {&surface.formats, &surface.formats_2khr}) {
        if (*list) std::ranges::for_each(**list, name_format);
    }
    for (Attempt* attempt : attempts_in(surface)) {
        if (attempt->create_info) name_format(attempt->create_info->format);
    }
}

// Up to release 1.2.0, rare errors had no name either. They stand in topics as unknown_-N.
void name_errors_in(std::string& topic) {
    if (!has_text(topic, "unknown_-")) return;
    std::vector<std::string> words = texts_of(split(topic, ' '));
    for (std::string& word : words) {
        if (word.starts_with("unknown_-")) word = names(Result{}).current_name(word);
    }
    topic = join(words, " ");
}

void migrate_device(Device& device) {
    for (Surface& surface : device.surfaces) {
        add_codes(surface);
        name_formats(surface);
        for (Mode& mode : surface.present_modes) {
            settle_missing_extension(device, mode);
            drop_unwritten_mode_list(mode);
        }
    }
}

// Up to release 1.2.0, a report did not say whether --all had turned its checks on. If all are on, it is taken to have.
void add_named_checks(RunSettings& run) {
    const std::vector<Check> made = filtered(every<Check>(), [&](Check check) { return run.makes(check); });
    if (run.named_checks || made.empty()) return;
    run.named_checks = made;
    if (made == every<Check>()) run.named_checks->clear();
}

// Releases 1.0.0 and 1.1.0 named the differing member only in the message.
void add_topic(Finding& finding) {
    if (finding.rule != "compatible-scaling-differs" || !finding.topic.empty()) return;
    finding.call = VulkanCall::vkGetPhysicalDeviceSurfaceCapabilities2KHR;
    finding.topic = split(finding.message, ' ').back();
}

// Releases 1.0.0 and 1.1.0 gave changes no cause, so each is one of its own.
void add_causes(std::vector<Change>& changes) {
    uint32_t number = 0;
    for (Change& change : changes) {
        ++number;
        if (!change.cause) change.cause = number;
    }
}

}  // namespace

void migrate(SavedReport& saved) {
    Report& report = saved.report;
    add_named_checks(report.run);
    for (Device& device : report.devices) migrate_device(device);
    // Releases 1.0.0 and 1.1.0 saved a dump's answers without what follows from them.
    if (report.source == Source::vulkaninfo) interpret_dump(report);
    for (Failure& failure : report.failures) {
        add_code(failure.call);
        add_code(failure.signal);
    }
    for (Rerun& rerun : report.reruns) {
        add_code(rerun.call);
        name_errors_in(rerun.topic);
    }

    for (Finding& finding : saved.conclusions.findings) {
        add_code(finding.call);
        add_topic(finding);
    }
    if (saved.conclusions.baseline_changes) add_causes(*saved.conclusions.baseline_changes);
}

}  // namespace vksi

#include "program/event_words.hpp"

#include "base/os/private_paths.hpp"
#include "phrases/phrases.hpp"
#include "probe/vulkan/validation_messages.hpp"

namespace vksi {
namespace {

// How ours is less than the real one.
std::string_view limit_of(ProgramEvent event) {
    using enum ProgramEvent;
    switch (event) {
        case out_of_date:
        case out_of_date_at_present:
        case image_count_changes: return "The window is not resized, so no resize message comes with it.";
        case rotate: return "The window does not turn, the extents stay, and the picture is not checked.";
        case minimise:
            return "Only the surface becomes 0x0, and not the window. On Windows, a program that checks its window "
                   "first would get here only in a race.";
        case surface_lost: return "The window stays, and gets no message.";
        case slow_acquire: return "The window is not covered, and gets no message.";
        case no_extent:
            return "Only Wayland and headless surfaces are like this, so a program for X11 and Windows alone need not "
                   "cope.";
        default: return "";
    }
}

// " after vkAcquireNextImageKHR returned ...", or nothing.
std::string after_last_call(const EventResult& result) {
    const LogEntry& call = result.at_fault;
    if (call.call.empty()) return "";
    if (call.result) return cat(" after ", call.call, " returned ", *call.result);
    if (call.type == LogType::result) return cat(" after ", call.call, " gave more images");
    return cat(" after ", call.call);
}

std::string when_it_stopped(const EventResult& result) {
    if (result.event != ProgramEvent::none) return after_last_call(result);
    const uint32_t needed = result.frame + frames_to_recover;
    return cat(after_last_call(result), ", having presented ", result.frames, " of the ", needed,
               " frames that are needed");
}

std::string describe_recovery(const EventResult& result) {
    if (result.event == ProgramEvent::none) return "It runs without an event.";
    if (result.event == ProgramEvent::slow_acquire && !result.met_a_result)
        return cat("It stood still for ", event_duration.count(), " s in its acquire.");
    if (result.new_swapchains == 0 || result.event == ProgramEvent::more_images) return "It kept its swapchain.";
    return cat("It asked for ", counted(result.new_swapchains, "new swapchain"), ".");
}

std::string describe_invalid(const EventResult& result) {
    const LogEntry& fault = result.at_fault;
    if (fault.type != LogType::validation)
        return cat(fault.call, " is invalid: ", fault.message, "; ", fault.vuid, ".");
    if (result.as_in_control && result.event != ProgramEvent::none) return cat(fault.vuid, ", as in the control run.");
    return cat("The validation layer reports ", fault.vuid, ": ", without_addresses(fault.message));
}

std::string describe_outcome(const EventResult& result) {
    const LogEntry& fault = result.at_fault;
    switch (result.outcome) {
        case EventOutcome::recovered: return describe_recovery(result);
        case EventOutcome::exited:
            if (result.verdict == EventVerdict::pass) return cat("It gave up with ", result.ending, ", as it may.");
            return cat("It ended with ", result.ending, when_it_stopped(result), ".");
        case EventOutcome::crashed: return cat("It died (", result.ending, ")", when_it_stopped(result), ".");
        case EventOutcome::stalled: return cat("It stopped presenting", when_it_stopped(result), ".");
        case EventOutcome::spins:
            if (!fault.result) return "It calls vkCreateSwapchainKHR without end.";
            return cat("It calls vkCreateSwapchainKHR without end, as ", fault.call, " keeps returning ", *fault.result,
                       ".");
        case EventOutcome::invalid: return describe_invalid(result);
        case EventOutcome::wrong_size: return cat("It still ", describe(fault.wrong_size.value()), ".");
        case EventOutcome::not_reached: break;
    }
    return "";
}

std::string_view why_it_cannot_happen(ProgramEvent event) {
    if (resizes_window(event)) return "Its window cannot be resized.";
    switch (event) {
        case ProgramEvent::more_images:
        case ProgramEvent::image_count_changes: return "The surface allows no more images.";
        case ProgramEvent::shuffled_images: return "It has only one image.";
        case ProgramEvent::minimise: return "A surface without a size cannot be 0x0.";
        default: return "It presents without acquiring.";
    }
}

std::string describe_doubt(const EventResult& result) {
    switch (result.doubt) {
        case EventDoubt::none: break;
        case EventDoubt::cannot_happen: return std::string(why_it_cannot_happen(result.event));
        case EventDoubt::layer_not_loaded: return std::string(layer_not_loaded_hint);
        case EventDoubt::log_lost: return std::string(log_lost_hint);
        case EventDoubt::control_failed:
            if (result.event != ProgramEvent::none) return "The control run failed.";
            return result.outcome == EventOutcome::stalled ? "If it is slow, give a longer --timeout." : "";
        case EventDoubt::ended_before:
            if (result.ending.empty()) return "This time it failed before the event.";
            return cat("This time it failed before the event (", result.ending, ").");
        case EventDoubt::interrupted: return "The run was interrupted.";
        case EventDoubt::ends_by_itself: return "It also ends by itself soon after; let it run for longer.";
        case EventDoubt::waits_for_window:
            return "It may be waiting for a resize message, which a real window would get.";
        case EventDoubt::other_window: return "It does still present to another surface, and may have closed this one.";
        case EventDoubt::recorded_fault: return "The replayed driver's own fault came first.";
        case EventDoubt::replay_limit: return "The real driver could not do what the replayed one offers.";
        case EventDoubt::driver_crash:
            return cat("The crash was in ", result.crashed_in, ", and no invalid call was seen before it.");
        case EventDoubt::not_started: return "The program could not be started this time: " + result.ending + ".";
        case EventDoubt::not_repeated: return "In a second run, it did not fail.";
    }
    return "";
}

std::vector<std::string> repeating_command(const EventResult& result, const ProgramRequest& request, bool validated,
                                           const Shell& shell) {
    std::vector<std::string> parts{"vkscaleinfo replay"};
    if (!request.file.empty()) parts.push_back(path_word(public_path(request.file), shell));
    if (!request.gpu.empty()) parts.push_back("--gpu " + shell_word(request.gpu, shell, "GPU"));
    if (request.lenient) parts.emplace_back("--lenient");
    const std::string frame = scheduled(result.event).frame == result.frame ? "" : cat("@", result.frame);
    parts.push_back(cat("--event ", result.event, frame));
    parts.emplace_back("--judge");
    // On a machine without the layer, the command must not pass in silence.
    if (validated) parts.emplace_back("--validate");
    if (request.validate == false) parts.emplace_back("--no-validate");
    if (request.timeout) parts.push_back("--timeout " + shell_word(*request.timeout, shell, "SECONDS"));
    parts.emplace_back("--");
    for (const std::string& word : request.command) parts.push_back(shell_word(public_word(word), shell, "ARGUMENT"));
    return parts;
}

void add_words(EventResult& result, const ProgramRequest& request, bool validated, const Shell& shell) {
    result.detail = trim(cat(describe_outcome(result), " ", describe_doubt(result)));
    const bool could_be_served =
        result.event == ProgramEvent::none && result.at_fault.type == LogType::invalid && !result.at_fault.served;
    if (could_be_served && !request.lenient) result.detail += " To try the events all the same, give --lenient.";
    if (result.outcome != EventOutcome::not_reached) result.limit = limit_of(result.event);
    result.command_parts = repeating_command(result, request, validated, shell);
    result.reproduce = join(result.command_parts, " ");
}

}  // namespace

void add_words(EventReport& report, const ProgramRequest& request, const Shell& shell) {
    add_words(report.control, request, report.validated, shell);
    for (EventResult& result : report.events) add_words(result, request, report.validated, shell);
}

std::string describe(const WrongSize& size) {
    return cat("presents images of ", size.image, " in a window of ", size.window, ", without a scaling method");
}

std::string describe(const AnswerSource& answers) {
    std::string real = answers.real_gpu.empty() ? "the driver that the program finds" : answers.real_gpu;
    if (!answers.source) return real;
    return cat("a REPLAY of ", answers.recorded_gpu,
               answers.source == Source::example ? ", which is EXAMPLE data," : "", " on ", real);
}

}  // namespace vksi

#include "program/event_words.hpp"
#include "base/os/private_paths.hpp"

namespace vksi {
namespace {

// How ours is less than the real one.
std::string_view limit_of(ProgramEvent event) {
    using enum ProgramEvent;
    switch (event) {
        case out_of_date:
        case out_of_date_at_present: return "The window is not resized, so no resize message comes with it.";
        case suboptimal: return "Misuse of semaphores is not checked; the validation layer can do that.";
        case rotate: return "The window does not turn, the extents stay, and the picture is not checked.";
        case minimise:
            return "Only the surface becomes 0x0, and not the window. On Windows, a program that checks its window "
                   "first would get here only in a race.";
        case surface_lost: return "The window stays, and gets no message.";
        case slow_acquire: return "The window is not covered, and gets no message.";
        default: return "";
    }
}

std::string describe_outcome(const EventResult& it) {
    const LogEntry& call = it.at_fault;
    const std::string after = call.call.empty()              ? ""
                              : call.result                  ? cat(" after ", call.call, " returned ", *call.result)
                              : call.type == LogType::result ? cat(" after ", call.call, " gave more images")
                                                             : cat(" after ", call.call);
    const bool is_control = it.event == ProgramEvent::none;
    const std::string when = is_control ? cat(", having presented ", it.frames, " of the ",
                                              it.frame + frames_to_recover, " frames that are needed")
                                        : "";
    switch (it.outcome) {
        case EventOutcome::recovered:
            if (it.event == ProgramEvent::slow_acquire && !it.met_a_result)
                return "Its acquire waited, so it never got VK_TIMEOUT.";
            return is_control ? "It runs without an event."
                   : it.new_swapchains == 0 || it.event == ProgramEvent::more_images
                       ? "It went on with the same swapchain."
                       : cat("It went on, after asking for ", counted(it.new_swapchains, "new swapchain"), ".");
        case EventOutcome::exited:
            return cat("It ended with ", it.ending, after, when, ".",
                       it.verdict == EventVerdict::pass ? " After this event, that is no failure." : "");
        case EventOutcome::crashed: return cat("It died (", it.ending, ")", after, when, ".");
        case EventOutcome::stalled: return cat("It stopped presenting", after, when, ".");
        case EventOutcome::spins:
            return cat("It calls vkCreateSwapchainKHR without end",
                       call.result ? cat(", as ", call.call, " keeps returning ", *call.result) : "", ".");
        case EventOutcome::invalid: return cat(call.call, " is invalid: ", call.message, "; ", call.vuid, ".");
        case EventOutcome::not_reached: break;
    }
    return "";
}

std::string describe_doubt(const EventResult& it) {
    switch (it.doubt) {
        case EventDoubt::none: break;
        case EventDoubt::cannot_happen:
            return it.event == ProgramEvent::more_images ? "It asks for as many images as the surface allows."
                   : it.event == ProgramEvent::minimise
                       ? "Its surface has no size of its own, as on Wayland, so it cannot be 0x0."
                       : "It presents without acquiring.";
        case EventDoubt::layer_not_loaded: return std::string(layer_not_loaded_hint);
        case EventDoubt::control_failed:
            return it.event != ProgramEvent::none        ? "The control run failed."
                   : it.outcome == EventOutcome::invalid ? "With --lenient, such a call is served if it can be."
                   : it.outcome == EventOutcome::stalled ? "If it is slow, give a longer --timeout."
                                                         : "";
        case EventDoubt::ended_before:
            return cat("This time it failed before the event", it.ending.empty() ? "" : cat(" (", it.ending, ")"), ".");
        case EventDoubt::interrupted: return "The run was interrupted.";
        case EventDoubt::ends_by_itself: return "It also ends by itself soon after; let it run for longer.";
        case EventDoubt::waits_for_window:
            return "It may be waiting for a resize message, which a real window would get.";
        case EventDoubt::other_window: return "It does still present to another surface, and may have closed this one.";
        case EventDoubt::recorded_fault: return "The replayed driver's own fault came first.";
        case EventDoubt::replay_limit: return "The real driver could not do what the replayed one offers.";
        case EventDoubt::not_started: return "The program could not be started this time: " + it.ending + ".";
        case EventDoubt::not_repeated: return "In a second run, it did not fail.";
    }
    return "";
}

std::vector<std::string> repeating_command(const EventResult& result, const ProgramRequest& request,
                                           const Shell& shell) {
    std::vector<std::string> parts{"vkscaleinfo replay"};
    if (!request.file.empty()) parts.push_back(path_word(public_path(request.file), shell));
    if (!request.gpu.empty()) parts.push_back("--gpu " + shell_word(request.gpu, shell, "GPU"));
    if (request.lenient) parts.emplace_back("--lenient");
    const std::string frame = scheduled(result.event).frame == result.frame ? "" : cat("@", result.frame);
    parts.push_back(cat("--event ", result.event, frame));
    parts.emplace_back("--");
    for (const std::string& word : request.command) parts.push_back(shell_word(public_word(word), shell, "ARGUMENT"));
    return parts;
}

void add_words(EventResult& result, const ProgramRequest& request, const Shell& shell) {
    result.detail = trim(cat(describe_outcome(result), " ", describe_doubt(result)));
    if (result.outcome != EventOutcome::not_reached) result.limit = limit_of(result.event);
    result.command_parts = repeating_command(result, request, shell);
    result.reproduce = join(result.command_parts, " ");
}

}  // namespace

void add_words(EventReport& report, const ProgramRequest& request, const Shell& shell) {
    add_words(report.control, request, shell);
    for (EventResult& result : report.events) add_words(result, request, shell);
}

std::string describe(const AnswerSource& answers) {
    std::string real = answers.real_gpu.empty() ? "the driver that the program finds" : answers.real_gpu;
    if (!answers.source) return real;
    return cat("a REPLAY of ", answers.recorded_gpu,
               answers.source == Source::example ? ", which is EXAMPLE data," : "", " on ", real);
}

}  // namespace vksi

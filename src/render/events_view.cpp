// What --event all says to a person, and its table.

#include "render/page.hpp"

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
        case EventDoubt::not_repeated: return "In a second run, it did not fail.";
    }
    return "";
}

void write_row(Page& page, const EventResult& it) {
    constexpr size_t name_width = 24;
    constexpr size_t indent = 4;
    constexpr Tone tones[] = {Tone::good, Tone::bad, Tone::warning, Tone::quiet};
    const bool is_control = it.event == ProgramEvent::none;
    const bool passes = it.verdict == EventVerdict::pass;
    const std::string outcome = cat(is_control && passes ? "runs" : to_text(it.outcome),
                                    it.verdict == EventVerdict::fail           ? " (FAILS)"
                                    : it.verdict == EventVerdict::inconclusive ? " (no verdict)"
                                                                               : "");
    page.flow({padded(is_control ? "control run" : to_text(it.event), name_width)},
              {outcome, tones[static_cast<size_t>(it.verdict)]}, name_width);
    if (is_control ? passes : it.doubt == EventDoubt::control_failed) return;
    const auto paragraph = [&](const Line& line) { page.flow({std::string(indent, ' ')}, line, indent); };
    paragraph({it.detail});
    for (const std::string& line : it.output) page.flow({"    | "}, {line, Tone::quiet}, indent + 2);
    if (!it.limit.empty()) paragraph({"Limit of the simulation: " + it.limit, Tone::quiet});
    page.command(indent, it.command_parts);
}

}  // namespace

void add_words(EventResult& result) {
    result.detail = trim(cat(describe_outcome(result), " ", describe_doubt(result)));
    if (result.outcome != EventOutcome::not_reached) result.limit = limit_of(result.event);
}

std::string describe(const AnswerSource& it) {
    std::string real = it.real_gpu.empty() ? "the driver that the program finds" : it.real_gpu;
    if (!it.source) return real;
    return cat("a REPLAY of ", it.recorded_gpu, it.source == Source::example ? ", which is EXAMPLE data," : "", " on ",
               real);
}

std::string render_table(const EventReport& report, const Style& style) {
    Page page(style);
    page.flow(0, {"SIMULATED events, over " + describe(report.answers), Tone::warning});
    page.gap();
    write_row(page, report.control);
    for (const EventResult& it : report.events) write_row(page, it);
    page.gap();
    std::vector<std::string> counts;
    constexpr std::string_view words[] = {"passed", "failed", "without a verdict", "cannot happen here"};
    for (const EventVerdict verdict : every<EventVerdict>()) {
        if (const auto count = std::ranges::count(report.events, verdict, &EventResult::verdict))
            counts.push_back(cat(count, " ", words[static_cast<size_t>(verdict)]));
    }
    constexpr Tone tones[] = {Tone::good, Tone::bad, Tone::warning};
    const bool ran = report.control.verdict == EventVerdict::pass;
    page.flow(0, {cat(counted(report.events.size(), "event"), ": ", join(counts), ".",
                      ran ? "" : " None was tried, since the program must first get through the control run."),
                  tones[static_cast<size_t>(report.status)]});
    return page.text;
}

}  // namespace vksi

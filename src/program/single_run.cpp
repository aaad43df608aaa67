#include "program/single_run.hpp"

#include "program/event_words.hpp"

namespace vksi {

void add_to_totals(LogTotals& totals, const LogEntry& entry) {
    if (entry.type == LogType::swapchain) ++totals.swapchains;
    if (entry.type == LogType::frame) ++totals.frames;
    if (entry.type == LogType::invalid) ++totals.invalid_calls;
    if (entry.type == LogType::event && entry.event) totals.events.push_back(*entry.event);
}

void SingleRun::add(const LogEntry& entry) {
    layer_loaded_ = true;
    add_to_totals(totals_, entry);
    switch (entry.type) {
        case LogType::event: {
            const auto happened = std::ranges::find(awaited_, entry.event);
            if (happened != awaited_.end()) awaited_.erase(happened);
            // After this one a program may give up.
            has_gone_on_ = entry.event == ProgramEvent::surface_lost;
            break;
        }
        case LogType::frame:
            if (entry.good_frames > 0) has_gone_on_ = true;
            if (entry.is_elsewhere) break;
            wrong_frames_ = entry.wrong_size ? wrong_frames_ + 1 : 0;
            wrong_size_ = entry.wrong_size.value_or(WrongSize{});
            break;
        case LogType::not_resized: was_not_resized_ = true; break;
        case LogType::validating: awaits_validation_ = false; break;
        case LogType::validation: has_message_ = true; break;
        default: break;
    }
}

// Returns an empty text if all was.
std::string SingleRun::what_was_not_tested(bool log_is_whole) const {
    if (!log_is_whole) return std::string(log_lost_hint);
    if (totals_.swapchains == 0) {
        const std::string hint = layer_loaded_ ? "" : cat(" ", layer_not_loaded_hint);
        return "no swapchain reached the replay layer, so nothing was tested." + hint;
    }
    if (awaits_validation_) return "the validation layer did not watch the program, so synchronisation was not checked";
    if (!awaited_.empty()) {
        return cat("the program presented ", counted(totals_.frames, "frame"), ", and ended before ",
                   join_with_and(texts_of(awaited_)));
    }
    if (was_not_resized_) return "the program's window could not be resized, so that event was not tested";
    if (!totals_.events.empty() && !has_gone_on_) {
        return resizes_window(totals_.events.back()) ? "the program ended before it had followed its window's size"
                                                     : "the program presented no frame after the event";
    }
    return logs_frames_ && totals_.frames == 0 ? "the program presented no frame" : "";
}

SingleVerdict SingleRun::judge(bool log_is_whole) const {
    if (wrong_frames_ >= frames_to_recover)
        return {GateStatus::fail, "to its end, the program " + describe(wrong_size_)};
    if (totals_.invalid_calls > 0 || has_message_) return {GateStatus::fail, "the program made an invalid call"};
    const std::string not_tested = what_was_not_tested(log_is_whole);
    return {not_tested.empty() ? GateStatus::pass : GateStatus::inconclusive, not_tested};
}

}  // namespace vksi

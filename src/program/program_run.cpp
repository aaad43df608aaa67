#include "program/program_run.hpp"

#include "program/single_run.hpp"

namespace vksi {
namespace {

// A Rust program that panics exits with 101. A shell that stands between us and the program turns the signals of a
// crash into the others.
bool is_crash(const ProcessEnding& ending) {
    return !ending.exit_status || contains({101, 132, 133, 134, 135, 136, 137, 138, 139}, *ending.exit_status);
}

}  // namespace

// Reading the log.

void ProgramRun::add(const LogEntry& entry) {
    const auto position = [&] {
        return std::tuple(frames_before_event_, totals_.events.size(), saw_zero_extent_, resizes_, frames_since_resize_,
                          good_frames_);
    };
    const auto before = position();
    layer_loaded_ = true;
    is_silent_since_event_ = entry.ongoing;
    add_to_totals(totals_, entry);
    if (entry.result.value_or(Result::success) != Result::success) last_complaint_ = entry;
    switch (entry.type) {
        case LogType::swapchain:
            if (has_reached_event()) ++new_swapchains_;
            if (!entry.ongoing) ++swapchains_in_vain_;
            // It has acted on the resize, and may take its time over the first frame.
            if (last_wrong_frame_ && entry.asked && entry.asked->info.extent == last_wrong_frame_->wrong_size->window)
                wrong_frames_ = 0;
            break;
        case LogType::event:
            // Only what follows the event can be held against it. The control run answers for all.
            if (is_control()) break;
            last_complaint_.reset();
            not_its_fault_.reset();
            break;
        case LogType::frame: add_frame(entry); break;
        case LogType::invalid: add_invalid_call(entry); break;
        case LogType::validation: add_message(entry); break;
        case LogType::validating: was_validated_ = true; break;
        case LogType::capabilities: saw_zero_extent_ = true; break;
        case LogType::resizing:
            ++resizes_;
            frames_since_resize_ = 0;
            break;
        case LogType::not_resized: was_not_resized_ = true; break;
        case LogType::recorded_fault:
        case LogType::replay_limit: not_its_fault_ = entry; break;
        case LogType::result:
        case LogType::loaded: break;
    }
    if (position() == before) return;
    ++progress_;
    swapchains_in_vain_ = 0;
    draws_elsewhere_ = false;
}

void ProgramRun::add_frame(const LogEntry& frame) {
    const bool is_on_its_way = !has_reached_event() || frame.frame <= event_.frame;
    if (is_on_its_way) frames_before_event_ = std::max(frames_before_event_, frame.frame);
    good_frames_ = std::min(std::max(good_frames_, frame.good_frames), frames_to_recover);
    if (frame.is_elsewhere) {
        draws_elsewhere_ = true;
    } else if (frame.wrong_size) {
        ++wrong_frames_;
        last_wrong_frame_ = frame;
    } else {
        wrong_frames_ = 0;
        if (resizes_ > 0) frames_since_resize_ = std::min(frames_since_resize_ + 1, frames_to_recover);
    }
}

void ProgramRun::add_invalid_call(const LogEntry& call) {
    if (is_control() && call.served) {
        add_once(habits_.served_vuids, call.vuid);
        if (!lenient_ && !habitual_call_) habitual_call_ = call;
    }
    if (!invalid_call_ && !contains(habits_.served_vuids, call.vuid)) invalid_call_ = call;
}

void ProgramRun::add_message(const LogEntry& message) {
    // What a program does to its swapchain may be wrong only now and then, so it never becomes a habit by chance.
    const bool is_unprovoked = is_control() || (!has_reached_event() && !message.concerns_presenting);
    if (is_unprovoked) add_once(habits_.message_ids, message.vuid);
    messages_.push_back(message);
}

// Judging.

bool ProgramRun::has_missed_event() const {
    return was_not_resized_ || (!has_reached_event() && frames_before_event_ >= event_.frame + frames_to_recover);
}

bool ProgramRun::is_settled() const { return invalid_call_ || good_frames_ >= frames_to_recover || has_missed_event(); }

bool ProgramRun::is_failing() const { return keeps_wrong_size() || find_new_message(false) != nullptr; }

bool ProgramRun::could_have_finished() const {
    return good_frames_ > 0 || has_duration(event_.event) || resizes_window(event_.event);
}

// Returns the first message that the control run lacks, or null.
const LogEntry* ProgramRun::find_new_message(bool has_shut_down) const {
    for (const LogEntry& message : messages_) {
        // The control run is ended before it shuts down, so it cannot show what the program always leaks then.
        const bool is_of_teardown = has_text(message.vuid, "Destroy") || has_text(message.vuid, "Free");
        if (has_shut_down && is_of_teardown && !message.concerns_presenting) continue;
        if (!contains(habits_.message_ids, message.vuid)) return &message;
    }
    return nullptr;
}

// Returns a fault in presenting that the program has without any event, or null.
const LogEntry* ProgramRun::find_habitual_fault() const {
    if (habitual_call_) return &*habitual_call_;
    for (const LogEntry& message : messages_) {
        const bool is_habit = contains(habits_.message_ids, message.vuid);
        if (is_habit && message.concerns_presenting && !contains(habits_.served_vuids, message.vuid)) return &message;
    }
    return nullptr;
}

EventOutcome ProgramRun::outcome_of_presenting(const RunEnd& end) const {
    constexpr uint32_t swapchains_to_spin = 3;
    if (!is_control() && (!has_reached_event() || was_not_resized_)) return EventOutcome::not_reached;
    if (good_frames_ >= frames_to_recover) return EventOutcome::recovered;
    if (end.ending) return is_crash(*end.ending) ? EventOutcome::crashed : EventOutcome::exited;
    if (keeps_wrong_size()) return EventOutcome::wrong_size;
    return swapchains_in_vain_ >= swapchains_to_spin ? EventOutcome::spins : EventOutcome::stalled;
}

EventDoubt ProgramRun::doubt_about(EventOutcome outcome, const RunEnd& end) const {
    // What was logged is proof, whatever else was lost.
    if (!end.log_is_whole && outcome != EventOutcome::invalid) return EventDoubt::log_lost;
    if (!layer_loaded_) return EventDoubt::layer_not_loaded;
    if (outcome == EventOutcome::not_reached)
        return has_missed_event() ? EventDoubt::cannot_happen : EventDoubt::ended_before;
    if (outcome == EventOutcome::recovered) return EventDoubt::none;
    if (not_its_fault_) {
        return not_its_fault_->type == LogType::replay_limit ? EventDoubt::replay_limit : EventDoubt::recorded_fault;
    }
    if (outcome == EventOutcome::crashed && !end.crashed_in.empty()) return EventDoubt::driver_crash;
    if (outcome != EventOutcome::stalled) return EventDoubt::none;
    if (draws_elsewhere_) return EventDoubt::other_window;
    return saw_zero_extent_ && is_silent_since_event_ ? EventDoubt::waits_for_window : EventDoubt::none;
}

EventResult ProgramRun::result(const RunEnd& end) const {
    EventResult result{event_};
    result.frames = totals_.frames;
    result.new_swapchains = new_swapchains_;
    result.met_a_result = last_complaint_.has_value();
    result.outcome = outcome_of_presenting(end);
    const bool may_give_up = result.outcome == EventOutcome::exited && event_.event == ProgramEvent::surface_lost;
    const bool got_through = result.outcome == EventOutcome::recovered || may_give_up;

    // The most telling fault comes first. One that the program always has must not hide what the event did to it.
    const LogEntry* invalid = invalid_call_ ? &*invalid_call_ : find_new_message(may_give_up);
    if (!invalid && got_through) {
        invalid = find_habitual_fault();
        result.as_in_control = invalid != nullptr;
    }

    if (invalid) {
        result.outcome = EventOutcome::invalid;
        result.at_fault = *invalid;
    } else if (result.outcome == EventOutcome::wrong_size) {
        result.at_fault = last_wrong_frame_.value();
    } else if (result.outcome != EventOutcome::recovered) {
        result.at_fault = not_its_fault_.value_or(last_complaint_.value_or(LogEntry{}));
        // This event fails no call. It is in the count that this one gives.
        if (result.at_fault.call.empty() && event_.event == ProgramEvent::more_images && has_reached_event())
            result.at_fault.call = to_text(VulkanCall::vkGetSwapchainImagesKHR);
        if (end.ending) {
            result.ending = end.ending->description;
            result.exit_status = end.ending->exit_status;
            result.crashed_in = end.crashed_in;
        }
    }
    result.verdict = got_through && !invalid ? EventVerdict::pass : EventVerdict::fail;
    if (const EventDoubt doubt = doubt_about(result.outcome, end); doubt != EventDoubt::none) cast_doubt(result, doubt);
    return result;
}

void cast_doubt(EventResult& result, EventDoubt doubt) {
    result.doubt = doubt;
    result.verdict = doubt == EventDoubt::cannot_happen ? EventVerdict::skipped : EventVerdict::inconclusive;
}

}  // namespace vksi

#pragma once

// What became of a program in one run with one event, from the layer's log and the way in which the program ended.

#include "base/os/program.hpp"
#include "report/replay/program.hpp"

namespace vksi {

// What a program does wrong without any event.
struct Habits {
    std::vector<std::string> served_vuids{};  // of the invalid calls that the replay layer served
    std::vector<std::string> message_ids{};   // of the validation layer's messages
};

// All that is known of a run besides its log.
struct RunEnd {
    // Without one, the run is settled or has made no progress for too long.
    std::optional<ProcessEnding> ending{};
    std::string crashed_in{};  // a library of the driver or of a layer; empty if a crash was the program's own
    bool log_is_whole = true;
};

class ProgramRun {
  public:
    // Under `lenient`, an invalid call that is served in the control run does not fail it.
    ProgramRun(ScheduledEvent event, Habits habits, bool lenient)
        : event_(event), habits_(std::move(habits)), lenient_(lenient) {}

    void add(const LogEntry& entry);

    ScheduledEvent scheduled_event() const { return event_; }
    const LogTotals& totals() const { return totals_; }
    // Those that it was given, and those that it showed before its event. In a control run that is all of them.
    const Habits& habits() const { return habits_; }
    bool was_validated() const { return was_validated_; }

    // Grows with each step towards being settled.
    uint32_t progress() const { return progress_; }
    // Whether to let it run on would change nothing.
    bool is_settled() const;
    // Whether it would fail if it were ended now, so that it needs only a short time to do better or worse.
    bool is_failing() const;
    // Whether an orderly exit could be the program's own end, and not its answer to the event.
    bool could_have_finished() const;

    EventResult result(const RunEnd& end) const;

  private:
    bool is_control() const { return event_.event == ProgramEvent::none; }
    bool has_reached_event() const { return contains(totals_.events, event_.event); }
    bool has_missed_event() const;
    bool keeps_wrong_size() const { return wrong_frames_ >= frames_to_recover; }

    void add_frame(const LogEntry& frame);
    void add_invalid_call(const LogEntry& call);
    void add_message(const LogEntry& message);

    const LogEntry* find_new_message(bool has_shut_down) const;
    const LogEntry* find_habitual_fault() const;
    EventOutcome outcome_of_presenting(const RunEnd& end) const;
    EventDoubt doubt_about(EventOutcome outcome, const RunEnd& end) const;

    ScheduledEvent event_;
    Habits habits_;
    bool lenient_;

    LogTotals totals_;
    bool layer_loaded_ = false;
    bool was_validated_ = false;
    uint32_t progress_ = 0;
    uint32_t frames_before_event_ = 0;  // of the process that has come furthest
    uint32_t good_frames_ = 0;
    uint32_t wrong_frames_ = 0;  // in a row
    uint32_t resizes_ = 0;
    uint32_t frames_since_resize_ = 0;  // of the right size
    bool was_not_resized_ = false;
    uint32_t new_swapchains_ = 0;
    uint32_t swapchains_in_vain_ = 0;  // since the last progress
    bool draws_elsewhere_ = false;     // since the last progress, on a surface that the event did not strike
    bool saw_zero_extent_ = false;
    bool is_silent_since_event_ = false;  // it has made no call that we hear of since the event's duration ended

    std::optional<LogEntry> invalid_call_;
    std::optional<LogEntry> habitual_call_;  // an invalid one that was served in the control run
    std::vector<LogEntry> messages_;         // of the validation layer
    std::optional<LogEntry> last_wrong_frame_;
    std::optional<LogEntry> last_complaint_;  // a result other than VK_SUCCESS
    std::optional<LogEntry> not_its_fault_;
};

// Marks a run as one that proves nothing.
void cast_doubt(EventResult& result, EventDoubt doubt);

}  // namespace vksi

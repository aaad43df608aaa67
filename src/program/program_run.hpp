#pragma once

// What became of a program under the replay layer, from the layer's log and the way in which it ended.

#include "base/os/child_process.hpp"
#include "report/replay/program.hpp"

namespace vksi {

class ProgramRun {
  public:
    // `excused` are the VUIDs that the program breaks without any event.
    explicit ProgramRun(ScheduledEvent event = {}, std::vector<std::string> excused = {})
        : event_(event), excused_(std::move(excused)) {}

    void add(const LogEntry& entry);
    ScheduledEvent scheduled_event() const { return event_; }
    bool has_reached_event() const { return contains(totals.events, event_.event); }
    // Whether to let it run on would change nothing.
    bool is_settled() const { return invalid_ || good_frames_ >= frames_to_recover || has_missed_event(); }
    // Grows with each step towards that.
    uint32_t progress() const { return progress_; }
    // Without an ending, it is settled or has made no progress for too long.
    EventResult result(const std::optional<ProcessEnding>& ending) const;
    bool has_gone_on() const { return good_frames_ > 0; }
    // Whether an orderly exit could be the program's own end, and not its answer to the event.
    bool could_have_finished() const { return has_gone_on() || has_duration(event_.event); }

    LogTotals totals;
    bool layer_loaded = false;
    std::vector<std::string> served_vuids;

  private:
    bool has_missed_event() const { return !has_reached_event() && frames_ >= event_.frame + frames_to_recover; }
    EventDoubt doubt_about(EventOutcome outcome) const;

    ScheduledEvent event_;
    std::vector<std::string> excused_;
    uint32_t progress_ = 0;
    uint32_t frames_ = 0;  // of the process that has come furthest
    uint32_t good_frames_ = 0;
    uint32_t new_swapchains_ = 0;
    uint32_t swapchains_in_vain_ = 0;  // since the last progress
    bool draws_elsewhere_ = false;     // likewise, on a surface that the event did not strike
    bool saw_no_extent_ = false;
    bool is_silent_since_event_ = false;  // it has made no call that we hear of since the event's duration ended
    std::optional<LogEntry> invalid_, last_complaint_, not_its_fault_;
};

// Marks a run as one that proves nothing.
void cast_doubt(EventResult& result, EventDoubt doubt);
GateStatus status_of(const std::vector<EventResult>& results);

}  // namespace vksi

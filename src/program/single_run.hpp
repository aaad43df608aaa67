#pragma once

// A program that runs once and to its own end, with any number of events or with none.

#include "report/replay/recording.hpp"

namespace vksi {

// Counts one line of the layer's log.
void add_to_totals(LogTotals& totals, const LogEntry& entry);

struct SingleVerdict {
    GateStatus status = GateStatus::pass;  // whatever the program's own exit status
    std::string remark{};                  // why it is no pass
};

class SingleRun {
  public:
    explicit SingleRun(const Recording& recording)
        : awaited_(mapped(recording.events, &ScheduledEvent::event)),
          logs_frames_(recording.logs_frames),
          awaits_validation_(recording.is_validated) {}

    void add(const LogEntry& entry);
    const LogTotals& totals() const { return totals_; }
    SingleVerdict judge(bool log_is_whole) const;

  private:
    std::string what_was_not_tested(bool log_is_whole) const;

    std::vector<ProgramEvent> awaited_;  // those that have not happened yet
    bool logs_frames_;
    bool awaits_validation_;
    LogTotals totals_;
    bool layer_loaded_ = false;
    bool has_gone_on_ = false;  // since the last event
    bool was_not_resized_ = false;
    bool has_message_ = false;   // from the validation layer
    uint32_t wrong_frames_ = 0;  // in a row
    WrongSize wrong_size_;
};

}  // namespace vksi

#pragma once

#include "probe/core/job.hpp"

namespace vksi {

// What the user may want to hear of while a run goes on.
class RunObserver {
  public:
    virtual ~RunObserver() = default;
    // Whether step() must hear of every call. If not, it hears now and then of the call that is being made.
    virtual bool wants_every_step() const = 0;
    virtual void step(const Place& place, const CallId& call) = 0;
    virtual void crash_or_hang(const Failure& failure) = 0;
    virtual void driver_output(std::string_view text) = 0;
    // Each new worker may repeat a remark.
    virtual void remark(const std::string& text) = 0;
    // Says which fault is being confirmed. A count of 0 says that none is any more.
    virtual void confirming(size_t position, size_t faults) = 0;
    // Is called several times a second.
    virtual void tick(const Report& report) = 0;
};

// Runs workers on the job, each going on behind the call that ended the last, until the job's report is whole or the
// user interrupts. Throws a UserError if a worker refuses the job, and StartFailure or RunEnded if no worker can go on.
// The job's report is usable after any of these.
void supervise(Job& job, RunObserver& observer);

}  // namespace vksi

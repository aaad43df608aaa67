#pragma once

#include "base/os/environment.hpp"
#include "probe/core/job.hpp"

namespace vksi {

// The main function of a worker process.
[[noreturn]] void run_worker(const std::string& channel);

// What the user may want to hear of while a run goes on.
class RunObserver {
  public:
    virtual ~RunObserver() = default;
    // If not, `step` hears only of the call that is being made, now and then.
    virtual bool wants_every_step() const = 0;
    virtual void step(const Place& place, const CallId& call) = 0;
    virtual void crash_or_hang(const Failure& failure) = 0;
    virtual void driver_output(std::string_view text) = 0;
    // Each new worker may repeat it.
    virtual void remark(const std::string& text) = 0;
    // Until it is called with no faults.
    virtual void confirming(size_t position, size_t faults) = 0;
    // Several times a second.
    virtual void tick(const Report& report) = 0;
};

// Runs workers on the job, each going on behind the call that ended the last, until the job's report is whole or the
// user interrupts. Throws a UserError if the worker refuses the job.
void supervise(Job& job, RunObserver& observer);

// Each location is a manifest or a folder of them.
std::vector<std::string> find_manifests(const std::vector<std::string>& locations);

// The driver manifests that the loader would read.
std::vector<std::string> find_driver_manifests();
// The newest Vulkan 1.x that may be asked for without losing one of those drivers, if there is such a limit.
std::optional<uint32_t> newest_safe_minor();
// They make workers see only these.
Variables variables_for_drivers(const std::vector<std::string>& manifests);

}  // namespace vksi

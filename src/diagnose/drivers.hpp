#pragma once

// Telling the installed drivers apart when they get in each other's way.

#include <map>

#include "probe/core/job.hpp"
#include "report/conclusions/finding.hpp"

namespace vksi {

// Turns a failure that only means "this machine has no GPU" into a note.
void explain_missing_gpus(Report& report);

class Drivers {
  public:
    using Work = std::function<void(Job&)>;

    // Takes a job that was done with all drivers loaded. If one of them hid every GPU, does it again with each alone.
    // If one was handed another's kind of surface, marks that failure.
    void isolate_drivers(Job& job, const Work& work);
    // Sets the job up like the run that met this fault, and returns the variables that this run had.
    Variables prepare(Job& job, const Report& report, const Finding& finding) const;

  private:
    void try_one_by_one(Job& job, const std::vector<std::string>& manifests, const Work& work);

    std::map<uint32_t, std::string> manifest_of_gpu_;
    // For a manifest's file name, the manifests of the run in which that driver was last tried.
    std::map<std::string, std::vector<std::string>> loaded_with_;
};

}  // namespace vksi

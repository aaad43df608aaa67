#pragma once

// Tells the installed drivers apart when they get in each other's way.

#include <map>

#include "supervisor/supervisor.hpp"

namespace vksi {

// Turns a failure that only means "this machine has no GPU" into a note.
void explain_missing_gpus(Report& report);

class Drivers {
  public:
    using Work = std::function<void(Job&)>;

    // After a run with all drivers loaded: if one hid every GPU, does the job again with each alone; if one was handed
    // another's kind of surface, says so.
    void isolate_drivers(Job& job, const Work& work);
    // Sets the job up as the run was that met this fault, and returns the variables for that.
    Variables prepare(Job& job, const Report& report, const Finding& finding) const;

  private:
    void try_one_by_one(Job& job, const std::vector<std::string>& manifests, const Work& work);

    std::map<uint32_t, std::string> manifest_of_gpu_;
    std::map<std::string, std::vector<std::string>> loaded_with_;  // in which it failed
};

}  // namespace vksi

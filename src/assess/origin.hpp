#pragma once

// Whose fault a finding is, as far as the layers' names and the reruns in a report show it.

#include "report/conclusions/finding.hpp"
#include "report/names/layer_names.hpp"

namespace vksi {

struct Attribution {
    Origin origin = Origin::unclear;
    std::vector<std::string> layers{};  // at fault or in doubt
    bool layers_unknown = false;        // some are installed, and the report does not say which were active
    bool intermittent = false;
    bool seen_alone = false;             // it happened again at least once when its case was run alone
    bool needs_more_extensions = false;  // it is gone with only those that its case needs
    bool only_with_layer = false;        // the driver alone does not offer the case
    bool of_replaying_machine = false;
    const Rerun* rerun = nullptr;  // the evidence, if the case was run again
};

inline bool is_absent(Recurrence result) { return result == Recurrence::gone || result == Recurrence::not_offered; }

// One rerun speaks for faults that differ only in their mode and cell, which this leaves out.
Fault on_its_surface(Fault fault);
// Returns those of `layers` that could have caused the finding.
std::vector<std::string> suspects_for(const Finding& finding, std::vector<std::string> layers);

Attribution conclude(const Rerun& rerun);

// Answers for any number of a report's findings. It points into the report, whose reruns must not change meanwhile.
class Attributor {
  public:
    explicit Attributor(const Report& report);

    // Returns null if the finding's case was not run again.
    const Rerun* find_rerun(const Finding& finding) const;
    Attribution attribute(const Finding& finding) const;

  private:
    const Report& report_;
    std::map<Fault, const Rerun*> reruns_;  // under each case that they speak for
};

}  // namespace vksi

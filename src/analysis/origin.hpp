#pragma once

// Whose fault a finding is, as far as the reruns in a report show it.

#include "report/report.hpp"

namespace vksi {

struct Attribution {
    Origin origin = Origin::unclear;
    std::vector<std::string> layers{};  // at fault or in doubt
    bool intermittent = false;
    bool needs_more_extensions = false;  // it is gone with only those that its case needs
    bool only_with_layer = false;        // the driver alone does not offer the case
    bool of_replaying_machine = false;
    const Rerun* rerun = nullptr;
};

inline bool is_absent(Recurrence result) { return result == Recurrence::gone || result == Recurrence::not_offered; }

// Findings of one cause differ only in their mode and cell.
bool same_cause(const Finding& a, const Finding& b);
const Rerun* find_rerun(const Report& report, const Finding& finding);
// Those of `layers` that could have caused it.
std::vector<std::string> suspects_for(const Finding& finding, std::vector<std::string> layers);

Attribution conclude(const Rerun& rerun);
Attribution attribute(const Report& report, const Finding& finding);
// A sentence or two for people. Empty for a fault of the driver that was never in doubt.
std::string explain(const Report& report, const Finding& finding, const Attribution& blame);

}  // namespace vksi

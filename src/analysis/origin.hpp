#pragma once

// Whose fault a finding is, as far as the layers' names and the reruns in a report show it.

#include "report/report.hpp"

namespace vksi {

inline constexpr const char* validation_layer_name = "VK_LAYER_KHRONOS_validation";

// It presents in the driver's place, though its manifest lists no extension for that.
bool is_known_to_present(std::string_view layer);

// The layers that stood between the tool and the driver. None where that is not known.
std::vector<std::string> layers_in_play(const Report& report);
std::vector<std::string> beyond_ordering(std::vector<std::string> layers);

struct Attribution {
    Origin origin = Origin::unclear;
    std::vector<std::string> layers{};  // at fault or in doubt
    bool layers_unknown = false;        // some are installed, and the report does not say which were active
    bool intermittent = false;
    bool needs_more_extensions = false;  // it is gone with only those that its case needs
    bool only_with_layer = false;        // the driver alone does not offer the case
    bool of_replaying_machine = false;
    const Rerun* rerun = nullptr;
};

inline bool is_absent(Recurrence result) { return result == Recurrence::gone || result == Recurrence::not_offered; }

// One rerun speaks for faults that differ only in their mode and cell, which this leaves out.
Fault on_its_surface(Fault fault);
const Rerun* find_rerun(const Report& report, const Finding& finding);
// Those of `layers` that could have caused it.
std::vector<std::string> suspects_for(const Finding& finding, std::vector<std::string> layers);

Attribution conclude(const Rerun& rerun);
Attribution attribute(const Report& report, const Finding& finding);

// A report has a finding for each case, and one bug can account for many. These are the findings of each such cause:
// errors, then warnings, then what the baseline excuses.
using CauseFindings = std::vector<const Finding*>;
std::vector<CauseFindings> group_by_cause(const Report& report);
// Made of codes, and equal for findings of different reports that have one cause. How far each report could confirm the
// fault does not count, so that a dump and a probe of one driver agree.
std::string cause_across_reports(const Report& report, const Finding& finding);
// A gate without --baseline takes no notice of one that the report was saved under.
inline bool goes_by_baseline(const Report& report) {
    return report.baseline_changes && (!report.gate || report.gate->baseline);
}
inline bool is_excused(const Report& report, const Finding& finding) {
    return finding.known && (!report.gate || report.gate->baseline);
}

}  // namespace vksi

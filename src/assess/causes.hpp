#pragma once

// A report has a finding for each case, and one bug can account for many. Such a bug is called a cause.

#include "assess/origin.hpp"
#include "report/conclusions/finding.hpp"
#include "report/report.hpp"

namespace vksi {

// Returns the number of each finding's cause. They are numbered from 0, in the order in which they first appear.
std::vector<size_t> number_causes(const std::vector<Finding>& findings, const std::vector<Attribution>& attributions);

// Made of codes, and equal for findings of different reports that have one cause. How far each report could confirm the
// fault does not count, so that a dump and a probe of one driver agree.
std::string cause_across_reports(const Finding& finding);

}  // namespace vksi

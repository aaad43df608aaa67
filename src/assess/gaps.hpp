#pragma once

#include "assess/case_result.hpp"

namespace vksi {

// Makes an unchecked result for each thing that the run as a whole was asked for and did not do. The widest gap comes
// first. `results` are those of the report's cases.
std::vector<CaseResult> find_gaps(const Report& report, const std::vector<CaseResult>& results);

}  // namespace vksi

#pragma once

#include "assess/case_result.hpp"

namespace vksi {

// Makes the results of every surface, mode and case of the report, and of every finding. Those of one case stand
// together, the gravest first.
std::vector<CaseResult> make_results(const Report& report, const std::vector<Finding>& findings);

}  // namespace vksi

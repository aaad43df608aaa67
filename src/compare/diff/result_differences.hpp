#pragma once

#include "compare/diff/differences.hpp"

namespace vksi {

// The differences that the results alone show: new faults, fixes, and cases that are lost or went unchecked.
// Their causes are not numbered yet.
std::vector<Difference> find_result_differences(const Baseline& baseline, const Assessment& run,
                                                const Comparison& comparison);

}  // namespace vksi

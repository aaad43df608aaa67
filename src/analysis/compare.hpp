#pragma once

#include "report/report.hpp"

namespace vksi {

// What changed between two judged reports: regressions, then fixes, then the rest.

Diff make_diff(const Report& before, const Report& after);

// Records the changes in `report`, and marks the findings that the baseline excuses as known.
void apply_baseline(Report& report, const Report& baseline);

}  // namespace vksi

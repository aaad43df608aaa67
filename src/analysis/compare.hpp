#pragma once

#include "report/lookup.hpp"
#include "report/report.hpp"

namespace vksi {

// What changed between two judged reports: regressions, then fixes, then the rest.

Diff make_diff(const Report& before, const Report& after);

// Records the changes in `report`, and marks the findings that the baseline excuses as known.
void apply_baseline(Report& report, const Report& baseline);

// What two runs were told differently by their queries. Only what both know can differ.
// Of one GPU, surface or mode, as far as the two are set, and not of its parts. Each has its subject and values.
// A replay does not repeat the queue families, so they are compared only `with_queues`.
std::vector<Change> capability_changes(const Located& before, const Located& after, bool with_queues);

}  // namespace vksi

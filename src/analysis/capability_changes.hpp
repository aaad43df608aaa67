#pragma once

// What two runs were told differently by their queries. Only what both know can differ.

#include "report/lookup.hpp"

namespace vksi {

// Of one GPU, surface or mode, as far as the two are set, and not of its parts. Each has its subject and values.
// A replay does not repeat the queue families, so they are compared only `with_queues`.
std::vector<Change> capability_changes(const Located& before, const Located& after, bool with_queues);

}  // namespace vksi

#pragma once

// Comparing two judged reports, for diff and for --baseline.

#include "report/lookup.hpp"

namespace vksi {

// One of the two is null for a GPU that only one report has.
struct GpuPair {
    const Device* before;
    const Device* after;
};

// By identity, not by index. Two reports of one GPU each are paired whatever it is.
std::vector<GpuPair> pair_gpus(const Report& before, const Report& after);
bool is_same_gpu(const Device& a, const Device& b);

// Regressions, then fixes, then the rest.
Diff make_diff(const Report& before, const Report& after);
// Records the changes in `report`, and marks the findings that the baseline excuses as known.
void apply_baseline(Report& report, const Report& baseline);

// What two runs were told differently by their queries. Only what both know can differ.
// Of one GPU, surface or mode, as far as the two are set, and not of its parts. Each has its subject and values.
// A replay does not repeat the queue families, so they are compared only `with_queues`.
std::vector<Change> capability_changes(const Located& before, const Located& after, bool with_queues);

bool looks_alike(const Picture& a, const Picture& b);
// One side of a change, in words.
std::string state_of(const Attempt& attempt);
std::string state_of(const Picture& picture);
std::string state_of(const Finding& finding);
std::string describe_scaling(const Device& device, const Mode& mode);

// 0 if nothing went wrong, 1 for a swapchain that serves in part, 2 for a refusal, 3 for a crash or a hang.
int harm_of(const Ending& ending);

// The findings of one GPU, or those of no GPU, in the order of their report.
class FindingsOfGpu {
  public:
    FindingsOfGpu() = default;
    FindingsOfGpu(const Report& report, const Device* device);

    // Those of one case and phase, on whichever GPU `place` is.
    std::vector<const Finding*> at(const Place& place) const;
    const Finding* find(const Finding& other) const;
    // Whether a finding of a later run is one of these, or a milder form of it.
    bool excuse(const Finding& later) const;

    std::vector<const Finding*> all;

  private:
    const Device* device_ = nullptr;
    std::multimap<std::pair<CaseId, Phase>, const Finding*> by_case_;
};

}  // namespace vksi

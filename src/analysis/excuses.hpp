#pragma once

// A baseline excuses only the very fault that it holds, and nothing that is worse.

#include "report/report.hpp"

namespace vksi {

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

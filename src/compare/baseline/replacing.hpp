#pragma once

// What a baseline would lose if a run's results were written in its place.

#include "compare/baseline/comparison.hpp"

namespace vksi {

struct BaselineLoss {
    std::vector<const BaselineRow*> cases{};   // that the baseline has a result for, and the run has none
    std::vector<const BaselineRow*> flakes{};  // that did not strike in this run
    size_t new_errors = 0;                     // that would become known although nobody accepted them
};

BaselineLoss find_loss_on_replacing(const Baseline& baseline, const Assessment& run);

}  // namespace vksi

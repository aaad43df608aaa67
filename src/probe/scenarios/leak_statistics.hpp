#pragma once

// Whether a series of re-created swapchains shows a leak.

#include <span>

#include "base/os/system.hpp"
#include "report/report.hpp"

namespace vksi {

// `samples` has one for each re-creation after the warm-up. The usual number will do unless they show growth.
bool needs_more_samples(std::span<const ResourceUse> samples, size_t usual_samples);

struct SteadyGrowth {
    Growth each_time{};  // zero unless it is steady, and far above what healthy drivers show
    bool is_a_finding = false;
};
SteadyGrowth steady_growth(std::span<const ResourceUse> samples);

}  // namespace vksi

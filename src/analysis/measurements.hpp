#pragma once

// What follows from a series of measurements: a leak, and the usual and the worst time.

#include "base/system.hpp"
#include "report/report.hpp"

namespace vksi {

// `samples` has one for each re-creation after the warm-up.
bool needs_more_samples(std::span<const ResourceUse> samples);
struct SteadyGrowth {
    Growth each_time{};  // zero unless it is steady, and far above what healthy drivers show
    bool is_a_finding = false;
};
SteadyGrowth steady_growth(std::span<const ResourceUse> samples);

Timings timings_of(const Mode& mode);

}  // namespace vksi

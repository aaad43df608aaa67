#include "probe/scenarios/leak_statistics.hpp"

#include <cmath>

namespace vksi {
namespace {

using Measure = uint64_t ResourceUse::*;

struct Limit {
    Measure measure;
    double each_time;
    double for_a_finding;
    double in_all;  // more than this is not worth the machine's memory to find out
};

// Most drivers grow by less than 2 KiB at each re-creation, and by no handle. SwiftShader on X11 keeps one of our
// images, 108 KiB, which is told but is no finding.
constexpr Limit growth_limits[] = {{&ResourceUse::resident_bytes, 64 << 10, 256 << 10, 256 << 20},
                                   {&ResourceUse::reserved_bytes, 64 << 10, 256 << 10, 256 << 20},
                                   {&ResourceUse::handles, 0.5, 0.5, 256}};
constexpr size_t most_samples = 96;

// The least that one quarter's low point lies above the one before, for each sample. A cache that is emptied now and
// then comes back to its low point, and one that fills up stops rising.
double steady_rise(std::span<const ResourceUse> samples, Measure measure) {
    const size_t quarter = samples.size() / 4;
    if (quarter == 0) return 0;
    const auto low = [&](size_t part) {
        return static_cast<double>(std::ranges::min(samples.subspan(part * quarter, quarter), {}, measure).*measure);
    };
    return std::min({low(1) - low(0), low(2) - low(1), low(3) - low(2)}) / static_cast<double>(quarter);
}

}  // namespace

bool needs_more_samples(std::span<const ResourceUse> samples, size_t usual_samples) {
    if (samples.size() < usual_samples) return true;
    bool suspect = samples.size() > usual_samples;
    for (const Limit& limit : growth_limits) {
        const double rise =
            static_cast<double>(samples.back().*limit.measure) - static_cast<double>(samples.front().*limit.measure);
        if (rise > limit.in_all) return false;
        suspect = suspect || rise >= limit.each_time * static_cast<double>(usual_samples - 1);
    }
    return suspect && samples.size() < most_samples;
}

SteadyGrowth steady_growth(std::span<const ResourceUse> samples) {
    Growth growth;
    bool is_a_finding = false;
    for (const Limit& limit : growth_limits) {
        const double rise = steady_rise(samples, limit.measure);
        if (rise < limit.each_time) continue;
        is_a_finding = is_a_finding || rise >= limit.for_a_finding;
        if (limit.measure == &ResourceUse::handles) {
            growth.handles = static_cast<uint32_t>(std::lround(rise));
        } else {
            growth.kib = std::max(growth.kib, 1U << std::min(std::lround(std::log2(rise / 1024)), 31L));
        }
    }
    // Rounding must not lift it to the limit that it is below.
    if (!is_a_finding) growth.kib = std::min(growth.kib, 192U);
    return {growth, is_a_finding};
}

}  // namespace vksi

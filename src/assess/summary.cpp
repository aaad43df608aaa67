#include "assess/summary.hpp"

namespace vksi {
namespace {

void count_cell(Summary& summary, Outcome outcome) {
    ++summary.attempts;
    switch (outcome) {
        case Outcome::created: ++summary.created; break;
        case Outcome::rejected: ++summary.rejected; break;
        case Outcome::crashed: ++summary.crashed; break;
        case Outcome::timed_out: ++summary.timed_out; break;
        default: ++summary.skipped; break;
    }
}

void count_scenario(ScenarioCounts& counts, Outcome outcome) {
    switch (outcome) {
        case Outcome::passed: ++counts.passed; break;
        case Outcome::skipped: ++counts.skipped; break;
        default: ++counts.failed; break;
    }
    if (outcome == Outcome::crashed) ++counts.crashed;
    if (outcome == Outcome::timed_out) ++counts.timed_out;
}

std::optional<TimingStats> spread_of(const Mode& mode, std::vector<uint32_t> Samples::*step) {
    std::vector<uint32_t> all;
    for (const Attempt* attempt : all_attempts(mode)) append(all, attempt->microseconds.*step);
    if (all.empty()) return std::nullopt;
    std::ranges::sort(all);
    const uint32_t median = all[(all.size() - 1) / 2];
    return TimingStats{static_cast<uint32_t>(all.size()), median, all.back()};
}

}  // namespace

Summary summarize(const Assessment& assessment) {
    Summary summary;
    for (const Device& device : assessment.report().devices) {
        ++summary.devices;
        for (const Surface& surface : device.surfaces) {
            if (surface.status == SurfaceStatus::probed) ++summary.surfaces_probed;
        }
        for (const CaseResult* result : assessment.cases_in(device.index)) {
            if (!result->ending) continue;
            if (is_cell(result->name)) count_cell(summary, result->ending->outcome);
            if (is_scenario(result->name.variant)) count_scenario(summary.lifecycle, result->ending->outcome);
        }
    }
    for (const Finding& finding : assessment.findings()) {
        if (finding.severity == Severity::error) ++summary.errors;
        if (finding.severity == Severity::warning) ++summary.warnings;
    }
    return summary;
}

Timings timings_of(const Mode& mode) {
    return {spread_of(mode, &Samples::create), spread_of(mode, &Samples::recreate),
            spread_of(mode, &Samples::first_present)};
}

}  // namespace vksi

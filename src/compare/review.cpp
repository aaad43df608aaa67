#include "compare/review.hpp"

namespace vksi {
namespace {

// A baseline's GPUs go by their names alone, so that a report and its CSV are the same baseline.
std::vector<GpuPair> pair_gpus_by_name(const Baseline& baseline, const Assessment& run, const Comparison& comparison) {
    std::vector<GpuPair> pairs;
    if (baseline.reports().size() != 1) return pairs;
    for (const Device& device : run.report().devices) {
        if (comparison.is_replacement(device.index)) continue;
        pairs.push_back({baseline.device_of(run.gpu_name(device.index)), &device});
    }
    return pairs;
}

std::vector<bool> find_known_findings(const Assessment& run, const Comparison* comparison) {
    std::vector<bool> is_known(run.findings().size());
    if (!comparison) return is_known;
    for (const CaseResult& result : run.results()) {
        if (owns_finding(result)) is_known[*result.finding] = comparison->is_excused[run.position_of(result)];
    }
    return is_known;
}

GateSettings settings_as_saved(const Conclusions& saved) {
    if (saved.gate) return *saved.gate;
    return {.fail_on = Severity::error, .baseline = saved.baseline_changes.has_value()};
}

}  // namespace

Review review_report(const Assessment& run, const std::optional<GateSettings>& settings, const Baseline* baseline,
                     const Conclusions& saved) {
    Review review;
    if (saved.gate) review.gate_source = GateSource::saved_report;
    if (settings) review.gate_source = GateSource::command_line;
    if (baseline) {
        review.comparison = std::make_unique<Comparison>(compare_results(*baseline, run));
        const std::vector<GpuPair> pairs = pair_gpus_by_name(*baseline, run, *review.comparison);
        review.differences = find_differences(*baseline, run, *review.comparison, pairs, Purpose::gate);
    } else if (saved.baseline_changes) {
        review.comparison = std::make_unique<Comparison>(comparison_as_saved(run, saved));
        review.is_as_saved = true;
    }
    review.is_known = find_known_findings(run, review.comparison.get());

    // A gate without --baseline takes no notice of one that the report was saved under.
    const GateSettings in_force = settings.value_or(settings_as_saved(saved));
    review.gate = decide_gate(run, in_force, in_force.baseline ? review.comparison.get() : nullptr);
    return review;
}

ReportPair::ReportPair(std::shared_ptr<const Assessment> before, const Assessment& after)
    : after_(after), gpus_(pair_gpus(before->report(), after.report())) {
    // Each old GPU takes its partner's name, so that diff can compare even two different ones.
    std::map<std::string, std::string> renamed;
    for (const GpuPair& pair : gpus_) {
        if (!pair.before) continue;
        const std::string& name = before->gpu_name(pair.before->index);
        if (pair.after) {
            renamed[name] = after.gpu_name(pair.after->index);
        } else if (after.find_gpu(name)) {
            renamed[name] = name + ".gone";  // its twin has taken its name
        }
    }
    baseline_.add_report(std::move(before), renamed);
    comparison_ = compare_results(baseline_, after, NewGpus::are_additions);
    differences_ = find_differences(baseline_, after, comparison_, gpus_, Purpose::diff);
}

bool ReportPair::has_common_ground() const {
    if (before().report().run.filters.empty() && after_.report().run.filters.empty()) return true;
    for (const GpuPair& pair : gpus_) {
        if (!pair.before || !pair.after) continue;
        for (const Surface& surface : pair.after->surfaces) {
            const CaseResult* const old = before().result_of(pair.before->index, {surface.kind});
            const CaseResult* const now = after_.result_of(pair.after->index, {surface.kind});
            if (old && was_run(*old) && was_run(*now)) return true;
        }
    }
    return false;
}

}  // namespace vksi

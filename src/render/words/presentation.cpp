#include "render/words/presentation.hpp"

#include "assess/summary.hpp"
#include "render/words/changes.hpp"
#include "render/words/device/headline.hpp"
#include "render/words/gate_words.hpp"

namespace vksi {
namespace {

// A saved change repeats its finding's explanation, which holds variables to type and so must be made anew.
std::vector<Change> with_own_explanations(std::vector<Change> changes, const std::vector<ReportedFinding>& findings) {
    std::map<Place, const ReportedFinding*> by_case;
    for (const ReportedFinding& finding : findings) by_case.emplace(Place{finding.device, finding.name}, &finding);
    for (Change& change : changes) {
        if (change.explanation.empty()) continue;
        const auto found = by_case.find({change.device, change.name});
        change.explanation = found == by_case.end() ? "" : found->second->explanation;
    }
    return changes;
}

std::vector<DifferentGpus> describe_replacements(const Review& review) {
    return mapped(review.comparison->replacements, [&](const GpuReplacement& replacement) {
        const std::string before = replacement.before ? replacement.before->name : replacement.missing;
        return DifferentGpus{before, replacement.now->name};
    });
}

DeviceConclusions conclusions_of(const Assessment& run, const Device& device) {
    DeviceConclusions concluded{{run.verdict_of(device).scaling, describe_verdict(run, device).whole.text}};
    for (const Located& here : modes_in(device)) {
        const Timings timings = timings_of(*here.mode);
        if (timings != Timings{}) concluded.timings.emplace(CaseId{here.surface->kind, here.mode->mode}, timings);
    }
    for (const CaseResult* result : run.cases_in(device.index)) {
        const bool is_unseen_picture = result->name.variant == CaseKind::picture && !result->picture;
        if (is_unseen_picture && facts_of(result->name.kind.value()).takes_image_size) {
            const Attempt* const cell = locate(&device, result->name).attempt;
            if (cell && cell->picture) concluded.pictures_that_do_not_apply.push_back(result->name);
        }
    }
    return concluded;
}

}  // namespace

std::vector<bool> Presentation::shown_as_known() const {
    return gate.baseline ? review.is_known : std::vector<bool>(findings.size());
}

Presentation present(const Assessment& run, const Review& review, const Conclusions& saved, const AdviceStyle& style) {
    Presentation shown{run, review};
    for (size_t i = 0; i < run.findings().size(); ++i) {
        shown.findings.push_back(with_advice(run, i, style));
        shown.findings.back().known = review.is_known[i];
    }
    if (review.is_as_saved) {
        shown.baseline_changes = with_own_explanations(saved.baseline_changes.value(), shown.findings);
        shown.different_gpus = saved.different_gpus;
    } else if (review.comparison) {
        shown.baseline_changes = describe_differences(review.differences, run, shown.findings);
        shown.different_gpus = describe_replacements(review);
    }
    // Without its baseline, a gate cannot be decided again.
    const bool shows_saved_gate = review.gate_source == GateSource::saved_report && review.gate.settings.baseline;
    shown.gate = shows_saved_gate ? *saved.gate : describe_decision(run, review);
    return shown;
}

Conclusions conclusions_of(const Presentation& shown) {
    Conclusions conclusions{shown.findings, shown.baseline_changes, shown.different_gpus};
    if (shown.review.gate_source != GateSource::nobody) conclusions.gate = shown.gate;
    for (const Device& device : shown.report().devices)
        conclusions.devices.push_back(conclusions_of(shown.run, device));
    conclusions.results = result_rows(shown.run);
    conclusions.summary = shown.run.summary();
    return conclusions;
}

std::vector<ResultRow> result_rows(const Assessment& run) {
    return mapped(run.results(), [&](const CaseResult& result) { return row_of(run, result); });
}

}  // namespace vksi

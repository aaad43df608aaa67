#include "compare/answers.hpp"

#include "assess/causes.hpp"

namespace vksi {
namespace {

// Leaves out the surface and the mode, so that equal modes give equal texts.
std::string codes_of_case(const CaseResult& result) {
    const CaseId& name = result.name;
    const CaseId within_mode{std::nullopt, std::nullopt, name.combination, name.variant, name.listed};
    return cat(within_mode, " ", result.status, " ", static_cast<int>(result.defect));
}

std::string codes_of_mode(const Assessment& run, const Located& here) {
    std::vector<std::string> cases;
    for (const CaseResult* result : run.cases_in(here.device->index, {here.surface->kind, here.mode->mode})) {
        // A picture that does not apply makes no other answer than one that was not asked for.
        const bool is_absent_picture = result->name.variant == CaseKind::picture && result->status == CaseStatus::skip;
        // Findings are compared on their own, without regard to how far each report could confirm them.
        if (!is_absent_picture && !owns_finding(*result)) cases.push_back(codes_of_case(*result));
    }
    const ScalingSupport& scaling = here.mode->scaling;
    return cat(scaling.status, " ", scaling.methods, " ", scaling.gravity_x, " ", scaling.gravity_y, " ",
               join(sorted_set(cases)));
}

}  // namespace

size_t AnswerNumbers::number_part(std::string codes) {
    return parts_.emplace(std::move(codes), parts_.size()).first->second;
}

size_t AnswerNumbers::of(const Assessment& run, const Device* device, const std::vector<bool>& is_known) {
    const Report& report = run.report();
    std::vector<size_t> parts{number_part(cat(report.source, " ", report.partial))};
    for (size_t i = 0; i < run.findings().size(); ++i) {
        const Finding& finding = run.findings()[i];
        if (device && finding.device && finding.device != device->index) continue;
        const size_t fault = number_part(
            cat(bool{is_known[i]}, cause_across_reports(finding), "\n", finding.topic, "\n", join(finding.detail)));
        parts.push_back(number_part(cat(finding.name, " ", fault)));
    }
    if (device) {
        const GpuVerdict& verdict = run.verdict_of(*device);
        parts.push_back(number_part(cat(verdict.scaling, verdict.lacks_selected_modes, join(device->implemented_by))));
        for (const Surface& surface : device->surfaces) {
            if (surface.status == SurfaceStatus::unavailable) continue;
            parts.push_back(number_part(cat(surface.kind, " ", surface.status)));
        }
        for (const Located& here : modes_in(*device)) {
            const size_t results = number_part(codes_of_mode(run, here));
            parts.push_back(number_part(cat(CaseId{here.surface->kind, here.mode->mode}, " ", results)));
        }
    }
    std::ranges::sort(parts);
    return answers_.emplace(std::move(parts), answers_.size()).first->second;
}

std::vector<CauseFindings> group_by_cause(const Assessment& run, const std::vector<bool>& is_known) {
    CauseFindings ordered;
    for (size_t i = 0; i < run.findings().size(); ++i) ordered.push_back(i);
    std::ranges::stable_sort(ordered, {}, [&](size_t i) {
        const bool is_new_warning = !is_known[i] && run.findings()[i].severity == Severity::warning;
        return std::pair<bool, bool>(is_known[i], is_new_warning);
    });
    return group_equal(ordered, [&](size_t i) { return std::pair<bool, size_t>(is_known[i], run.cause_of(i)); });
}

size_t CauseNumbers::of(const Assessment& run, const CauseFindings& cause, bool is_known) {
    // A cause's headline names its culprits, so two causes that differ in those cannot share it.
    const auto culprits = mapped(cause, [&](size_t i) { return run.findings()[i].headline.culprit; });
    const std::string key =
        cat(is_known, cause_across_reports(run.findings()[cause.front()]), "\n", join(sorted_set(culprits), "\n"));
    return numbers_.emplace(key, numbers_.size()).first->second;
}

}  // namespace vksi

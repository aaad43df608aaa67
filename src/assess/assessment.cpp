#include "assess/assessment.hpp"

#include "assess/causes.hpp"
#include "assess/gaps.hpp"
#include "assess/results.hpp"
#include "assess/rules/rules.hpp"
#include "assess/summary.hpp"
#include "report/names/gpu_names.hpp"

namespace vksi {
namespace {

bool lies_in(const CaseId& name, const CaseId& scope) {
    if (is_single_case(scope)) return name == scope;
    return (!scope.kind || scope.kind == name.kind) && (!scope.mode || scope.mode == name.mode);
}

}  // namespace

Assessment assess(Report report, const std::vector<ReportedFinding>& saved_findings) {
    Assessment assessment;
    assessment.report_ = std::move(report);
    const Report& measured = assessment.report_;

    assessment.findings_ = find_faults(measured);
    keep_saved_findings(measured, saved_findings, assessment.findings_);
    const Attributor attributor(measured);
    for (const Finding& finding : assessment.findings_)
        assessment.attributions_.push_back(attributor.attribute(finding));
    assessment.causes_ = number_causes(assessment.findings_, assessment.attributions_);

    std::vector<CaseResult> of_cases = make_results(measured, assessment.findings_);
    assessment.results_ = find_gaps(measured, of_cases);
    std::ranges::move(of_cases, std::back_inserter(assessment.results_));
    assessment.index_results();

    for (const Device& device : measured.devices) {
        assessment.verdicts_.emplace(device.index, decide_verdict(assessment, device));
    }
    assessment.summary_ = summarize(assessment);
    return assessment;
}

void Assessment::index_results() {
    const std::vector<std::string> names = gpu_names(report_);
    for (size_t i = 0; i < names.size(); ++i) gpu_names_.emplace(report_.devices[i].index, names[i]);

    // The results of one case stand together.
    for (size_t i = 0; i < results_.size(); ++i) {
        const CaseResult& result = results_[i];
        if (result.gap != Gap::none) continue;
        Range& range = ranges_.try_emplace({result.device, result.name}, Range{i, 0}).first->second;
        ++range.count;
    }
}

std::span<const CaseResult> Assessment::results_of(std::optional<uint32_t> device, const CaseId& name) const {
    const auto found = ranges_.find({device, name});
    if (found != ranges_.end()) return std::span(results_).subspan(found->second.first, found->second.count);
    if (name.variant != CaseKind::plain) return {};
    // Without the extension, the cell that has no method and no gravity is the plain swapchain.
    const std::span<const CaseResult> cell = results_of(device, with_variant(name, CaseKind::matrix));
    if (cell.empty() || !cell.front().is_plain) return {};
    return cell;
}

const CaseResult* Assessment::result_of(std::optional<uint32_t> device, const CaseId& name) const {
    const std::span<const CaseResult> results = results_of(device, name);
    return results.empty() ? nullptr : &results.front();
}

std::vector<const CaseResult*> Assessment::cases_in(uint32_t device, const CaseId& scope) const {
    // A name sorts before all that lies in it.
    std::vector<const CaseResult*> cases;
    for (auto entry = ranges_.lower_bound({device, scope}); entry != ranges_.end(); ++entry) {
        const auto& [its_device, name] = entry->first;
        if (its_device != device || !lies_in(name, scope)) break;
        cases.push_back(&results_[entry->second.first]);
    }
    std::ranges::sort(cases);
    return cases;
}

const std::string& Assessment::gpu_name(std::optional<uint32_t> device) const {
    static const std::string of_the_run;
    const auto found = gpu_names_.find(device);
    return found == gpu_names_.end() ? of_the_run : found->second;
}

const Device* Assessment::find_gpu(std::string_view name) const {
    for (const Device& device : report_.devices) {
        if (gpu_name(device.index) == name) return &device;
    }
    return nullptr;
}

bool Assessment::has_gap(Gap gap) const {
    // The gaps stand first.
    for (const CaseResult& result : results_) {
        if (result.gap == gap) return true;
        if (result.gap == Gap::none) break;
    }
    return false;
}

ResultRow row_of(const Assessment& assessment, const CaseResult& result) {
    ResultRow row{.gpu = assessment.gpu_name(result.device),
                  .name = to_text(result.name),
                  .status = result.status,
                  .rule = result.rule,
                  .call = result.call,
                  .detail = join(result.detail, " "),
                  .device = result.device};
    if (result.gap == Gap::named_but_unchecked) row.name = result.subject;
    return row;
}

}  // namespace vksi

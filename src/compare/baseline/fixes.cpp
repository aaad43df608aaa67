#include "compare/baseline/fixes.hpp"

#include "assess/reach.hpp"
#include "assess/rules/rules.hpp"
#include "spec/case_pattern.hpp"

namespace vksi {
namespace {

// The row's fault, as it would be found in this case of this GPU.
Fault fault_of(const BaselineRow& row, std::optional<uint32_t> device, const CaseId& name) {
    const std::vector<std::string_view> codes = split(row.detail, ' ');
    Fault fault{{device, name}, row.rule, CallId(row.call), std::string(codes.front())};
    if (contains(codes, cat("during:", Phase::picture))) fault.phase = Phase::picture;
    if (contains(codes, cat("during:", Phase::lifecycle))) fault.phase = Phase::lifecycle;
    return fault;
}

bool is_fixed_in(const Assessment& run, const std::vector<bool>& is_excused, const BaselineRow& row,
                 const Device* device, const CaseId& name) {
    const std::optional<uint32_t> index = device ? std::optional(device->index) : std::nullopt;
    if (!reached(run, device, fault_of(row, index, name))) return false;
    const std::span<const CaseResult> results = run.results_of(index, name);
    if (results.empty()) return true;
    // What a replay only simulated proves nothing, and a case that still ends badly may hide the old fault.
    if (results.front().status == CaseStatus::simulated || results.front().defect != Defect::none) return false;
    // Another validation message is another fault, and not this one made worse.
    const Rule* const rule = find_rule(row.rule);
    if (!is_pattern(row.rule) && (!rule || rule->has_any(on_validation))) return true;
    return std::ranges::none_of(results, [&](const CaseResult& result) {
        return is_failure(result) && matches(row.rule, result.rule) && !is_excused[run.position_of(result)];
    });
}

// A pattern is fixed if the run checked all that it can match, and could have found its fault somewhere in that.
bool is_pattern_fixed(const Assessment& run, const std::vector<bool>& is_excused, const BaselineRow& row) {
    const RunSettings& settings = run.report().run;
    if (!settings.filters.empty() || settings.query_only) return false;
    bool is_fixed_somewhere = false;
    for (const CaseResult& result : run.results()) {
        if (!result.device || !row.is_about(run.gpu_name(result.device), to_text(result.name))) continue;
        if (result.status == CaseStatus::unchecked || result.reason.code == ReasonCode::skipped_by_name) return false;
        if (is_failure(result) && !is_excused[run.position_of(result)]) return false;
        const Device* const device = locate(run.report(), result.device, {}).device;
        if (is_fixed_in(run, is_excused, row, device, result.name)) is_fixed_somewhere = true;
    }
    return is_fixed_somewhere;
}

}  // namespace

bool shows_fix(const Assessment& run, const std::vector<bool>& is_excused, const BaselineRow& row) {
    if (run.has_gap(Gap::partial)) return false;
    // A dump holds less than a probe, so it can mend only what another dump showed.
    const bool row_is_from_dump = row.source && row.source->report().source == Source::vulkaninfo;
    if (run.report().source == Source::vulkaninfo && !row_is_from_dump) return false;
    if (!row.exact_case) return is_pattern_fixed(run, is_excused, row);

    const Device* const device = run.find_gpu(row.gpu);
    if (!device && !row.gpu.empty()) return false;
    return is_fixed_in(run, is_excused, row, device, *row.exact_case);
}

}  // namespace vksi

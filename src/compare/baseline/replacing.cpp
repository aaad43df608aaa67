#include "compare/baseline/replacing.hpp"

namespace vksi {
namespace {

bool strikes_in(const Assessment& run, const BaselineRow& flake) {
    const Device* const device = run.find_gpu(flake.gpu);
    if (!flake.exact_case || (!device && !flake.gpu.empty())) return false;
    const std::optional<uint32_t> index = device ? std::optional(device->index) : std::nullopt;
    return std::ranges::any_of(run.results_of(index, *flake.exact_case), [&](const CaseResult& result) {
        return result.status == CaseStatus::flaky && result.rule == flake.rule;
    });
}

// Whether the run's results would say again that this case is not to be run.
bool is_skipped_in(const Assessment& run, const BaselineRow& wish) {
    const Device* const device = run.find_gpu(wish.gpu);
    return device && wish.exact_case && !run.cases_in(device->index, *wish.exact_case).empty();
}

}  // namespace

BaselineLoss find_loss_on_replacing(const Baseline& baseline, const Assessment& run) {
    BaselineLoss loss;
    const Comparison comparison = compare_results(baseline, run);
    for (const CaseResult& result : run.results()) {
        const bool is_new = is_failure(result) && !comparison.is_excused[run.position_of(result)];
        if (is_new && run.finding_of(result).severity == Severity::error) ++loss.new_errors;
    }
    for (const BaselineCase& known : comparison.cases) {
        if (known.had_run && known.fate != Fate::checked) loss.cases.push_back(known.row);
    }
    for (const BaselineRow& row : baseline.rows()) {
        if (row.status == CaseStatus::flaky && !strikes_in(run, row)) loss.flakes.push_back(&row);
        if (row.asks_to_skip() && !is_skipped_in(run, row)) loss.cases.push_back(&row);
    }
    return loss;
}

}  // namespace vksi

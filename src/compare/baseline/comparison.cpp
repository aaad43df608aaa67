#include "compare/baseline/comparison.hpp"

#include <set>

#include "assess/rules/rules.hpp"
#include "compare/baseline/excuses.hpp"
#include "compare/baseline/fixes.hpp"
#include "spec/case_pattern.hpp"
#include "spec/selection.hpp"

namespace vksi {
namespace {

// Whether a result that was skipped for this reason is still on offer, and was merely not asked for.
bool is_left_out_on_purpose(ReasonCode reason) {
    return reason == ReasonCode::not_requested || reason == ReasonCode::skipped_by_name ||
           reason == ReasonCode::not_recorded;
}

bool shows_an_offer(const BaselineRow& row) {
    if (row.status != CaseStatus::skip) return true;
    const std::optional<ReasonCode> reason = from_text<ReasonCode>(row.detail);
    return reason && is_left_out_on_purpose(*reason);
}

// Whether --gpu, or a wish to skip all its cases, is why the run has no GPU of this name.
bool leaves_out_gpu(const RunSettings& run, const std::string& gpu) {
    const auto skips_all = [&](const CasePattern& pattern) {
        return pattern.cases == "*" && matches(pattern.gpu, gpu);
    };
    if (std::ranges::any_of(run.skipped, skips_all)) return true;
    if (run.left_out_gpus && contains(*run.left_out_gpus, gpu)) return true;
    return std::ranges::any_of(run.filters, [&](const Selection& filter) {
        if (filter.gpu.empty()) return false;
        if (const std::optional<std::string> ids = gpu_ids(filter)) return split(gpu, '.').front() != *ids;
        // An index or a name might have selected this GPU if the machine still had it. Only a report that does not
        // list what it left out gets the benefit of the doubt.
        return !run.left_out_gpus.has_value();
    });
}

std::vector<GpuReplacement> find_replacements(const Baseline& baseline, const Assessment& run) {
    const RunSettings& settings = run.report().run;
    std::vector<const Device*> unknown;
    for (const Device& device : run.report().devices) {
        if (!contains(baseline.gpus(), run.gpu_name(device.index))) unknown.push_back(&device);
    }
    // If --gpu selects only strangers, as an index does once the order has changed, they stand in for those it left
    // out.
    const bool has_known_gpu = unknown.size() < run.report().devices.size();
    std::vector<GpuReplacement> replacements;
    for (const std::string& gpu : baseline.gpus()) {
        const bool is_left_out = has_known_gpu && settings.left_out_gpus && contains(*settings.left_out_gpus, gpu);
        if (run.find_gpu(gpu) || is_left_out || replacements.size() == unknown.size()) continue;
        replacements.push_back({gpu, baseline.device_of(gpu), unknown[replacements.size()]});
    }
    return replacements;
}

// Decides what became of each case of the baseline.
class FateFinder {
  public:
    FateFinder(const Assessment& run, const Comparison& so_far)
        : run_(run), settings_(run.report().run), replacements_(so_far.replacements) {
        for (const CaseResult& result : run.results()) {
            const bool is_known = so_far.is_excused[run.position_of(result)];
            if (result.rule == driver_not_loaded_rule && !is_known) unloaded_driver_ = &result;
        }
    }

    CaseFate of_case(const std::string& gpu, const CaseId& name) const {
        const Device* const device = run_.find_gpu(gpu);
        return unless_unproven(device ? on_gpu(*device, name) : without_gpu(gpu));
    }

    // A pattern has lost its cases only if no case at all matches it.
    CaseFate of_pattern(const BaselineRow& row) const {
        for (const CaseResult& result : run_.results()) {
            // If such a case is unchecked, its own result says so.
            const bool is_offered = result.status != CaseStatus::skip || is_left_out_on_purpose(result.reason.code);
            if (is_offered && row.is_about(run_.gpu_name(result.device), to_text(result.name))) return {Fate::checked};
        }
        if (!is_pattern(row.gpu) && !run_.find_gpu(row.gpu)) return unless_unproven(without_gpu(row.gpu));
        if (may_be_left_out(row)) return {Fate::left_out};
        const std::optional<Check> check = check_of_pattern(row.name);
        if (check && !settings_.makes(*check)) return {Fate::check_is_off};
        return unless_unproven({Fate::lost});
    }

  private:
    // A run that ended early, or found nothing to probe, cannot show that anything is gone.
    CaseFate unless_unproven(CaseFate found) const {
        const bool shows_losses = !run_.has_gap(Gap::partial) && !run_.has_gap(Gap::nothing_probed);
        if (found.fate != Fate::lost || shows_losses) return found;
        found.fate = Fate::unchecked;
        if (!found.why) found.why = &run_.results().front();
        return found;
    }

    CaseFate without_gpu(const std::string& gpu) const {
        if (find_by(replacements_, &GpuReplacement::missing, gpu)) return {Fate::other_gpu};
        if (leaves_out_gpu(settings_, gpu)) return {Fate::left_out};
        if (unloaded_driver_) return {Fate::unchecked, unloaded_driver_};
        return {Fate::lost};
    }

    // Whether the filters, or the kind of run, keep this case from being made.
    bool is_unselected(const CaseId& name, std::optional<SurfaceKind> host = {}) const {
        const bool is_dump = run_.report().source == Source::vulkaninfo;
        if (!selects(settings_, name, host)) return true;
        if (is_single_case(name) && (settings_.query_only || is_dump)) return true;
        // vulkaninfo asks only about windows.
        return is_dump && !facts_of(name.kind.value()).is_window;
    }

    // A filter may have dropped the very cases that the pattern was meant for. A skip counts only if it covers all.
    bool may_be_left_out(const BaselineRow& row) const {
        const auto is_its_gpu = [&](const std::string& gpu) { return matches(row.gpu, gpu); };
        if (settings_.left_out_gpus && std::ranges::any_of(*settings_.left_out_gpus, is_its_gpu)) return true;
        if (any_match(row.name, [&](const CaseId& name) { return is_unselected(name); })) return true;
        return !any_match(row.name, [&](const CaseId& name) { return !covers(settings_.skipped, row.gpu, name); });
    }

    CaseFate on_gpu(const Device& device, const CaseId& name) const {
        const CaseResult* const own = run_.result_of(device.index, name);
        if (own && was_run(*own)) return {Fate::checked};
        const Surface* const surface = locate(&device, name).surface;
        if (is_unselected(name, surface ? surface->host : std::nullopt)) return {Fate::left_out};
        if (covers(settings_.skipped, run_.gpu_name(device.index), name)) return {Fate::left_out};

        // The case itself, or else the nearest mode or surface around it, says why it was not run.
        CaseId missing_part;
        for (const CaseId& scope : scopes_of(name)) {
            const std::span<const CaseResult> results = run_.results_of(device.index, scope);
            if (!scope.kind || (!results.empty() && was_run(results.back()))) break;
            missing_part = scope;
            if (results.empty()) continue;
            const CaseResult& why = results.back();
            if (why.status == CaseStatus::unchecked) return {Fate::unchecked, &why, missing_part};
            return {is_left_out_on_purpose(why.reason.code) ? Fate::left_out : Fate::lost, &why, missing_part};
        }
        const std::optional<Check> check = check_of(name.variant);
        return {check && !settings_.makes(*check) ? Fate::check_is_off : Fate::lost, nullptr, missing_part};
    }

    const Assessment& run_;
    const RunSettings& settings_;
    const std::vector<GpuReplacement>& replacements_;
    const CaseResult* unloaded_driver_ = nullptr;  // one that the baseline does not know of, and that may hide a GPU
};

// One entry for each surface, mode and case that rows name, however many rows it has.
std::vector<BaselineCase> list_cases(const Baseline& baseline, const FateFinder& fates) {
    std::vector<BaselineCase> cases;
    std::map<std::pair<std::string, CaseId>, size_t> positions;
    for (const BaselineRow& row : baseline.rows()) {
        if (!row.exact_case || !row.exact_case->kind || row.gpu.empty() || !shows_an_offer(row)) continue;
        const auto [entry, is_new] = positions.try_emplace({row.gpu, *row.exact_case}, cases.size());
        if (is_new) cases.push_back({fates.of_case(row.gpu, *row.exact_case), row.gpu, *row.exact_case, &row});
        BaselineCase& known = cases[entry->second];
        if (row.status == CaseStatus::pass) known.had_passed = true;
        if (was_run(row.status)) known.had_run = true;
    }
    return cases;
}

BaselineCase as_passed_case(BaselineCase known) {
    known.had_passed = true;
    known.had_run = true;
    return known;
}

}  // namespace

bool Comparison::is_replacement(std::optional<uint32_t> device) const {
    return std::ranges::any_of(replacements,
                               [&](const GpuReplacement& replacement) { return replacement.now->index == device; });
}

std::vector<const BaselineCase*> Comparison::cases_with(Fate fate) const {
    std::vector<const BaselineCase*> found;
    for (const BaselineCase& known : cases) {
        if (known.fate == fate) found.push_back(&known);
    }
    return found;
}

size_t Comparison::count_left_out() const {
    return static_cast<size_t>(std::ranges::count_if(cases, [](const BaselineCase& known) {
        return known.fate == Fate::left_out && known.had_run && (is_single_case(known.name) || !known.row->exact_case);
    }));
}

Comparison compare_results(const Baseline& baseline, const Assessment& run, NewGpus new_gpus) {
    Comparison comparison;
    if (new_gpus == NewGpus::are_replacements) comparison.replacements = find_replacements(baseline, run);

    std::set<const BaselineRow*> rows_that_excuse;
    for (const CaseResult& result : run.results()) {
        std::vector<const BaselineRow*> rows;
        if (can_be_excused(result)) rows = find_excuses(baseline, run, result);
        comparison.is_excused.push_back(!rows.empty());
        rows_that_excuse.insert(rows.begin(), rows.end());
    }

    const FateFinder fates(run, comparison);
    comparison.cases = list_cases(baseline, fates);
    for (const BaselineRow& row : baseline.rows()) {
        if (!row.exact_case && row.status == CaseStatus::pass) {
            comparison.cases.push_back(as_passed_case({fates.of_pattern(row), row.gpu, CaseId{}, &row}));
        }
        const bool may_be_fixed = row.status == CaseStatus::fail && !rows_that_excuse.contains(&row);
        if (may_be_fixed && shows_fix(run, comparison.is_excused, row)) comparison.fixed.push_back(&row);
    }
    return comparison;
}

Comparison comparison_as_saved(const Assessment& run, const Conclusions& saved) {
    Comparison comparison;
    const std::vector<const ReportedFinding*> saved_findings = match_saved_findings(run.findings(), saved.findings);
    for (const CaseResult& result : run.results()) {
        const ReportedFinding* const finding =
            can_be_excused(result) ? saved_findings[result.finding.value()] : nullptr;
        comparison.is_excused.push_back(finding && finding->known);
    }
    for (const Change& change : saved.baseline_changes.value_or(std::vector<Change>{})) {
        if (!change.is_loss()) continue;
        const CaseFate lost{.fate = Fate::lost, .lost_part = change.name};
        comparison.cases.push_back(as_passed_case({lost, run.gpu_name(change.device), change.name}));
    }
    return comparison;
}

}  // namespace vksi

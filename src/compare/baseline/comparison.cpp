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
    for (const Selection& filter : run.filters) {
        if (filter.gpu.empty()) continue;
        if (const std::optional<std::string> ids = gpu_ids(filter)) {
            if (split(gpu, '.').front() != *ids) return true;
            continue;
        }
        // If a GPU's driver fails to load, its index passes to another GPU. So an index leaves out only a GPU that the
        // machine is known to have.
        const bool is_known_to_be_missing = gpu_index(filter) && run.left_out_gpus;
        if (!is_known_to_be_missing) return true;
    }
    return false;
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
    FateFinder(const Assessment& run, const std::vector<GpuReplacement>& replacements)
        : run_(run), settings_(run.report().run), replacements_(replacements) {}

    void settle(BaselineCase& known) const {
        const Device* const device = run_.find_gpu(known.gpu);
        known.fate = device ? fate_on_gpu(known, *device) : fate_without_gpu(known.gpu);
        // A run that ended early, or found nothing to probe, cannot show that anything is gone.
        const bool shows_losses = !run_.has_gap(Gap::partial) && !run_.has_gap(Gap::nothing_probed);
        if (known.fate == Fate::lost && !shows_losses) {
            known.fate = Fate::unchecked;
            if (!known.why) known.why = &run_.results().front();
        }
    }

    // A pattern has lost its cases only if no case at all matches it.
    Fate fate_of_pattern(const BaselineRow& row) const {
        for (const CaseResult& result : run_.results()) {
            const bool is_offered = result.status != CaseStatus::skip || is_left_out_on_purpose(result.reason.code);
            if (is_offered && row.is_about(run_.gpu_name(result.device), to_text(result.name))) return Fate::checked;
        }
        const std::optional<Check> check = check_of_pattern(row.name);
        if (!settings_.filters.empty() || !settings_.skipped.empty() || !makes_swapchains()) return Fate::left_out;
        if (check && !settings_.makes(*check)) return Fate::check_is_off;
        if (run_.has_gap(Gap::partial) || run_.has_gap(Gap::nothing_probed)) return Fate::unchecked;
        return find_by(replacements_, &GpuReplacement::missing, row.gpu) ? Fate::other_gpu : Fate::lost;
    }

  private:
    bool makes_swapchains() const { return !settings_.query_only && run_.report().source != Source::vulkaninfo; }

    Fate fate_without_gpu(const std::string& gpu) const {
        if (find_by(replacements_, &GpuReplacement::missing, gpu)) return Fate::other_gpu;
        return leaves_out_gpu(settings_, gpu) ? Fate::left_out : Fate::lost;
    }

    bool is_left_out(const BaselineCase& known, const Device& device) const {
        const CaseId& name = known.name;
        const Surface* const surface = locate(&device, name).surface;
        if (!selects(settings_, name, surface ? surface->host : std::nullopt)) return true;
        if (covers(settings_.skipped, known.gpu, name)) return true;
        if (is_single_case(name) && !makes_swapchains()) return true;
        // vulkaninfo asks only about windows.
        return run_.report().source == Source::vulkaninfo && !facts_of(name.kind.value()).is_window;
    }

    Fate fate_on_gpu(BaselineCase& known, const Device& device) const {
        const CaseResult* const own = run_.result_of(device.index, known.name);
        if (own && was_run(*own)) return Fate::checked;
        if (is_left_out(known, device)) return Fate::left_out;

        // The case itself, or else the nearest mode or surface around it, says why it was not run.
        for (const CaseId& scope : scopes_of(known.name)) {
            if (!scope.kind) break;
            const std::span<const CaseResult> results = run_.results_of(device.index, scope);
            if (!results.empty() && was_run(results.back())) break;
            known.lost_part = scope;
            if (results.empty()) continue;
            known.why = &results.back();
            if (known.why->status == CaseStatus::unchecked) return Fate::unchecked;
            return is_left_out_on_purpose(known.why->reason.code) ? Fate::left_out : Fate::lost;
        }
        const std::optional<Check> check = check_of(known.name.variant);
        return check && !settings_.makes(*check) ? Fate::check_is_off : Fate::lost;
    }

    const Assessment& run_;
    const RunSettings& settings_;
    const std::vector<GpuReplacement>& replacements_;
};

// One entry for each surface, mode and case that rows name, however many rows it has.
std::vector<BaselineCase> list_cases(const Baseline& baseline) {
    std::vector<BaselineCase> cases;
    std::map<std::pair<std::string, CaseId>, size_t> positions;
    for (const BaselineRow& row : baseline.rows()) {
        if (!row.exact_case || !row.exact_case->kind || row.gpu.empty() || !shows_an_offer(row)) continue;
        const auto [entry, is_new] = positions.try_emplace({row.gpu, *row.exact_case}, cases.size());
        if (is_new) cases.push_back({row.gpu, *row.exact_case, &row});
        BaselineCase& known = cases[entry->second];
        if (row.status == CaseStatus::pass) known.had_passed = true;
        if (was_run(row.status)) known.had_run = true;
    }
    return cases;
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
        return known.fate == Fate::left_out && known.had_run && is_single_case(known.name);
    }));
}

Comparison compare_results(const Baseline& baseline, const Assessment& run, NewGpus new_gpus) {
    Comparison comparison;
    if (new_gpus == NewGpus::are_replacements) comparison.replacements = find_replacements(baseline, run);

    std::set<const BaselineRow*> rows_that_excuse;
    for (const CaseResult& result : run.results()) {
        std::vector<const BaselineRow*> rows;
        if (is_failure(result)) rows = find_excuses(baseline, run, result);
        comparison.is_excused.push_back(!rows.empty());
        rows_that_excuse.insert(rows.begin(), rows.end());
    }

    const FateFinder finder(run, comparison.replacements);
    comparison.cases = list_cases(baseline);
    for (BaselineCase& known : comparison.cases) finder.settle(known);

    for (const BaselineRow& row : baseline.rows()) {
        if (!row.exact_case && row.status == CaseStatus::pass) {
            comparison.cases.push_back({row.gpu, {}, &row, true, true, finder.fate_of_pattern(row)});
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
        const ReportedFinding* const finding = is_failure(result) ? saved_findings[result.finding.value()] : nullptr;
        comparison.is_excused.push_back(finding && finding->known);
    }
    // A regression that stands for no finding is something that was lost.
    for (const Change& change : saved.baseline_changes.value_or(std::vector<Change>{})) {
        if (change.kind != ChangeKind::regression || change.severity) continue;
        comparison.cases.push_back({.gpu = run.gpu_name(change.device),
                                    .name = change.name,
                                    .had_passed = true,
                                    .had_run = true,
                                    .fate = Fate::lost,
                                    .lost_part = change.name});
    }
    return comparison;
}

}  // namespace vksi

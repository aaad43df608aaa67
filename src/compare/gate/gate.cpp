#include "compare/gate/gate.hpp"

#include <set>

#include "assess/rules/rules.hpp"
#include "compare/baseline/excuses.hpp"

namespace vksi {
namespace {

// Whether its rule gives errors, and one of these doubts made it a warning.
bool was_lowered_by(const Finding& finding, std::initializer_list<Doubt> doubts) {
    const Rule* const rule = find_rule(finding.rule);
    return rule && rule->severity == Severity::error && contains(doubts, finding.doubt);
}

// Whether it is a warning only because this run could not show who is at fault. Another run could.
bool may_be_an_error(const Finding& finding) {
    using enum Doubt;
    const bool layer_refused_the_call = finding.ending && finding.ending->error == Result::validation_failed;
    return layer_refused_the_call ||
           was_lowered_by(finding, {validation_objected, outside_driver_call, killed, protocol_error});
}

// Whether the machine, a signal from outside or our own call may be behind it, so that it does not show that its rule's
// fault is there.
bool may_be_an_accident(const Finding& finding) {
    if (finding.doubt != Doubt::none && says_nothing_of_driver(finding)) return true;
    return was_lowered_by(finding, {Doubt::validation_objected, Doubt::killed});
}

GateCode code_of_gap(Gap gap) {
    switch (gap) {
        case Gap::partial: return GateCode::partial;
        case Gap::nothing_probed: return GateCode::nothing_probed;
        case Gap::nothing_selected: return GateCode::nothing_selected;
        case Gap::no_swapchain_tried: return GateCode::no_swapchain_tried;
        case Gap::none:
        case Gap::named_but_unchecked:
        case Gap::no_picture:
        case Gap::no_thorough_case:
        case Gap::no_scenario:
        case Gap::not_validated:
        case Gap::layer_not_loaded: break;
    }
    return GateCode::request_unchecked;
}

// Whether a fault of the run is why it is unchecked, as opposed to the desktop or the machine.
bool follows_from_a_fault(const CaseResult& result) { return is_blocked_by_a_fault(result) || was_given_up(result); }

class GateKeeper {
  public:
    GateKeeper(const Assessment& run, const GateSettings& settings, const Comparison* comparison)
        : run_(run), settings_(settings), comparison_(comparison), decision_{settings} {}

    GateDecision decide() && {
        settle_standings();

        object_to_failures();
        object_to_losses_and_fixes();

        object_to_gaps();
        object_to_other_gpus();
        object_to_disturbances();
        object_to(GateCode::in_doubt, results_that_stand(Standing::in_doubt));
        object_to_unchecked_rules();
        // Beside another objection, this one would only tell of its consequences.
        if (decision_.objections.empty()) object_to_hidden_cases();

        decision_.status = status_for(mapped(decision_.objections, &Objection::code));
        return std::move(decision_);
    }

  private:
    using Results = std::vector<const CaseResult*>;

    // The standing of each result.

    void settle_standings() {
        if (comparison_) note_what_the_baseline_says();
        for (const CaseResult& result : run_.results()) decision_.standings.push_back(standing_of(result));
    }

    void note_what_the_baseline_says() {
        std::set<std::pair<std::string, CaseId>> passed;
        for (const BaselineCase& known : comparison_->cases) {
            if (known.had_passed) passed.emplace(known.gpu, known.name);
        }
        for (const CaseResult& result : run_.results()) {
            if (!owns_finding(result) || !is_excused(result)) continue;
            known_findings_.insert(*result.finding);
            const bool overrides_a_pass = passed.contains({run_.gpu_name(result.device), result.name});
            if (overrides_a_pass && result.status == CaseStatus::fail) accepted_findings_.insert(*result.finding);
        }
        for (const BaselineCase* known : comparison_->cases_with(Fate::unchecked)) {
            if (!known->why) continue;
            if (known->had_passed) hides_what_passed_.insert(known->why);
            if (known->had_run)
                findings_that_cost_cases_.insert(known->why->hidden_by.begin(), known->why->hidden_by.end());
        }
    }

    bool is_excused(const CaseResult& result) const {
        return comparison_ && comparison_->is_excused[run_.position_of(result)];
    }

    Standing standing_of(const CaseResult& result) const {
        if (is_failure(result)) return standing_of_failure(result);
        if (result.status != CaseStatus::unchecked) return Standing::in_order;
        if (is_excused(result)) return Standing::known;
        // A lost display and a driver that did not load have findings, which fail only a gate that names their rules.
        if (is_named_by(settings_, run_, result) && !may_be_an_accident(run_.finding_of(result))) {
            return Standing::fails_gate;
        }
        return is_hidden_as_expected(result) ? Standing::known : Standing::unchecked;
    }

    // A known fault excuses what it keeps from being checked. But if a case passed beside that fault, then the fault
    // now does more harm, unless somebody has accepted it since by adding its row.
    bool is_hidden_as_expected(const CaseResult& unchecked) const {
        const std::set<size_t>& excusing =
            hides_what_passed_.contains(&unchecked) ? accepted_findings_ : known_findings_;
        const auto is_excusing = [&](size_t finding) { return excusing.contains(finding); };
        return !unchecked.hidden_by.empty() && std::ranges::all_of(unchecked.hidden_by, is_excusing);
    }

    Standing standing_of_failure(const CaseResult& result) const {
        if (is_excused(result)) return Standing::known;
        if (comparison_ && comparison_->is_replacement(result.device)) return Standing::not_compared;
        const Standing by_level = standing_by_level(result);
        if (by_level == Standing::fails_gate || !is_named_by(settings_, run_, result)) return by_level;
        return may_be_an_accident(run_.finding_of(result)) ? Standing::in_doubt : Standing::fails_gate;
    }

    // What --fail-on error or warning makes of a failure, whichever rules are named.
    Standing standing_by_level(const CaseResult& result) const {
        if (!settings_.fail_on) return Standing::tolerated;
        const Finding& finding = run_.finding_of(result);
        if (finding.severity >= *settings_.fail_on) return Standing::fails_gate;
        if (may_be_an_error(finding)) return Standing::in_doubt;
        // A new warning that hides cases which the baseline checked has taken them away, as a lost case is.
        return findings_that_cost_cases_.contains(*result.finding) ? Standing::fails_gate : Standing::tolerated;
    }

    Results results_that_stand(Standing standing) const {
        Results found;
        for (const CaseResult& result : run_.results()) {
            if (decision_.standings[run_.position_of(result)] == standing) found.push_back(&result);
        }
        return found;
    }

    void object_to(GateCode code, Results results) {
        if (!results.empty()) decision_.objections.push_back({code, std::move(results)});
    }

    // What makes the gate fail.

    void object_to_failures() {
        object_to(comparison_ ? GateCode::regression : GateCode::finding, results_that_stand(Standing::fails_gate));
    }

    void object_to_losses_and_fixes() {
        if (!comparison_) return;
        const auto had_passed = [](const BaselineCase* known) { return known->had_passed; };
        const std::vector<const BaselineCase*> lost = filtered(comparison_->cases_with(Fate::lost), had_passed);
        if (!lost.empty()) decision_.objections.push_back({.code = GateCode::regression, .cases = lost});
        // A dump holds less than the probe that a row may come from.
        const bool counts_fixes = settings_.fail_on_fix && run_.report().source != Source::vulkaninfo;
        if (counts_fixes && !comparison_->fixed.empty()) decision_.objections.push_back({GateCode::fix});
    }

    // What leaves it without a verdict.

    void object_to_gaps() {
        for (const CaseResult& result : run_.results()) {
            if (result.gap == Gap::none || !matters_to_gate(result)) continue;
            const GateCode code = code_of_gap(result.gap);
            object_to(code, {&result});
            // After the widest gap, the others would only repeat it.
            if (code != GateCode::request_unchecked) return;
        }
        if (!comparison_) return;
        const auto had_run = [](const BaselineCase* known) { return known->had_run; };
        const std::vector<const BaselineCase*> not_made =
            filtered(comparison_->cases_with(Fate::check_is_off), had_run);
        if (!not_made.empty()) decision_.objections.push_back({.code = GateCode::request_unchecked, .cases = not_made});
    }

    // A gate that names only rules on the queries does not need any swapchain.
    bool matters_to_gate(const CaseResult& gap) const {
        if (needs_swapchains(settings_)) return true;
        switch (gap.gap) {
            case Gap::no_swapchain_tried:
            case Gap::no_picture:
            case Gap::no_thorough_case:
            case Gap::no_scenario: return false;
            case Gap::named_but_unchecked:
                return !follows_from_a_fault(gap) && gap.reason.code != ReasonCode::not_requested;
            default: return true;
        }
    }

    void object_to_other_gpus() {
        if (comparison_ && !comparison_->replacements.empty()) decision_.objections.push_back({GateCode::other_gpu});
    }

    Results unchecked_cases() const {
        return filtered(results_that_stand(Standing::unchecked),
                        [](const CaseResult* result) { return result->gap == Gap::none; });
    }

    void object_to_disturbances() {
        Results disturbed = unchecked_cases();
        std::erase_if(disturbed, [&](const CaseResult* result) {
            // That a report is partial has been said.
            const bool was_not_reached = run_.has_gap(Gap::partial) && !result->finding;
            return follows_from_a_fault(*result) || was_not_reached;
        });
        object_to(GateCode::disturbed, disturbed);
    }

    void object_to_unchecked_rules() {
        std::vector<bool> is_known;
        for (const Standing standing : decision_.standings) is_known.push_back(standing == Standing::known);
        for (const RuleObstacle& obstacle : find_unchecked_rules(settings_, run_, is_known)) {
            const GateCode code = obstacle.results.empty() ? GateCode::request_unchecked : GateCode::hidden;
            decision_.objections.push_back({.code = code, .obstacle = obstacle});
        }
    }

    void object_to_hidden_cases() {
        // Named rules have their own test of which hidden cases matter.
        if (!settings_.fail_on) return;
        object_to(GateCode::hidden,
                  filtered(unchecked_cases(), [](const CaseResult* result) { return follows_from_a_fault(*result); }));
    }

    const Assessment& run_;
    const GateSettings& settings_;
    const Comparison* comparison_;
    GateDecision decision_;
    // Positions in the run's findings.
    std::set<size_t> known_findings_;
    std::set<size_t> accepted_findings_;  // the known ones in a case that the baseline also has as passing
    std::set<size_t> findings_that_cost_cases_;
    std::set<const CaseResult*> hides_what_passed_;  // unchecked results, of or around a case that passed
};

// A skip tells a baseline that the part is no longer expected.
ResultRow row_that_gives_up(const BaselineCase& lost) {
    std::string name = to_text(lost.lost_part);
    if (name.empty()) name = lost.row && !lost.row->exact_case ? lost.row->name : "*";
    return {.gpu = lost.gpu, .name = name, .status = CaseStatus::skip};
}

}  // namespace

GateDecision decide_gate(const Assessment& run, const GateSettings& settings, const Comparison* comparison) {
    return GateKeeper(run, settings, comparison).decide();
}

bool is_a_failure(GateCode code) {
    return code == GateCode::finding || code == GateCode::regression || code == GateCode::fix;
}

GateStatus status_for(const std::vector<GateCode>& codes) {
    if (std::ranges::any_of(codes, is_a_failure)) return GateStatus::fail;
    return codes.empty() ? GateStatus::pass : GateStatus::inconclusive;
}

std::vector<ResultRow> rows_that_would_accept(const Assessment& run, const GateDecision& gate) {
    std::vector<ResultRow> rows;
    std::set<std::pair<std::string, std::string>> given_up;
    for (const Objection& objection : gate.objections) {
        const bool is_regression = objection.code == GateCode::regression;
        for (const CaseResult* result : objection.results) {
            if (is_regression ? can_be_excused(*result) : result->rule == driver_not_loaded_rule) {
                rows.push_back(row_of(run, *result));
            }
        }
        if (!is_regression) continue;
        for (const BaselineCase* lost : objection.cases) {
            const ResultRow row = row_that_gives_up(*lost);
            if (given_up.emplace(row.gpu, row.name).second) rows.push_back(row);
        }
    }
    return rows;
}

}  // namespace vksi

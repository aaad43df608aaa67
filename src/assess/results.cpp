#include "assess/results.hpp"

#include "assess/last_try.hpp"
#include "assess/rules/rules.hpp"
#include "report/attempt.hpp"
#include "spec/selection.hpp"

namespace vksi {
namespace {

// Keeps a file's or a layer's own text from becoming anything but one code, in a CSV or in a spreadsheet's formula.
std::string as_code(std::string text) {
    for (char& letter : text) {
        if (!is_made_of({&letter, 1}, "-./:=")) letter = '_';
    }
    if (text.starts_with('-') || text.starts_with('=')) text.front() = '_';
    return text;
}

// The rule's own codes, and then those with a colon, which say under what circumstances the fault was seen.
std::vector<std::string> detail_of(const Finding& finding) {
    std::vector<std::string> codes = finding.detail;
    const bool is_in_a_check = finding.phase == Phase::picture || finding.phase == Phase::lifecycle;
    if (is_in_a_check && !is_single_case(finding.name)) codes.push_back(cat("during:", finding.phase));
    if (finding.doubt != Doubt::none) codes.push_back(cat("doubt:", finding.doubt));
    if (finding.origin == Origin::layer) {
        for (const std::string& layer : sorted_set(finding.layers)) codes.push_back("layer:" + layer);
    }
    std::erase(codes, "");
    return mapped(codes, as_code);
}

CaseStatus status_of(const Finding& finding) {
    if (says_nothing_of_driver(finding)) return CaseStatus::unchecked;
    return finding.intermittent ? CaseStatus::flaky : CaseStatus::fail;
}

// Returns no reason if the finding counts against the driver or a layer.
Reason why_unchecked(const Finding& finding) {
    if (!says_nothing_of_driver(finding)) return {};
    const bool is_of_display =
        has_trait(finding, of_machine) ? finding.rule != driver_not_loaded_rule : finding.doubt == Doubt::display_lost;
    return {is_of_display ? ReasonCode::display_lost : ReasonCode::machine_in_doubt, finding.statement};
}

// Whether the fault can keep other cases from being checked.
bool may_hide_cases(const Finding& finding) {
    if (finding.ending) return true;
    return has_trait(finding, hides_answer) && !finding.call.is_teardown();
}

// Whether a fault that makes one of these cases wait is likely to make the other wait too.
bool are_neighbours(const CaseId& a, const CaseId& b) {
    if (a.kind != b.kind || !is_single_case(a) || !is_single_case(b)) return false;
    if (is_scenario(a.variant) || is_scenario(b.variant)) return a.variant == b.variant;
    if (a.variant == CaseKind::listed || b.variant == CaseKind::listed) return a.variant == b.variant;
    return a.combination->scaling == b.combination->scaling;
}

// The case itself, and then all that must work before it can be checked, from the nearest on.
std::vector<CaseId> what_it_depends_on(const CaseId& name) {
    if (!is_single_case(name)) return scopes_of(name);
    std::vector<CaseId> places{name};
    // An unscaled scenario uses no scaling struct, and so no cell.
    if (name.variant == CaseKind::picture || name.combination != Combination{}) {
        places.push_back(with_variant(name, CaseKind::matrix));
    }
    // A cell that is rejected beside the plain swapchain has no finding of its own.
    places.push_back(plain_case_of(name));
    append(places, scopes_of({name.kind, name.mode}));
    return places;
}

class ResultMaker {
  public:
    ResultMaker(const Report& report, const std::vector<Finding>& findings) : report_(report), findings_(findings) {
        for (size_t i = 0; i < findings.size(); ++i) {
            const Finding& finding = findings[i];
            // A finding may name a GPU that never got as far as being listed.
            const bool has_gpu = locate(report, finding.device, {}).device != nullptr;
            findings_by_case_[{has_gpu ? finding.device : std::nullopt, case_at(finding)}].push_back(i);
            if (has_trait(finding, costs_a_wait)) waits_.push_back(i);
        }
        unreported_ = findings_by_case_;
    }

    std::vector<CaseResult> make() && {
        add_findings_without_a_case(std::nullopt);
        for (const Device& device : report_.devices) {
            for (const Surface& surface : device.surfaces) add_surface(device, surface);
            add_findings_without_a_case(device.index);
        }
        return std::move(results_);
    }

  private:
    using CaseKey = std::pair<std::optional<uint32_t>, CaseId>;
    using Positions = std::vector<size_t>;

    void add_surface(const Device& device, const Surface& surface) {
        add_case({&device, &surface}, {surface.kind}, result_of_surface(report_, surface));
        for (const Mode& mode : surface.present_modes) {
            add_case({&device, &surface, &mode}, {surface.kind, mode.mode}, result_of_mode(mode));
            for (const Attempt* attempt : all_attempts(mode)) add_attempt({&device, &surface, &mode, attempt});
        }
        add_modes_without_an_answer(device, surface);
    }

    // A dump or a replay may list a mode of which it says nothing more.
    void add_modes_without_an_answer(const Device& device, const Surface& surface) {
        if (report_.source == Source::probe || !surface.listed_modes) return;
        std::vector<PresentMode> added = mapped(surface.present_modes, &Mode::mode);
        for (const PresentMode mode : *surface.listed_modes) {
            const CaseId name{surface.kind, mode};
            if (contains(added, mode) || !selects(report_.run, name, surface.host)) continue;
            added.push_back(mode);
            add_case({&device, &surface}, name, {.status = CaseStatus::skip, .reason = {ReasonCode::not_recorded}});
        }
    }

    void add_attempt(const Located& here) {
        const CaseId name = case_of(here);
        CaseResult last_try = result_of_attempt(*here.attempt);
        last_try.is_plain = is_plain(*here.mode, *here.attempt);
        add_case(here, name, last_try);
        if (!here.attempt->picture || name.variant != CaseKind::matrix) return;
        add_case(here, with_variant(name, CaseKind::picture), result_of_picture(report_, here));
    }

    // `last_try` says what the measurement shows by itself, before any rule.
    void add_case(const Located& here, const CaseId& name, CaseResult last_try) {
        last_try.device = here.device->index;
        last_try.name = name;
        last_try.is_only_beside = runs_only_beside_a_named_case(report_.run, here, name);

        const size_t first = results_.size();
        add_findings(last_try);
        const bool has_findings = results_.size() > first;
        if (!was_run(last_try)) {
            add_not_run(last_try);
        } else if (last_try.defect != Defect::none && !explains_defect(first)) {
            add_rejection_beside_plain(last_try);
        } else if (!has_findings) {
            results_.push_back(last_try);
        }
        put_gravest_first(first);
    }

    void add_findings(const CaseResult& last_try) {
        const auto found = unreported_.find({last_try.device, last_try.name});
        if (found == unreported_.end()) return;
        for (const size_t position : found->second) {
            const Finding& finding = findings_[position];
            CaseResult& result = results_.emplace_back(last_try);
            result.status = status_of(finding);
            result.rule = as_code(finding.rule);
            result.call = as_code(code_of(finding.call));
            result.detail = detail_of(finding);
            result.finding = position;
            result.reason = why_unchecked(finding);
        }
        unreported_.erase(found);
    }

    // These are of a whole GPU or run, or of a part that the report lacks.
    void add_findings_without_a_case(std::optional<uint32_t> device) {
        while (true) {
            const auto next = unreported_.lower_bound({device, CaseId{}});
            if (next == unreported_.end() || next->first.first != device) return;
            const size_t first = results_.size();
            add_findings({.device = device, .name = next->first.second});
            put_gravest_first(first);
        }
    }

    // Whether one of the results from `first` on says why the case's last try went wrong.
    bool explains_defect(size_t first) const {
        return std::ranges::any_of(std::span(results_).subspan(first), [&](const CaseResult& result) {
            return findings_[result.finding.value()].ending || result.name.variant == CaseKind::picture;
        });
    }

    // Where even the plain swapchain fails, no rule blames a rejection on the case's own parameters.
    void add_rejection_beside_plain(CaseResult result) {
        const Positions of_plain = hiding_findings_at(result.device, plain_case_of(result.name));
        if (of_plain.empty()) {
            result.status = CaseStatus::unchecked;
            result.reason = {ReasonCode::other, "no rule can judge how it ended"};
            add_not_run(result);
            return;
        }
        const Finding& finding = findings_[of_plain.front()];
        Finding as_its_own = finding;
        as_its_own.detail = {result.ending->error ? to_text(*result.ending->error) : ""};
        result.status = status_of(finding);
        result.rule = plain_swapchain_rejected_rule;
        result.call = as_code(code_of(result.last_call));
        result.detail = detail_of(as_its_own);
        result.finding = of_plain.front();
        result.follows_plain = true;
        result.reason = why_unchecked(finding);
        results_.push_back(result);
    }

    void add_not_run(CaseResult result) {
        // A skip that the user asked for has no detail, just like the row that people write to ask for one.
        if (result.reason.code != ReasonCode::skipped_by_name) result.detail = {to_text(result.reason.code)};
        if (result.status == CaseStatus::unchecked && is_blocked_by_a_fault(result)) {
            result.hidden_by = find_what_hides(result);
        }
        if (result.reason.code == ReasonCode::too_many_timeouts) name_neighbours_wait(result);
        results_.push_back(result);
    }

    Positions hiding_findings_at(std::optional<uint32_t> device, const CaseId& name) const {
        CaseId own_name = name;
        const Located here = locate(report_, device, name);
        if (name.variant == CaseKind::plain && here.attempt) own_name = case_of(here);
        const auto found = findings_by_case_.find({device, own_name});
        if (found == findings_by_case_.end()) return {};
        return filtered(found->second, [&](size_t position) { return may_hide_cases(findings_[position]); });
    }

    // Looks outwards from the case, and returns the faults of the first place that has any.
    Positions find_what_hides(const CaseResult& result) const {
        const CaseId& name = result.name;
        for (const CaseId& place : what_it_depends_on(name)) {
            Positions found = hiding_findings_at(result.device, place);
            if (!found.empty()) return found;
        }
        // A failed call can also end a whole surface from within another of its cases, or before any GPU is known.
        Positions found;
        for (size_t i = 0; i < findings_.size(); ++i) {
            const Finding& finding = findings_[i];
            const bool is_near = !finding.device || (finding.device == result.device && finding.name.kind == name.kind);
            if (is_near && !finding.ending && may_hide_cases(finding)) found.push_back(i);
        }
        return found;
    }

    void name_neighbours_wait(CaseResult& result) const {
        for (const size_t position : waits_) {
            const Finding& finding = findings_[position];
            if (finding.device != result.device || !are_neighbours(finding.name, result.name)) continue;
            if ((finding.phase == Phase::picture) != (result.name.variant == CaseKind::picture)) continue;
            result.rule = finding.rule;
            result.call = as_code(code_of(finding.call));
            return;
        }
    }

    void put_gravest_first(size_t first) {
        const auto rank = [&](const CaseResult& result) {
            const bool is_about_ending = result.finding && findings_[*result.finding].ending;
            const bool is_error = result.finding && findings_[*result.finding].severity == Severity::error;
            return std::tuple(result.status != CaseStatus::fail, result.status != CaseStatus::flaky, !is_about_ending,
                              !is_error);
        };
        std::ranges::stable_sort(std::span(results_).subspan(first), {}, rank);
    }

    const Report& report_;
    const std::vector<Finding>& findings_;
    std::map<CaseKey, Positions> findings_by_case_;
    std::map<CaseKey, Positions> unreported_;  // those of them that have no result yet
    Positions waits_;                          // the findings that cost the probe a long wait
    std::vector<CaseResult> results_;
};

}  // namespace

std::vector<CaseResult> make_results(const Report& report, const std::vector<Finding>& findings) {
    return ResultMaker(report, findings).make();
}

}  // namespace vksi

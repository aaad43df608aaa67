#include "compare/diff/result_differences.hpp"

#include <set>

#include "assess/reach.hpp"
#include "assess/rules/rules.hpp"

namespace vksi {
namespace {

// Whether two pictures would be described in the same words.
bool looks_alike(const PictureSeen& a, const PictureSeen& b) {
    if (a.verdict != b.verdict) return false;
    if (a.verdict == PictureVerdict::match) return true;
    if (a.verdict == PictureVerdict::observed && a.after_resize != b.after_resize) return false;
    return a.placement == b.placement;
}

// The subject under which the last tries of a case differ, if both runs tried it and they do.
std::optional<Subject> compare_last_tries(const CaseResult& before, const CaseResult& after) {
    if (before.picture && after.picture) {
        return looks_alike(*before.picture, *after.picture) ? std::nullopt : std::optional(Subject::picture);
    }
    if (!before.ending || !after.ending || *before.ending == *after.ending) return std::nullopt;
    if (before.ending->outcome == Outcome::skipped || after.ending->outcome == Outcome::skipped) return std::nullopt;
    // Too few images are better told by their finding.
    if (before.ending->outcome == Outcome::created && after.ending->outcome == Outcome::created) return std::nullopt;
    return Subject::outcome;
}

class ResultDiffer {
  public:
    ResultDiffer(const Baseline& baseline, const Assessment& run, const Comparison& comparison)
        : baseline_(baseline), run_(run), comparison_(comparison) {}

    std::vector<Difference> find() && {
        add_losses();
        for (const CaseResult& result : run_.results()) {
            const bool is_new_failure = is_failure(result) && !comparison_.is_excused[run_.position_of(result)];
            if (is_new_failure && !comparison_.is_replacement(result.device)) add_new_failure(result);
        }
        for (const BaselineRow* row : comparison_.fixed) add_fix(*row);
        add_other_endings();
        add_unchecked_cases();
        return std::move(differences_);
    }

  private:
    using CaseKey = std::pair<std::string, CaseId>;

    Difference& add(ChangeKind kind, Subject subject, const std::string& gpu, const CaseId& name) {
        return differences_.emplace_back(Difference{kind, subject, gpu, name});
    }

    // The subject for a case whose last try has changed. Each case gets only one such difference.
    std::optional<Subject> take_last_try(const CaseKey& key, const BaselineRow* before, const CaseResult* after) {
        if (!before || !before->result || !after || told_last_tries_.contains(key)) return std::nullopt;
        const std::optional<Subject> subject = compare_last_tries(*before->result, *after);
        if (subject) told_last_tries_.insert(key);
        return subject;
    }

    // One for each GPU, surface, mode or case that is gone, however many rows lay in it.
    void add_losses() {
        std::map<CaseKey, size_t> positions;
        for (const BaselineCase* lost : comparison_.cases_with(Fate::lost)) {
            // The queried values already tell of a cell that was only advertised.
            if (is_single_case(lost->lost_part) && !lost->had_run) continue;
            const auto [entry, is_new] = positions.try_emplace({lost->gpu, lost->lost_part}, differences_.size());
            if (is_new) {
                Difference& loss = add(ChangeKind::changed, Subject::part, lost->gpu, lost->lost_part);
                loss.before = lost->row;
                loss.after = lost->why;
            }
            if (lost->had_passed) differences_[entry->second].kind = ChangeKind::regression;
        }
    }

    // Of the rows about a case, the one that best shows what a new failure there has replaced.
    const BaselineRow* find_predecessor(const std::vector<const BaselineRow*>& rows, const CaseResult& failure) const {
        for (const BaselineRow* row : rows) {
            const bool excuses_another = !is_single_case(failure.name) && has_its_like(*row, failure.device);
            if (is_failure(row->status) && row->rule == failure.rule && !excuses_another) return row;
        }
        const auto is_exact = [](const BaselineRow* row) { return row->exact_case.has_value(); };
        const auto exact = std::ranges::find_if(rows, is_exact);
        return exact != rows.end() && is_single_case(failure.name) ? *exact : nullptr;
    }

    // Whether the run has a failure that is just like the row.
    bool has_its_like(const BaselineRow& row, std::optional<uint32_t> device) const {
        if (!row.exact_case) return false;
        return std::ranges::any_of(run_.results_of(device, *row.exact_case), [&](const CaseResult& result) {
            return result.rule == row.rule && result.call == row.call && join(result.detail, " ") == row.detail &&
                   result.status == row.status;
        });
    }

    // Only a report says how far its run got. A list of known failures need not name the cases that pass.
    bool was_examined(const std::string& gpu, const Finding& finding, const BaselineRow* before) const {
        if (before && before->exact_case) return was_run(before->status);
        if (baseline_.reports().size() != 1) return true;
        const Assessment& old = *baseline_.reports().front();
        const Device* const device = baseline_.device_of(gpu);
        // To have found that the driver lacks a surface, or that it starts, is to have examined that.
        const Surface* const surface = locate(device, finding.name).surface;
        const bool was_lacking = surface && surface->reason.code == ReasonCode::not_offered;
        const bool is_of_startup = !finding.device && !finding.name.kind && !has_trait(finding, on_validation);
        if ((was_lacking || is_of_startup) && old.report().source != Source::vulkaninfo) return true;
        return reached(old, device, finding);
    }

    void add_new_failure(const CaseResult& failure) {
        const std::string& gpu = run_.gpu_name(failure.device);
        const Finding& finding = run_.finding_of(failure);
        const BaselineRow* const before = find_predecessor(baseline_.rows_about(gpu, failure.name, failure), failure);
        const bool is_about_last_try = finding.ending.has_value();
        std::optional<Subject> subject;
        if (is_about_last_try) subject = take_last_try({gpu, failure.name}, before, &failure);

        if (owns_finding(failure)) positions_of_findings_.emplace(*failure.finding, differences_.size());
        Difference& difference = add(ChangeKind::regression, subject.value_or(Subject::finding), gpu, failure.name);
        difference.before = before;
        difference.after = &failure;
        if (!was_examined(gpu, finding, before)) {
            difference.kind = ChangeKind::changed;
            difference.newly_examined = true;
        }
    }

    void add_fix(const BaselineRow& row) {
        const CaseId name = row.exact_case.value_or(CaseId{});
        const Device* const device = run_.find_gpu(row.gpu);
        const CaseResult* const after = device && row.exact_case ? run_.result_of(device->index, name) : nullptr;
        std::optional<Subject> subject;
        if (row.result && row.result->defect != Defect::none) subject = take_last_try({row.gpu, name}, &row, after);

        Difference& fix = add(ChangeKind::fix, subject.value_or(Subject::finding), row.gpu, name);
        fix.before = &row;
        if (subject) fix.after = after;
    }

    // These are neither better nor worse, as a milder failure or another unscaled picture is.
    void add_other_endings() {
        for (const BaselineCase* known : comparison_.cases_with(Fate::checked)) {
            if (!is_single_case(known->name)) continue;
            const CaseResult* const after = run_.result_of(run_.find_gpu(known->gpu)->index, known->name);
            const std::optional<Subject> subject = take_last_try({known->gpu, known->name}, known->row, after);
            if (!subject) continue;
            Difference& difference = add(ChangeKind::changed, *subject, known->gpu, known->name);
            difference.before = known->row;
            difference.after = after;
        }
    }

    // The new fault that kept a case from being checked, if one did.
    Difference* find_culprit(const CaseResult& unchecked) {
        for (const size_t finding : unchecked.hidden_by) {
            if (positions_of_findings_.contains(finding)) return &differences_[positions_of_findings_.at(finding)];
        }
        if (unchecked.reason.code != ReasonCode::too_many_timeouts) return nullptr;
        for (const auto& [position_of_finding, position] : positions_of_findings_) {
            const Finding& finding = run_.findings()[position_of_finding];
            const bool is_on_its_surface =
                finding.device == unchecked.device && finding.name.kind == unchecked.name.kind;
            if (is_on_its_surface && has_trait(finding, costs_a_wait)) return &differences_[position];
        }
        return nullptr;
    }

    // One new crash is one regression, however many cases it keeps from being checked.
    void add_unchecked_cases() {
        std::map<std::pair<std::string, const CaseResult*>, size_t> positions;
        for (const BaselineCase* known : comparison_.cases_with(Fate::unchecked)) {
            if (!known->had_run || !known->why) continue;
            Difference* difference = find_culprit(*known->why);
            if (!difference) {
                const auto [entry, is_new] = positions.try_emplace({known->gpu, known->why}, differences_.size());
                if (is_new) add_unchecked_part(*known);
                difference = &differences_[entry->second];
            }
            if (is_single_case(known->name)) ++difference->unchecked_cases;
        }
        // A part without cases of its own, as in a run with --query-only, counts as one.
        for (const auto& [key, position] : positions) {
            differences_[position].unchecked_cases = std::max(differences_[position].unchecked_cases, 1U);
        }
    }

    void add_unchecked_part(const BaselineCase& known) {
        Difference& difference = add(ChangeKind::changed, Subject::part, known.gpu, known.lost_part);
        difference.before = known.row;
        difference.after = known.why;
    }

    const Baseline& baseline_;
    const Assessment& run_;
    const Comparison& comparison_;
    std::vector<Difference> differences_;
    std::set<CaseKey> told_last_tries_;
    std::map<size_t, size_t> positions_of_findings_;  // from the run's findings to `differences_`
};

}  // namespace

std::vector<Difference> find_result_differences(const Baseline& baseline, const Assessment& run,
                                                const Comparison& comparison) {
    return ResultDiffer(baseline, run, comparison).find();
}

}  // namespace vksi

#include "analysis/compare.hpp"

#include <set>

#include "analysis/gate.hpp"
#include "analysis/origin.hpp"
#include "analysis/rules.hpp"
#include "analysis/selection.hpp"

namespace vksi {
namespace {

// What a replay only simulated proves nothing.
bool is_seen_to_work(const Attempt& attempt) {
    return (attempt.outcome == Outcome::created || attempt.outcome == Outcome::passed) && !attempt.simulated;
}

// How many parts of two names are the same, from the surface down.
int nearness(const CaseId& a, const CaseId& b) {
    if (!a.kind || a.kind != b.kind) return a.kind ? -1 : 0;
    if (!a.mode || a.mode != b.mode) return a.mode ? 1 : 2;
    return a.combination != b.combination ? 3 : a.variant != b.variant || a.listed != b.listed ? 4 : 5;
}

// Numbers the causes of changes, over all GPUs.
class CauseNumbers {
  public:
    CauseNumbers(const Report& before, const Report& after) {
        for (const Report* report : {&before, &after}) {
            for (const CauseFindings& cause : group_by_cause(*report)) {
                for (const Finding* finding : cause) of_finding_.emplace(finding, count_);
                ++count_;
            }
        }
    }
    uint32_t of(const Finding* finding) const { return of_finding_.at(finding); }
    uint32_t of(const std::string& key) {
        return of_key_.emplace(key, count_ + static_cast<uint32_t>(of_key_.size())).first->second;
    }

  private:
    uint32_t count_ = 0;
    std::map<const Finding*, uint32_t> of_finding_;
    std::map<std::string, uint32_t> of_key_;
};

// Of one GPU, or of the findings that belong to none.
class Comparison {
  public:
    Comparison(const Report& before, const Report& after, GpuPair gpus, CauseNumbers& causes)
        : before_(before),
          after_(after),
          gpus_(gpus),
          causes_(causes),
          old_(before, gpus.before),
          new_(after, gpus.after) {
        // For a GPU that one side lacks, these would be the findings of no GPU.
        if (gpus.before && !gpus.after) new_ = {};
        if (gpus.after && !gpus.before) old_ = {};
        if (gpus.before || gpus.after) compare_gpus();
        compare_findings();
        fold_consequences();
    }

    std::vector<Change> changes;
    std::set<const Finding*> excused;

  private:
    // `key` is made of codes, and equal for changes of one subject that have one cause.
    Change& add(ChangeKind kind, const CaseId& name, Change change, const std::string& key = "") {
        const Device* const device = gpus_.after ? gpus_.after : gpus_.before;
        change.kind = kind;
        change.gpu = device ? device->name : "";
        change.device = gpus_.after ? std::optional(gpus_.after->index) : std::nullopt;
        change.name = name;
        change.cause = causes_.of(cat(device ? device->index : 0, " ", kind, " ", change.subject, " ", key));
        return changes.emplace_back(std::move(change));
    }

    static Change from(std::string subject, std::string before, std::string after) {
        return {.subject = std::move(subject), .before = std::move(before), .after = std::move(after)};
    }

    // What the desktop kept from being checked says nothing against the driver; the gate has no verdict then.
    void add_unchecked(const CaseId& name, Change change, const Reason& reason, size_t cases = 1) {
        const bool lost_display = reason.code == ReasonCode::no_display &&
                                  find_by(after_.failures, &Failure::outcome, FailureKind::display_lost);
        const bool disturbed = is_disturbance(reason) || lost_display || (after_.partial && !reason);
        if (disturbed) change.unchecked_cases = static_cast<uint32_t>(cases);
        add(disturbed ? ChangeKind::changed : ChangeKind::regression, name, std::move(change),
            disturbed ? "" : to_text(reason.code));
        if (follows_from_a_fault(reason) || reason.code == ReasonCode::no_answer)
            consequences_.emplace(changes.size() - 1, cases);
    }

    void add_capabilities(const CaseId& name) {
        const bool with_queues = before_.source != Source::replay && after_.source != Source::replay;
        for (const Change& it : capability_changes(locate(gpus_.before, name), locate(gpus_.after, name), with_queues))
            add(ChangeKind::changed, name, it, cat(it.before, "\n", it.after));
    }

    void compare_gpus() {
        if (!gpus_.after) {
            // With --gpu N, this is the GPU that was meant; whichever has that index now is not.
            const bool was_meant = std::ranges::any_of(
                after_.run.filters, [&](const Selection& it) { return gpu_index(it) == gpus_.before->index; });
            const Device* const instead = was_meant ? locate(after_, gpus_.before->index, {}).device : nullptr;
            const std::string now =
                instead ? cat("gone; --gpu ", instead->index, " now means ", instead->name) : "gone";
            if (was_meant || covers(after_, *gpus_.before)) add_unchecked({}, from("GPU", "present", now), {});
            return;
        }
        if (!gpus_.before) {
            if (covers(before_, *gpus_.after)) add(ChangeKind::changed, {}, from("GPU", "absent", "present"));
            return;
        }
        const bool fell_back =
            gpus_.before->type.value_or(DeviceType::cpu) != DeviceType::cpu && gpus_.after->type == DeviceType::cpu;
        if (fell_back && !is_same_gpu(*gpus_.before, *gpus_.after))
            add(ChangeKind::regression, {}, from("GPU", gpus_.before->name, gpus_.after->name + ", a software driver"));
        add_capabilities({});
        for (const SurfaceKind kind : every<SurfaceKind>()) compare_surfaces({kind});
    }

    void compare_surfaces(const CaseId& name) {
        const Surface* const before = locate(gpus_.before, name).surface;
        const Surface* const after = locate(gpus_.after, name).surface;
        const bool was_probed = before && before->status == SurfaceStatus::probed;
        const bool is_probed = after && after->status == SurfaceStatus::probed;
        if ((!before && !covers(before_, name)) || (!after && !covers(after_, name))) return;
        if (was_probed && !is_probed) {
            add_unchecked(name,
                          from("surface", "probed", after ? cat(after->status, " (", after->reason.text, ")") : "gone"),
                          after ? after->reason : Reason{}, std::max<size_t>(attempts_in(*before).size(), 1));
        }
        if (!was_probed && is_probed)
            add(ChangeKind::changed, name, from("surface", before ? to_text(before->status) : "absent", "probed"));
        if (!was_probed || !is_probed) return;

        add_capabilities(name);
        // A mode may be listed without having been asked about.
        const auto modes_of = [](const Surface& it) {
            std::vector<PresentMode> modes = it.listed_modes.value_or(std::vector<PresentMode>{});
            for (const Mode& mode : it.present_modes) add_once(modes, mode.mode);
            return modes;
        };
        for (const PresentMode mode : modes_of(*before)) {
            const CaseId mode_name{name.kind, mode};
            const bool was_asked = locate(gpus_.before, mode_name).mode, is_asked = locate(gpus_.after, mode_name).mode;
            if (was_asked && is_asked) {
                compare_modes(mode_name);
            } else if (covers(after_, mode_name) &&
                       (was_asked || (covers(before_, mode_name) && !contains(modes_of(*after), mode)))) {
                add(ChangeKind::regression, mode_name, from("present mode", "offered", "gone"), to_text(mode));
            }
        }
        for (const PresentMode mode : modes_of(*after)) {
            const CaseId mode_name{name.kind, mode};
            if (!contains(modes_of(*before), mode) && covers(before_, mode_name) && covers(after_, mode_name))
                add(ChangeKind::changed, mode_name, from("present mode", "absent", "offered"), to_text(mode));
        }
    }

    void compare_modes(const CaseId& name) {
        const Mode& before = *locate(gpus_.before, name).mode;
        const Mode& after = *locate(gpus_.after, name).mode;
        add_capabilities(name);
        const ScalingStatus old_status = scaling_status(*gpus_.before, before),
                            new_status = scaling_status(*gpus_.after, after);
        const bool was_asked = old_status != ScalingStatus::not_queried;
        const bool is_asked = after_.source != Source::vulkaninfo || new_status != ScalingStatus::not_queried;
        const std::string offer = describe_scaling(*gpus_.after, after);
        if (!was_asked && after.scaling.methods.bits != 0) {
            add(ChangeKind::changed, name, from("scaling", "not examined", offer), "new").newly_examined = true;
        } else if (old_status != new_status && (was_asked || before_.source != Source::vulkaninfo) && is_asked) {
            add(ChangeKind::changed, name, from("scaling", describe_scaling(*gpus_.before, before), offer),
                cat(old_status, new_status));
        }
        for (const Attempt* attempt : all_attempts(before)) {
            const CaseId cell{name.kind, name.mode, attempt->combination, attempt->variant, attempt->listed};
            const Attempt* const now = find_attempt(after, *attempt);
            if (now) compare_attempts(cell, *attempt, *now);
            // Without the extension there is nothing to be thorough about, which is no loss if nothing scaled before.
            // And a cell of the matrix stands for what is advertised, but any other case only for what it checked.
            const bool is_cell = !is_thorough(cell.variant) && !is_scenario(cell.variant);
            const bool had_substance =
                is_cell || (attempt->outcome != Outcome::skipped &&
                            (is_scenario(cell.variant) || attempt->combination != Combination{}));
            if (!now && had_substance && covers(after_, cell) && is_asked)
                add_unchecked(cell, from("case", to_text(attempt->outcome), "gone"), after.scaling.reason);
        }
    }

    void compare_attempts(const CaseId& name, const Attempt& before, const Attempt& after) {
        // What is wrong with a cell that was never tried before comes with its finding.
        if (before.outcome == Outcome::skipped) return;
        const Change change =
            from("outcome", state_of(before), cat(after.simulated ? "simulated " : "", state_of(after)));
        if (after.outcome == Outcome::skipped) {
            if (creates_swapchains(after_, name)) add_unchecked(name, change, after.reason);
            return;
        }
        const Place place{std::nullopt, name, phase_of(after)};
        const bool both_created = before.outcome == Outcome::created && after.outcome == Outcome::created;
        if (!both_created && ending_of(before) != ending_of(after)) {
            const bool is_fix = is_seen_to_work(after) && !is_seen_to_work(before) && !has_own_finding(place);
            // A worse ending that has a finding becomes a regression with that, unless it is excused.
            const bool is_worse = harm_of(ending_of(after)) > harm_of(ending_of(before)) && !has_own_finding(place);
            const ChangeKind kind = is_fix ? ChangeKind::fix : is_worse ? ChangeKind::regression : ChangeKind::changed;
            add(kind, name, change, cat(before.outcome, after.outcome));
            of_case_.emplace(place, changes.size() - 1);
            if (is_worse && nothing_works(*locate(gpus_.after, name).mode)) behind_plain_.push_back(changes.size() - 1);
        }
        if (before.picture && after.picture && both_created && name.variant == CaseKind::matrix)
            compare_pictures(name, *before.picture, *after.picture);
    }

    void compare_pictures(const CaseId& name, const Picture& before, const Picture& after) {
        using enum PictureVerdict;
        if (looks_alike(before, after) || (before.verdict == unavailable && after.verdict == mismatch)) return;
        const Change change = from("picture", state_of(before), state_of(after));
        if (after.verdict == unavailable) return add_unchecked(name, change, after.reason);
        const Place place{std::nullopt, name, Phase::picture};
        const bool is_fix =
            before.verdict == mismatch && after.verdict == match && !after.simulated && !has_own_finding(place);
        add(is_fix ? ChangeKind::fix : ChangeKind::changed, name, change, cat(before.verdict, after.verdict));
        // Only a wrong picture, or a mended one, stands for a finding.
        if (is_fix || after.verdict == mismatch) of_case_.emplace(place, changes.size() - 1);
    }

    bool has_own_finding(const Place& place) const {
        return std::ranges::any_of(new_.at(place), [](const Finding* it) { return it->ending.has_value(); });
    }

    // The change that already says what an attempt's finding would, if there is one.
    Change* change_of_case(const Finding& finding) {
        const auto found = of_case_.find({std::nullopt, finding.name, finding.phase});
        return finding.ending && found != of_case_.end() ? &changes[found->second] : nullptr;
    }

    // A finding is fixed only if the new run really looked again, and found the cell in order.
    bool is_fixed(const Finding& finding) const {
        if (after_.source == Source::vulkaninfo && before_.source != Source::vulkaninfo) return false;
        if (after_.partial || finding.intermittent || !examined(after_, gpus_.after, finding)) return false;
        if (new_.find(finding)) return false;
        const Attempt* const now = locate(gpus_.after, finding.name).attempt;
        if (now && finding.phase == Phase::picture) return now->picture && !now->picture->simulated;
        return !now || is_seen_to_work(*now);
    }

    // To have found that the driver lacks a surface is to have examined it.
    bool was_examined(const Finding& finding) const {
        const Surface* const then = locate(gpus_.before, finding.name).surface;
        const bool of_startup = !finding.device && !finding.name.kind && !has_trait(finding, on_validation);
        const bool found_lacking = of_startup || (then && then->reason.code == ReasonCode::not_offered);
        return (found_lacking && before_.source != Source::vulkaninfo) || examined(before_, gpus_.before, finding);
    }

    Change& add_finding(const Finding& finding) {
        const Finding* old = old_.find(finding);
        for (const Finding* it : old_.at(finding)) old = !old && it->ending && finding.ending ? it : old;
        if (old)
            return add(ChangeKind::regression, finding.name, from(finding.rule, state_of(*old), state_of(finding)));
        if (was_examined(finding))
            return add(ChangeKind::regression, finding.name, from(finding.rule, "no finding", finding.message));
        Change& change = add(ChangeKind::changed, finding.name, from(finding.rule, "not examined", finding.message));
        change.newly_examined = true;
        return change;
    }

    void compare_findings() {
        std::set<Fault> told;
        for (const Finding* finding : new_.all) {
            if (old_.excuse(*finding)) excused.insert(finding);
            if (excused.contains(finding) || is_of_desktop(*finding) || !told.insert(*finding).second) continue;
            Change* change = change_of_case(*finding);
            if (change) change->kind = ChangeKind::regression;
            if (!change) change = &add_finding(*finding);
            if (change->severity >= finding->severity) continue;
            change->severity = finding->severity;
            change->cause = causes_.of(finding);
            if (finding->origin != Origin::driver || finding->intermittent) change->explanation = finding->explanation;
        }
        told.clear();
        for (const Finding* finding : old_.all) {
            Change* change = change_of_case(*finding);
            if (change && change->kind == ChangeKind::fix) change->cause = causes_.of(finding);
            if (change || !is_fixed(*finding) || !told.insert(*finding).second) continue;
            change = &add(ChangeKind::fix, finding->name, from(finding->rule, finding->message, "no finding"));
            change->severity = finding->severity;
            change->cause = causes_.of(finding);
        }
    }

    // The new finding that is nearest to a case, and no finding of a query that merely answers wrongly.
    Change* find_culprit(const CaseId& name, const std::vector<Change*>& culprits) const {
        const auto nearest =
            std::ranges::max_element(culprits, {}, [&](const Change* it) { return nearness(it->name, name); });
        return nearest != culprits.end() && nearness((*nearest)->name, name) >= 0 ? *nearest : nullptr;
    }

    // One new crash is one regression, however many cases it keeps from being checked.
    void fold_consequences() {
        std::set<uint32_t> blocking;
        for (const Finding* it : new_.all) {
            if (has_trait(*it, hides_answer) || it->ending) blocking.insert(causes_.of(it));
        }
        std::vector<Change*> culprits;
        for (Change& it : changes) {
            if (counts_against_baseline(it) && blocking.contains(it.cause.value())) culprits.push_back(&it);
        }
        for (const size_t index : behind_plain_) {
            if (const Change* const culprit = find_culprit(changes[index].name, culprits))
                changes[index].cause = culprit->cause;
        }
        for (const auto& [index, cases] : consequences_) {
            Change* const culprit = find_culprit(changes[index].name, culprits);
            if (culprit) culprit->unchecked_cases += static_cast<uint32_t>(cases);
            if (culprit) changes[index].cause.reset();
        }
        std::erase_if(changes, [](const Change& it) { return !it.cause; });
    }

    const Report& before_;
    const Report& after_;
    GpuPair gpus_;
    CauseNumbers& causes_;
    FindingsOfGpu old_, new_;
    // Positions in `changes`.
    std::map<Place, size_t> of_case_;
    std::map<size_t, size_t> consequences_;  // of a fault, with the number of cases
    std::vector<size_t> behind_plain_;       // cells that are rejected as their plain swapchain is
};

DiffSide describe_side(const Report& report) {
    DiffSide side{report.source, report.partial};
    for (const Device& device : report.devices) {
        const std::string driver = describe_driver(device);
        side.gpus.push_back(cat(device.name, driver.empty() ? "" : ", ", driver));
    }
    return side;
}

Diff compare(const Report& before, const Report& after, std::set<const Finding*>& excused) {
    Diff diff{.tool = this_tool(), .before = describe_side(before), .after = describe_side(after)};
    CauseNumbers causes(before, after);
    std::vector<GpuPair> pairs = pair_gpus(before, after);
    pairs.insert(pairs.begin(), GpuPair{});
    for (const GpuPair& gpus : pairs) {
        if (gpus.before && gpus.after && !is_same_gpu(*gpus.before, *gpus.after))
            diff.different_gpus.push_back({gpus.before->name, gpus.after->name});
        Comparison comparison(before, after, gpus, causes);
        append(diff.changes, comparison.changes);
        excused.merge(comparison.excused);
    }
    std::ranges::stable_sort(diff.changes, {}, [](const Change& it) { return std::pair(it.kind, !it.newly_examined); });
    std::map<uint32_t, uint32_t> in_order;
    for (Change& it : diff.changes)
        it.cause = in_order.emplace(it.cause.value(), static_cast<uint32_t>(in_order.size()) + 1).first->second;
    return diff;
}

}  // namespace

Diff make_diff(const Report& before, const Report& after) {
    std::set<const Finding*> excused;
    return compare(before, after, excused);
}

void apply_baseline(Report& report, const Report& baseline) {
    // Marks from an earlier baseline would split its causes.
    for (Finding& finding : report.findings) finding.known = false;
    std::set<const Finding*> excused;
    Diff diff = compare(baseline, report, excused);
    for (Finding& finding : report.findings) finding.known = excused.contains(&finding);
    report.baseline_changes = std::move(diff.changes);
    report.different_gpus = std::move(diff.different_gpus);
}

}  // namespace vksi

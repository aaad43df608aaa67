#include "render/words/changes.hpp"

#include <set>

#include "phrases/phrases.hpp"

namespace vksi {
namespace {

// One side of a change, in words.

std::string state_of_ending(const CaseResult& result) {
    const AttemptEnding& ending = result.ending.value();
    if (result.status == CaseStatus::simulated) return cat("simulated ", ending.outcome);
    if (ending.outcome == Outcome::rejected && ending.error) return cat("rejected (", *ending.error, ")");
    if (ending.outcome != Outcome::failed || !ending.symptom) return to_text(ending.outcome);
    if (!ending.error) return cat("failed (", *ending.symptom, ")");
    return cat("failed (", *ending.symptom, ", ", *ending.error, ")");
}

std::string state_of_picture(const PictureSeen& picture) {
    std::string state = cat(picture.simulated ? "simulated " : "", picture.verdict);
    if (picture.verdict == PictureVerdict::match) return state;
    std::string seen = picture.placement ? to_text(*picture.placement) : "nothing";
    if (picture.verdict == PictureVerdict::observed && picture.after_resize) seen += cat("; ", *picture.after_resize);
    return cat(state, " (", seen, ")");
}

// Says as much as it takes to tell two findings of one rule in one case apart.
std::string state_of_finding(const Finding& finding) {
    std::string state = finding.message;
    if (!finding.detail.empty() && !has_text(state, finding.seen)) state += cat(" (", finding.seen, ")");
    if (finding.intermittent) state += ", intermittent";
    if (finding.origin == Origin::layer) state += ", caused by a layer";
    return state;
}

// A row of a CSV has no words of its own.
std::string state_of_row(const BaselineRow& row) {
    const std::string call = row.call.empty() ? "" : "in " + row.call;
    const std::string detail = row.detail.empty() ? "" : cat("(", row.detail, ")");
    return join_present({to_text(row.status), row.rule, call, detail}, " ");
}

std::string state_of_scaling(const ScalingSupport& scaling) {
    if (scaling.status != ScalingStatus::reported) return to_text(scaling.status);
    if (scaling.gravity_x.bits == 0 && scaling.gravity_y.bits == 0) return cat("reported (", scaling.methods, ")");
    return cat("reported (", scaling.methods, "; gravity X ", scaling.gravity_x, "; gravity Y ", scaling.gravity_y,
               ")");
}

// Each of these fills in the subject and the two sides of a change.

void describe_new_finding(Change& change, const Difference& difference, const Assessment& run) {
    const Finding& finding = run.finding_of(*difference.after);
    const BaselineRow* const before = difference.before;
    change.subject = difference.after->rule;
    change.after = finding.message;
    if (difference.newly_examined) {
        change.before = "not examined";
    } else if (!before || !is_failure(before->status)) {
        const Surface* const old_surface = locate(difference.devices.before, {difference.name.kind}).surface;
        const bool was_lacking = old_surface && old_surface->status == SurfaceStatus::unavailable;
        change.before = was_lacking ? "no such surface" : "no problem";
    } else {
        change.before =
            before->result ? state_of_finding(before->source->finding_of(*before->result)) : state_of_row(*before);
        change.after = state_of_finding(finding);
    }
}

void describe_fixed_finding(Change& change, const BaselineRow& row) {
    change.subject = row.rule;
    change.before = row.result ? row.source->finding_of(*row.result).message : state_of_row(row);
    if (!row.exact_case) change.before += cat(" on ", row.gpu, ",", row.name);
    change.after = "no problem";
}

void describe_new_part(Change& change, const Difference& difference) {
    const CaseId& name = difference.name;
    const Surface* const old_surface = locate(difference.devices.before, name).surface;
    change.before = "absent";
    if (name.mode) {
        change.subject = "present mode";
        change.after = "offered";
    } else if (name.kind) {
        change.subject = "surface";
        if (old_surface) change.before = to_text(old_surface->status);
        change.after = "probed";
    } else {
        change.subject = "GPU";
        change.after = "present";
    }
}

std::string word_for_absence(const Change& change) { return change.unchecked_cases > 0 ? "not checked" : "gone"; }

void describe_missing_case(Change& change, const Difference& difference) {
    const CaseResult* const before = difference.before->result;
    const CaseResult* const why = difference.after;
    const bool is_picture = difference.name.variant == CaseKind::picture;
    change.before = state_of_row(*difference.before);
    if (before && before->picture) change.before = state_of_picture(*before->picture);
    if (before && before->ending) change.before = state_of_ending(*before);
    if (!why) {
        change.subject = "case";
        change.after = word_for_absence(change);
        return;
    }
    change.subject = is_picture ? "picture" : "outcome";
    change.after = cat(is_picture ? "unavailable" : "skipped", " (", why->reason.text, ")");
}

// The part is gone, or went unchecked.
void describe_missing_part(Change& change, const Difference& difference) {
    const CaseId& name = difference.name;
    const CaseResult* const why = difference.after;
    if (is_single_case(name)) {
        describe_missing_case(change, difference);
        return;
    }
    change.after = word_for_absence(change);
    if (name.mode) {
        change.subject = "present mode";
        change.before = "offered";
        if (why && why->reason) change.after += cat(" (", why->reason.text, ")");
    } else if (name.kind) {
        change.subject = "surface";
        change.before = "probed";
        const Surface* const surface = locate(difference.devices.after, name).surface;
        if (surface) change.after = cat(surface->status, " (", surface->reason.text, ")");
    } else if (!difference.before || difference.before->exact_case) {
        change.subject = "GPU";
        change.before = "present";
    } else {
        change.subject = "case";
        change.before = cat("pass on ", difference.before->name);
    }
}

void describe_value(Change& change, const ValueChange& value) {
    change.subject = value.before.name;
    change.before = value.was_window_size ? "the window's size" : to_text(value.before);
    change.after = value.is_window_size ? "the window's size" : to_text(value.after);
    const auto* const old_names = std::get_if<QueriedValue::Names>(&value.before.value);
    const auto* const new_names = std::get_if<QueriedValue::Names>(&value.after.value);
    if (!old_names || !new_names) return;
    change.added = filtered(*new_names, [&](const std::string& name) { return !contains(*old_names, name); });
    change.removed = filtered(*old_names, [&](const std::string& name) { return !contains(*new_names, name); });
}

void describe_sides(Change& change, const Difference& difference, const Assessment& run) {
    switch (difference.subject) {
        case Subject::finding:
            if (difference.kind == ChangeKind::fix) return describe_fixed_finding(change, *difference.before);
            return describe_new_finding(change, difference, run);
        case Subject::outcome:
            change.subject = "outcome";
            change.before = state_of_ending(*difference.before->result);
            change.after = state_of_ending(*difference.after);
            return;
        case Subject::picture:
            change.subject = "picture";
            change.before = state_of_picture(difference.before->result->picture.value());
            change.after = state_of_picture(difference.after->picture.value());
            return;
        case Subject::part:
            if (difference.before || !difference.devices.after) return describe_missing_part(change, difference);
            return describe_new_part(change, difference);
        case Subject::software_fallback:
            change.subject = "GPU";
            change.before = difference.devices.before->name;
            change.after = difference.devices.after->name + ", a software driver";
            return;
        case Subject::scaling:
            change.subject = "scaling";
            change.before = state_of_scaling(difference.old_part().mode->scaling);
            if (difference.newly_examined) change.before = "not examined";
            change.after = state_of_scaling(locate(difference.devices.after, difference.name).mode->scaling);
            return;
        case Subject::value: return describe_value(change, difference.value.value());
    }
}

// Gives a change that stands for a finding the finding's severity and, unless it is plainly the driver's, its origin.
void add_finding(Change& change, const Difference& difference, const std::vector<ReportedFinding>& findings) {
    const BaselineRow* const before = difference.before;
    if (difference.kind == ChangeKind::fix) {
        const bool is_told_as_finding = difference.subject == Subject::finding && before->result;
        if (is_told_as_finding) change.severity = before->source->finding_of(*before->result).severity;
        return;
    }
    const bool is_new = difference.kind == ChangeKind::regression || difference.newly_examined;
    if (!is_new || !difference.after || !is_failure(*difference.after)) return;
    const ReportedFinding& finding = findings[difference.after->finding.value()];
    change.severity = finding.severity;
    if (finding.origin != Origin::driver || finding.intermittent) change.explanation = finding.explanation;
}

Change describe_difference(const Difference& difference, const Assessment& run,
                           const std::vector<ReportedFinding>& findings) {
    // A change names the cell, and says by its subject that the picture is meant.
    const bool is_of_picture = difference.name.variant == CaseKind::picture;
    Change change{.kind = difference.kind,
                  .gpu = difference.gpu,
                  .name = is_of_picture ? with_variant(difference.name, CaseKind::matrix) : difference.name,
                  .newly_examined = difference.newly_examined,
                  .cause = difference.cause,
                  .unchecked_cases = difference.unchecked_cases};
    if (difference.devices.before) change.gpu = difference.devices.before->name;
    if (difference.devices.after) {
        change.gpu = difference.devices.after->name;
        change.device = difference.devices.after->index;
    }
    describe_sides(change, difference, run);
    add_finding(change, difference, findings);
    return change;
}

DiffSide describe_side(const Report& report) {
    DiffSide side{report.source, report.partial};
    for (const Device& device : report.devices)
        side.gpus.push_back(join_present({device.name, describe_driver(device)}, ", "));
    return side;
}

enum class Section { regressions, fixes, newly_examined, not_checked, capabilities };

Section section_of(const Change& change) {
    if (change.kind == ChangeKind::regression) return Section::regressions;
    if (change.kind == ChangeKind::fix) return Section::fixes;
    if (change.newly_examined) return Section::newly_examined;
    return change.unchecked_cases > 0 ? Section::not_checked : Section::capabilities;
}

Line title_of(Section section) {
    switch (section) {
        case Section::regressions: return {"Regressions", Tone::bad};
        case Section::fixes: return {"Fixes", Tone::good};
        case Section::newly_examined: return {"Newly examined", Tone::warning};
        case Section::not_checked: return {"Not checked this time", Tone::warning};
        case Section::capabilities: break;
    }
    return {"Changed capabilities"};
}

ChangeSection make_section(Section section, const std::vector<Change>& changes) {
    std::set<std::optional<uint32_t>> causes;
    for (const Change& change : changes) causes.insert(change.cause);
    ChangeSection made{title_of(section), {}};
    made.title.text += cat(" (", causes.size(), ")");

    // Lines that would read the same are printed once.
    const auto text_of = [](const Change& change) {
        return std::tuple(change.device, change.gpu, change.subject, change.before, change.after, change.explanation);
    };
    for (const std::vector<Change>& alike : group_equal(changes, text_of)) {
        ChangeGroup group{alike.front(), describe_cases(mapped(alike, &Change::name))};
        for (const Change& other : std::span(alike).subspan(1)) group.change.unchecked_cases += other.unchecked_cases;
        made.groups.push_back(group);
    }
    return made;
}

void add_side(std::vector<NamedValue>& lines, std::string_view name, const DiffSide& side) {
    if (side.source != Source::probe) lines.push_back({name, source_label(side.source)});
    if (side.partial) lines.push_back({name, "PARTIAL: the report is incomplete"});
    for (const std::string& gpu : side.gpus) lines.push_back({name, gpu});
    if (side.gpus.empty()) lines.push_back({name, "no GPU"});
}

}  // namespace

std::vector<Change> describe_differences(const std::vector<Difference>& differences, const Assessment& run,
                                         const std::vector<ReportedFinding>& findings) {
    return mapped(differences,
                  [&](const Difference& difference) { return describe_difference(difference, run, findings); });
}

Diff describe_diff(const ReportPair& pair, const Assessment& after, const AdviceStyle& style) {
    Diff diff{
        .tool = this_tool(), .before = describe_side(pair.before().report()), .after = describe_side(after.report())};
    for (const GpuPair& gpus : pair.gpus()) {
        if (const std::optional<WindowPair> windows = pair_unlike_windows(gpus))
            add_once(diff.different_surfaces, {windows->before->kind, windows->after->kind});
        if (!gpus.before || !gpus.after || is_same_gpu(*gpus.before, *gpus.after)) continue;
        diff.different_gpus.push_back({gpus.before->name, gpus.after->name});
    }
    std::vector<ReportedFinding> findings;
    for (size_t i = 0; i < after.findings().size(); ++i) findings.push_back(with_advice(after, i, style));
    diff.changes = describe_differences(pair.differences(), after, findings);
    return diff;
}

std::vector<ChangeSection> group_changes(const std::vector<Change>& changes) {
    std::map<Section, std::vector<Change>> by_section;
    for (const Change& change : changes) by_section[section_of(change)].push_back(change);
    std::vector<ChangeSection> sections;
    sections.reserve(by_section.size());
    for (const auto& [section, members] : by_section) sections.push_back(make_section(section, members));
    return sections;
}

bool counts_against_baseline(const Change& change) {
    return change.kind == ChangeKind::regression || (change.newly_examined && change.severity);
}

std::string explain_change(const Change& change) {
    if (change.unchecked_cases == 0 || !change.severity) return change.explanation;
    const std::string hidden = cat("It kept ", counted(change.unchecked_cases, "more case"), " from being checked.");
    return join_present({hidden, change.explanation}, " ");
}

std::string with_explanation(const Change& change) {
    return join_present({change.after, explain_change(change)}, ". ");
}

std::vector<NamedValue> describe_sides(const Diff& diff) {
    std::vector<NamedValue> lines;
    add_side(lines, "Old", diff.before);
    add_side(lines, "New", diff.after);
    for (const DifferentGpus& gpus : diff.different_gpus) {
        lines.push_back({"Note", cat("DIFFERENT GPUS: ", gpus.before, " is compared with ", gpus.after)});
    }
    for (const DifferentSurfaces& kinds : diff.different_surfaces) {
        lines.push_back({"Note", cat("DIFFERENT WINDOW SYSTEMS: ", kinds.before, " is compared with ", kinds.after)});
    }
    return lines;
}

std::string describe_replacement(const DifferentGpus& gpus) {
    return cat("DIFFERENT GPUS: ", gpus.after, " stands where the baseline has ", gpus.before);
}

}  // namespace vksi

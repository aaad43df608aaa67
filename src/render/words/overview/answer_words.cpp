#include "render/words/overview/answer_words.hpp"

#include "render/words/device/marks.hpp"
#include "render/words/gate_words.hpp"

namespace vksi {
namespace {

// ": stretch/min/min" or ": stretch", if a few words say which cells these are.
std::string name_cells(const std::vector<const CaseResult*>& cells) {
    std::vector<Combination> combinations;
    std::vector<Scaling> methods;
    for (const CaseResult* cell : cells) {
        add_once(combinations, cell->name.combination.value());
        add_once(methods, cell->name.combination->scaling);
    }
    if (combinations == std::vector{Combination{}}) return "";
    if (combinations.size() <= 2) return ": " + join(combinations);
    if (methods.size() == 1 && methods.front() != Scaling::none) return ": " + join(methods);
    return "";
}

// Whether the counts of a row tell of this result's defect. Any other fault is named by its rule.
bool is_counted_as_wrong_cell(const CaseResult& result) {
    if (result.defect == Defect::none || result.defect == Defect::failed_in_use) return false;
    return is_cell(result.name) || result.name.variant == CaseKind::picture;
}

std::string describe_defect(Defect defect) {
    if (defect == Defect::wrong_picture) return "with a wrong picture";
    if (defect == Defect::too_few_images) return "with too few images";
    return std::string(mark_of(defect).meaning);
}

// "1 of 40 rejected: stretch/min/min", or "40 ok".
std::vector<std::string> count_cases(const Assessment& run, const Device& device) {
    std::vector<const CaseResult*> wrong;
    CaseCounts cells;
    CaseCounts pictures;
    CaseCounts further;
    for (const CaseResult* result : run.cases_in(device.index)) {
        const CaseId& name = result->name;
        if (!is_single_case(name) || name.variant == CaseKind::plain) continue;
        if (is_counted_as_wrong_cell(*result)) wrong.push_back(result);
        if (is_cell(name)) {
            cells.add(*result);
        } else if (name.variant != CaseKind::picture) {
            further.add(*result);
        } else if (result->hidden_by.empty() && (is_scaled(name) || !result->picture)) {
            pictures.add(*result);
        }
    }

    std::vector<std::string> phrases;
    for (const auto& alike : group_equal(wrong, [](const CaseResult* result) { return result->defect; })) {
        phrases.push_back(
            cat(alike.size(), " of ", cells.all, " ", describe_defect(alike.front()->defect), name_cells(alike)));
    }
    const auto say = [&](size_t count, const std::string& phrase) {
        if (count > 0) phrases.push_back(phrase);
    };
    if (wrong.empty()) {
        say(cells.passed, cat(cells.passed, run.verdict_of(device).offers_a_method() ? " ok" : " unscaled ok"));
        say(pictures.passed, counted(pictures.passed, "picture") + " ok");
        say(further.passed, counted(further.passed, "other test case") + " ok");
    }
    const size_t simulated = cells.simulated + further.simulated;
    const size_t not_tried = cells.skipped + cells.unchecked + further.skipped + further.unchecked;
    say(simulated, cat(simulated, " simulated"));
    say(not_tried, cat(not_tried, " not tried"));
    say(pictures.unchecked, counted(pictures.unchecked, "picture") + " not checked");
    return phrases;
}

// "driver-crash (layer)". Empty if the count of the matrix's cells says it all.
std::string name_fault(const Finding& finding, const CaseResult& result) {
    // A row must not leave a layer's fault with the GPU that it names.
    if (finding.origin == Origin::layer) return finding.rule + " (layer)";
    if (const std::string origin = origin_label(finding); !origin.empty()) return cat(finding.rule, " (", origin, ")");
    if (is_counted_as_wrong_cell(result) && finding.severity == Severity::error) return "";
    return finding.rule;
}

// The results with the findings of this GPU and of the whole run.
std::vector<const CaseResult*> findings_for(const Assessment& run, const Device* device) {
    std::vector<const CaseResult*> found;
    for (const CaseResult& result : run.results()) {
        const bool is_of_other_gpu = device && result.device && result.device != device->index;
        if (owns_finding(result) && !is_of_other_gpu) found.push_back(&result);
    }
    std::ranges::sort(found, {}, &CaseResult::finding);
    return found;
}

// All that there is to say of a GPU that was only asked.
std::vector<std::string> name_offered_modes(const Device& device) {
    std::vector<PresentMode> modes;
    for (const Located& here : modes_in(device)) add_once(modes, here.mode->mode);
    if (modes.empty()) return {};
    std::ranges::sort(modes);
    return {"offers " + join(modes)};
}

std::string describe_empty_row(const Assessment& run, const Device* device) {
    const std::vector<std::string> notes = notes_of(run);
    if (!device && !notes.empty()) return notes.back();
    if (device && run.verdict_of(*device).lacks_selected_modes && !run.report().run.filters.empty()) {
        const std::vector<PresentMode>& modes = run.report().run.filters.back().present_modes;
        if (!modes.empty()) return join(modes) + " not offered";
    }
    const std::string why = explain_empty_selection(run);
    return why.empty() ? "nothing tried" : why;
}

}  // namespace

AnswerWords word_answer(const Assessment& run, const Device* device, const std::vector<size_t>& causes) {
    AnswerWords words;
    if (device) words.counts = run.report().run.query_only ? name_offered_modes(*device) : count_cases(run, *device);
    if (words.counts.empty()) words.counts = {describe_empty_row(run, device)};
    if (run.report().partial) words.counts.emplace_back("partial");

    const ScalingVerdict scaling = device ? run.verdict_of(*device).scaling : ScalingVerdict::unknown;
    if (scaling == ScalingVerdict::works) words.tone = Tone::good;
    if (scaling == ScalingVerdict::unknown || run.report().partial) words.tone = Tone::warning;
    for (const CaseResult* result : findings_for(run, device)) {
        const Finding& finding = run.finding_of(*result);
        words.tone = std::max(words.tone, finding.severity == Severity::error ? Tone::bad : Tone::warning);
        const std::string name = name_fault(finding, *result);
        if (!name.empty()) words.other_faults.emplace(causes[*result->finding], name);
    }
    return words;
}

OverviewAnswer make_answer(const Assessment& run, const Device* device, const AnswerWords& words) {
    OverviewAnswer answer{.source = run.report().source, .result = join(describe_result(words), "; ")};
    if (device) {
        const GpuVerdict& verdict = run.verdict_of(*device);
        answer.scaling = verdict.scaling;
        answer.unanswered = verdict.unanswered;
        answer.lacks_selected_modes = verdict.lacks_selected_modes;
        for (const SurfaceGroup& group : verdict.groups) answer.offered.push_back({group.kinds, group.offer});
    }
    for (const CaseResult* result : findings_for(run, device)) {
        const Finding& finding = run.finding_of(*result);
        answer.findings.push_back({finding.rule, finding.name});
    }
    return answer;
}

std::vector<std::string> describe_result(const AnswerWords& words, const std::vector<size_t>& left_out) {
    std::vector<std::string> faults;
    for (const auto& [cause, name] : words.other_faults) {
        if (!contains(left_out, cause)) add_once(faults, name);
    }
    std::vector<std::string> phrases = words.counts;
    if (!faults.empty()) phrases.push_back(join(faults));
    return phrases;
}

}  // namespace vksi

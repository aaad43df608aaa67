#include <set>

#include "analysis/gate.hpp"
#include "analysis/origin.hpp"
#include "analysis/verdict.hpp"
#include "render/overview.hpp"

namespace vksi {
namespace {

// ": stretch/min/min" or ": stretch", if a few words say which cells these are.
std::string name_cells(const std::vector<const Attempt*>& cells) {
    std::vector<Combination> combinations;
    std::vector<Scaling> methods;
    for (const Attempt* it : cells) {
        add_once(combinations, it->combination);
        add_once(methods, it->combination.scaling);
    }
    if (combinations == std::vector{Combination{}}) return "";
    if (combinations.size() <= 2) return ": " + join(combinations);
    return methods.size() == 1 && methods.front() != Scaling::none ? ": " + join(methods) : "";
}

// "1 of 40 rejected: stretch/min/min", or "40 ok".
std::vector<std::string> count_cases(const Device& device, bool offers_a_method) {
    std::vector<const Attempt*> wrong;
    size_t cells = 0, created = 0, simulated = 0, not_tried = 0, pictures = 0, further = 0, missed = 0;
    for (const Attempt* it : mapped(attempts_in(device), &Located::attempt)) {
        const bool is_cell = it->variant == CaseKind::matrix;
        cells += is_cell;
        if (it->variant == CaseKind::plain || (went_wrong(*it) && !is_cell)) continue;
        if (went_wrong(*it)) {
            wrong.push_back(it);
        } else {
            ++(it->outcome == Outcome::skipped ? not_tried : it->simulated ? simulated : is_cell ? created : further);
            pictures += has_picture(*it) && it->picture->verdict == PictureVerdict::match && !it->picture->simulated;
            missed += it->outcome == Outcome::created && misses_picture(*it);
        }
    }
    std::vector<std::string> phrases;
    for (const auto& alike : group_equal(wrong, [](const Attempt* it) { return mark_of(it).text; })) {
        const Attempt& first = *alike.front();
        const std::string_view link = lacks_images(first) ? " with " : has_wrong_picture(first) ? " with a " : " ";
        phrases.push_back(cat(alike.size(), " of ", cells, link, mark_of(&first).meaning, name_cells(alike)));
    }
    const auto say = [&](size_t count, const std::string& phrase) {
        if (count > 0) phrases.push_back(phrase);
    };
    if (wrong.empty()) {
        say(created, cat(created, offers_a_method ? " ok" : " unscaled ok"));
        say(pictures, counted(pictures, "picture") + " ok");
        say(further, counted(further, "further case") + " ok");
    }
    say(simulated, cat(simulated, " simulated"));
    say(not_tried, cat(not_tried, " not tried"));
    say(missed, counted(missed, "picture") + " not checked");
    return phrases;
}

// "driver-crash (layer)". Empty if the count of the matrix's cells says it all.
std::string name_fault(const Device* device, const Finding& finding) {
    // A row must not leave a layer's fault with the GPU that it names.
    if (finding.origin == Origin::layer) return finding.rule + " (layer)";
    if (!origin_label(finding).empty()) return cat(finding.rule, " (", origin_label(finding), ")");
    const Attempt* const cell = locate(device, finding.name).attempt;
    const bool is_counted = cell && cell->variant == CaseKind::matrix && went_wrong(*cell);
    return is_counted && finding.severity == Severity::error ? "" : finding.rule;
}

std::pair<OverviewAnswer, AnswerView> describe_answer(const Report& report, const Device* device,
                                                      const std::map<const Finding*, size_t>& cause_numbers) {
    OverviewAnswer answer{.source = report.source};
    AnswerView words;
    if (device) {
        const ScalingAnswer scaling = answer_for(report, *device);
        answer.scaling = scaling.verdict;
        answer.unanswered = scaling.unanswered;
        for (const SurfaceGroup& it : scaling.groups) answer.offered.push_back({it.kinds, it.offer});
        words.counts = count_cases(*device, scaling.offers_a_method());
    }
    if (words.counts.empty()) words.counts = {device || report.notes.empty() ? "nothing tried" : report.notes.back()};
    if (report.partial) words.counts.emplace_back("partial");
    if (answer.scaling == ScalingVerdict::works) words.tone = Tone::good;
    if (answer.scaling == ScalingVerdict::unknown || report.partial) words.tone = Tone::warning;
    for (const Finding* it : findings_for(report, device)) {
        answer.findings.push_back({it->rule, it->name});
        words.tone = std::max(words.tone, it->severity == Severity::error ? Tone::bad : Tone::warning);
        if (std::string name = name_fault(device, *it); !name.empty())
            words.other_faults.emplace(cause_numbers.at(it), std::move(name));
    }
    answer.result = join(describe_result(words), "; ");
    return {std::move(answer), std::move(words)};
}

std::unique_ptr<DeviceView> detached_view(const Report& report, const Device& device) {
    auto view = std::make_unique<DeviceView>(view_device(report, device));
    view->device = nullptr;
    view->timings = {};
    for (Matrix& matrix : view->matrices) matrix.modes = std::vector<Located>{};
    for (Block& block : view->modes.blocks) {
        for (Row& row : block.rows) row.evidence = std::vector<Located>{};
    }
    return view;
}

// A cause's headline names its culprits, so two causes that differ in those cannot share it.
std::string key_of(const Report& report, const CauseFindings& cause) {
    const auto culprits = mapped(cause, [](const Finding* it) { return it->headline.culprit; });
    return cat(cause_across_reports(report, *cause.front()), "\n", join(sorted_set(culprits), "\n"));
}

void add_note(std::map<std::string, OverviewNote>& notes, const Line& line, const std::string& file) {
    OverviewNote& note = notes.emplace(line.text, OverviewNote{line.text, {}, line.tone != Tone::plain}).first->second;
    if (note.files.empty() || note.files.back() != file) note.files.push_back(file);
}

std::vector<OverviewNote> as_list(std::map<std::string, OverviewNote>& notes) {
    return mapped(notes, [](auto& it) { return std::move(it.second); });
}

void conclude_gate(Overview& overview) {
    Gate& gate = overview.gate.value();
    struct Reports {
        std::vector<std::string> files, texts;
    };
    std::map<GateCode, Reports> by_code;
    for (const OverviewReport& report : overview.reports) {
        for (const auto& alike : group_equal(report.gate.value().reasons, std::mem_fn(&GateReason::code))) {
            Reports& reports = by_code[alike.front().code];
            reports.files.push_back(report.file);
            for (const GateReason& it : alike) reports.texts.push_back(it.text);
        }
    }
    const ReportNames names(overview);
    for (const auto& [code, reports] : by_code) {
        const std::vector<std::string> texts = sorted_set(reports.texts);
        // What fails is listed above it.
        const std::string why = texts.size() == 1    ? ", " + texts.front()
                                : is_a_failure(code) ? ""
                                                     : cat(" (for example, ", texts.front(), ")");
        gate.reasons.push_back({code, cat("on ", names.describe(reports.files, 4), why)});
    }
    if (!overview.unreadable.empty())
        gate.reasons.push_back(
            {GateCode::unreadable, counted(overview.unreadable.size(), "file") + " could not be read"});
    gate.status = status_for(gate.reasons);
}

}  // namespace

OverviewBuilder::OverviewBuilder(std::optional<Gate> gate, bool keeps_matrices)
    : keeps_matrices_(keeps_matrices), overview_{.tool = this_tool(), .gate = std::move(gate)} {}

void OverviewBuilder::add(const std::string& file, const Report& report) {
    overview_.reports.push_back({file, report.source, report.partial, report.gate});
    const CauseNumbers causes = add_causes(file, report);
    for (const Device& device : report.devices) add_gpu(file, report, &device, causes);
    if (report.devices.empty()) add_gpu(file, report, nullptr, causes);
    for (const Line& banner : banners_of(report)) add_note(notes_, banner, file);
    if (!goes_by_baseline(report)) return;
    const auto is_no_finding = [](const Change& it) { return counts_against_baseline(it) && !it.severity; };
    for (const ChangeSection& section : group_changes(filtered(*report.baseline_changes, is_no_finding))) {
        for (const auto& [change, where] : section.groups) {
            const std::string subject = cat(change.subject, where.empty() ? "" : " ", where);
            add_note(regressions_, {cat(subject, ": ", change.before, " -> ", change.after)}, file);
        }
    }
}

void OverviewBuilder::add_gpu(const std::string& file, const Report& report, const Device* device,
                              const CauseNumbers& causes) {
    const size_t number = numbers_.of(report, device);
    if (number == answers_.size()) {
        answers_.push_back(describe_answer(report, device, causes));
        if (device && keeps_matrices_) answers_.back().second.first = detached_view(report, *device);
    }
    answers_[number].first.gpus.push_back(
        device ? AnsweringGpu{file, device->index, device->name, name_driver(*device, false)} : AnsweringGpu{file});
}

OverviewBuilder::CauseNumbers OverviewBuilder::add_causes(const std::string& file, const Report& report) {
    CauseNumbers numbers;
    std::set<size_t> added;
    for (const CauseFindings& findings : group_by_cause(report)) {
        const Finding& first = *findings.front();
        const auto [entry, is_new] = cause_numbers_.emplace(key_of(report, findings), causes_.size());
        if (is_new) {
            Cause words = describe_cause(report, findings);
            words.first = nullptr;
            words.all = std::vector<const Finding*>{};
            causes_.emplace_back(OverviewCause{first, words.headline}, words);
            causes_.back().first.finding.known = is_excused(report, first);
        }
        if (added.insert(entry->second).second)
            causes_[entry->second].first.reports.push_back({file, first.origin, first.reproduce});
        for (const Finding* it : findings) numbers.emplace(it, entry->second);
    }
    return numbers;
}

void OverviewBuilder::add_unreadable(const std::string& file, const std::string& error) {
    overview_.unreadable.push_back({file, error});
}

void OverviewBuilder::pass_over(const std::string& file) { overview_.passed_over.push_back(file); }

ManyReports OverviewBuilder::finish() && {
    std::ranges::stable_sort(answers_, {}, [](const auto& it) {
        return std::tuple(it.first.gpus.size(), it.second.tone != Tone::bad, it.second.tone != Tone::warning);
    });
    std::ranges::stable_sort(causes_, {}, [](const auto& it) {
        const Finding& first = it.first.finding;
        return std::tuple(first.known, first.severity != Severity::error, it.first.reports.size());
    });
    overview_.notes = as_list(notes_);
    overview_.regressions = as_list(regressions_);
    if (overview_.gate) conclude_gate(overview_);
    ManyReports many{std::move(overview_)};
    for (auto& [answer, words] : answers_) {
        many.overview.answers.push_back(std::move(answer));
        many.answers.push_back(std::move(words));
    }
    for (auto& [cause, words] : causes_) {
        many.overview.causes.push_back(std::move(cause));
        many.causes.push_back(std::move(words));
    }
    return many;
}

}  // namespace vksi

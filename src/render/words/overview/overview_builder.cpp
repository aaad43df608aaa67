#include "render/words/overview/overview_builder.hpp"

#include <set>
#include <utility>

#include "assess/rules/upstream.hpp"
#include "render/words/overview/report_names.hpp"
#include "render/words/report_view.hpp"

namespace vksi {
namespace {

void add_note(std::map<std::string, OverviewNote>& notes, const Line& line, const std::string& file) {
    const bool limits_the_data = line.tone != Tone::plain;
    OverviewNote& note = notes.try_emplace(line.text, OverviewNote{line.text, {}, limits_the_data}).first->second;
    if (note.files.empty() || note.files.back() != file) note.files.push_back(file);
}

std::vector<OverviewNote> as_list(std::map<std::string, OverviewNote>& notes) {
    return mapped(notes, [](auto& entry) { return std::move(entry.second); });
}

// The reports whose gates have a reason of one code, and the texts of those reasons.
struct ReportsWithReason {
    std::vector<std::string> files;
    std::set<std::string> texts;
};

std::string describe_shared_reason(GateCode code, const ReportsWithReason& reports, const ReportNames& names) {
    std::string where = "on " + names.describe(reports.files, 4);
    const std::string& first = *reports.texts.begin();
    if (reports.texts.size() == 1) return cat(where, ", ", first);
    // What fails is listed above the gate's line.
    if (is_a_failure(code)) return where;
    return cat(where, " (for example, ", first, ")");
}

// The gate over all reports has one reason for each code that any of their gates has.
void gather_reasons(Overview& overview) {
    std::map<GateCode, ReportsWithReason> by_code;
    for (const OverviewReport& report : overview.reports) {
        for (const auto& alike : group_equal(report.gate.value().reasons, std::mem_fn(&GateReason::code))) {
            ReportsWithReason& reports = by_code[alike.front().code];
            reports.files.push_back(report.file);
            for (const GateReason& reason : alike) reports.texts.insert(reason.text);
        }
    }
    Gate& gate = overview.gate.value();
    const ReportNames names(overview);
    for (const auto& [code, reports] : by_code)
        gate.reasons.push_back({code, describe_shared_reason(code, reports, names)});
    if (!overview.unreadable.empty()) {
        gate.reasons.push_back(
            {GateCode::unreadable, counted(overview.unreadable.size(), "file") + " could not be read"});
    }
    gate.status = status_for(mapped(gate.reasons, &GateReason::code));
}

}  // namespace

OverviewBuilder::OverviewBuilder(const std::optional<GateSettings>& gate, const Selection& asked, bool keeps_matrices)
    : keeps_matrices_(keeps_matrices), overview_{.tool = this_tool()}, common_(asked) {
    if (gate) overview_.gate = Gate{*gate};
}

void OverviewBuilder::add(const std::string& file, const Presentation& shown) {
    const Report& report = shown.report();
    overview_.reports.push_back({file, report.source, report.partial});
    if (overview_.gate) {
        overview_.reports.back().gate = shown.gate;
        overview_.gate->left_out += shown.gate.left_out;
    }
    const std::vector<size_t> causes = add_causes(file, shown);
    for (const Device& device : report.devices) {
        add_gpu(file, shown, &device, causes);
        common_.add(shown.run, device);
        add_known_failures(file, shown.run, device, causes);
    }
    if (report.devices.empty()) add_gpu(file, shown, nullptr, causes);
    for (const Line& banner : banners_of(shown)) add_note(notes_, banner, file);
    if (shown.goes_by_baseline()) add_losses(file, shown);
}

// What would go wrong for a program on this GPU: swapchains that failed here, and those that are known to elsewhere.
void OverviewBuilder::add_known_failures(const std::string& file, const Assessment& run, const Device& device,
                                         const std::vector<size_t>& causes) {
    for (const Surface* surface : surfaces_for_programs(device)) {
        for (const CaseResult* result : run.cases_in(device.index, {surface->kind})) {
            if (!is_failure(*result) || !is_single_case(result->name)) continue;
            add_note(known_failures_, {causes_[causes[result->finding.value()]].words.headline}, file);
        }
        for (const Mode& mode : surface->present_modes) {
            for (const Upstream& fault : find_unseen_faults(run, {&device, surface, &mode}))
                add_note(known_failures_, {fault.note}, file);
        }
    }
}

// These are the regressions that no cause tells of.
void OverviewBuilder::add_losses(const std::string& file, const Presentation& shown) {
    for (const ChangeSection& section :
         group_changes(filtered(shown.baseline_changes.value(), std::mem_fn(&Change::is_loss)))) {
        for (const auto& [change, where] : section.groups) {
            const std::string subject = join_present({change.subject, where}, " ");
            add_note(regressions_, {cat(subject, ": ", change.before, " -> ", change.after)}, file);
        }
    }
}

void OverviewBuilder::add_gpu(const std::string& file, const Presentation& shown, const Device* device,
                              const std::vector<size_t>& causes) {
    const size_t number = answer_numbers_.of(shown.run, device, shown.shown_as_known());
    if (number == answers_.size()) {
        AnswerView view{word_answer(shown.run, device, causes)};
        if (device && keeps_matrices_) {
            view.first = std::make_unique<DeviceView>(view_device(shown.run, *device));
            view.first->timings = {};  // they are one machine's, and the row stands for many
        }
        answers_.push_back({make_answer(shown.run, device, view.words), std::move(view)});
    }
    AnsweringGpu gpu{file};
    if (device) gpu = {file, device->index, device->name, name_driver(*device, false)};
    answers_[number].data.gpus.push_back(gpu);
}

std::vector<size_t> OverviewBuilder::add_causes(const std::string& file, const Presentation& shown) {
    const std::vector<bool> is_known = shown.shown_as_known();
    std::vector<size_t> numbers(shown.findings.size());
    std::set<size_t> added;
    for (const CauseFindings& findings : group_by_cause(shown.run, is_known)) {
        const size_t number = cause_numbers_.of(shown.run, findings, is_known[findings.front()]);
        if (number == causes_.size()) causes_.push_back({describe_cause(shown, findings), {}});
        // Two causes of one report may be one cause of the overview.
        const ReportedFinding& first = shown.findings[findings.front()];
        if (added.insert(number).second) causes_[number].reports.push_back({file, first.origin, first.reproduce});
        for (const size_t finding : findings) numbers[finding] = number;
    }
    return numbers;
}

void OverviewBuilder::add_unreadable(const std::string& file, const std::string& error) {
    overview_.unreadable.push_back({file, error});
}

void OverviewBuilder::pass_over(const std::string& file) { overview_.passed_over.push_back(file); }

ManyReports OverviewBuilder::finish() && {
    // The rarest come first, since the odd machine is what a reader looks for.
    std::ranges::stable_sort(answers_, {}, [](const Answer& answer) {
        const Tone tone = answer.view.words.tone;
        return std::tuple(answer.data.gpus.size(), tone != Tone::bad, tone != Tone::warning);
    });
    std::ranges::stable_sort(causes_, {}, [](const SharedCause& cause) {
        const ReportedFinding& first = cause.words.first;
        return std::tuple(first.known, first.severity != Severity::error, cause.reports.size());
    });
    overview_.common = std::move(common_).finish();
    overview_.common.known_failures = as_list(known_failures_);
    overview_.notes = as_list(notes_);
    overview_.regressions = as_list(regressions_);
    if (overview_.gate) gather_reasons(overview_);

    // What the builder holds grows with the reports that differ, so it is freed before the output is made.
    answer_numbers_ = {};
    cause_numbers_ = {};
    ManyReports many{std::move(overview_)};
    many.overview.causes.reserve(causes_.size());
    many.causes.reserve(causes_.size());
    for (Answer& answer : std::exchange(answers_, {})) {
        many.overview.answers.push_back(std::move(answer.data));
        many.answers.push_back(std::move(answer.view));
    }
    for (SharedCause& cause : std::exchange(causes_, {})) {
        many.overview.causes.push_back({cause.words.first, cause.words.headline, std::move(cause.reports)});
        many.causes.push_back(std::move(cause.words));
    }
    return many;
}

}  // namespace vksi

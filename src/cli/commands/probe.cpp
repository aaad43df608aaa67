#include "cli/commands/probe.hpp"

#include "assess/rules/rules.hpp"
#include "base/os/files.hpp"
#include "base/os/private_paths.hpp"
#include "cli/console.hpp"
#include "cli/deliver.hpp"
#include "cli/inputs.hpp"
#include "cli/outputs.hpp"
#include "compare/gate/only_in.hpp"
#include "diagnose/run.hpp"
#include "phrases/early_end.hpp"
#include "phrases/phrases.hpp"
#include "report/json/json.hpp"

namespace vksi {
namespace {

RunRequest make_request(const Options& options, const BaselineFiles& baselines) {
    RunRequest request{.settings = options.run,
                       .timeout = options.timeout,
                       .keep_pictures = options.picture_dir || options.writes(Format::html),
                       .plan_only = options.list,
                       .baseline = baselines.baseline()};
    request.settings.skipped = baselines.skipped_cases();
    if (options.gate) request.settings.watched_call = call_named_by(*options.gate);
    if (request.baseline && !options.run.query_only) {
        for (const Check check : request.baseline->checks()) request.settings.turn_on(check);
    }
    if (options.replay) {
        SavedReport recorded = load_report(options, *options.replay);
        request.replay = take_and_assess(recorded);
        request.settings.replay = public_path(*options.replay);
    }
    return request;
}

SavedReport measure(const RunRequest& request, const Options& options) {
    catch_interrupts();
    Console console(options.verbose);
    SavedReport measured{collect_report(request, console)};
    narrow_down(measured, options.selection, request.settings.skipped);
    return measured;
}

// Whether --repeat has not yet found what it is looking for.
bool went_well(const ReviewedReport& report) {
    if (report.review.gate_source != GateSource::nobody) return report.review.gate.status == GateStatus::pass;
    return report.run->findings().empty() && !report.run->checked_nothing();
}

// Judging or wording the measurements has failed, so they are written bare, for a later release to judge. They go to
// the JSON outputs, or else to standard output.
ExitStatus rescue(Report report, const RunEnded& end, const Options& options, const BaselineFiles& baselines) {
    tell(cat(end.what(), ". The measurements are saved as JSON, without findings"));
    report.partial = true;
    report.ended_by = end.code;
    report.notes.push_back(cat("the run ended early: ", end.what()));
    std::vector<Output> outputs = filtered(options.outputs, [&](const Output& output) {
        return output.format == Format::json && !baselines.replaced_by(output);
    });
    if (outputs.empty()) outputs.push_back({"-", Format::json});
    write_outputs(options, outputs, [&](Format, const Style&) { return to_json(report, {}, {}); });
    return exit_no_verdict;
}

// A plan has no result yet for the cases that would be run, and no reason against them.
std::vector<std::string> names_of_planned_cases(const Assessment& plan) {
    std::vector<CaseId> planned;
    for (const CaseResult& result : plan.results()) {
        const bool is_planned = result.status == CaseStatus::unchecked && !result.reason;
        if (is_single_case(result.name) && is_planned) planned.push_back(result.name);
    }
    const auto on_each_gpu = group_equal(planned, std::identity());
    return mapped(on_each_gpu, [](const std::vector<CaseId>& names) { return to_text(names.front()); });
}

// A harness that is built from the list would never learn of these.
std::vector<std::string> describe_missing_cases(const Assessment& plan) {
    std::vector<std::string> gaps;
    if (plan.report().partial) gaps.push_back("cases may be missing, since " + join(plan.report().notes, "; "));
    for (const Finding& finding : plan.findings()) {
        if (finding.rule == driver_not_loaded_rule) gaps.push_back("cases may be missing, since " + finding.message);
    }
    for (const Failure& failure : plan.report().failures) {
        if (failure.call.is_teardown()) continue;
        const std::string where = failure.place.name.kind ? cat(" on ", failure.place.name) : "";
        gaps.push_back(cat("cases may be missing, since ", failure, where));
    }
    for (const CaseResult& result : plan.results()) {
        if (result.gap == Gap::named_but_unchecked) gaps.push_back(result.subject + " is not offered here");
    }
    return gaps;
}

}  // namespace

ExitStatus run_probe(const Options& options) {
    const BaselineFiles baselines(options);
    const RunRequest request = make_request(options, baselines);
    for (uint32_t run = 1;; ++run) {
        SavedReport measured = measure(request, options);
        if (options.repeat > 1)
            measured.report.notes.push_back(cat("this is run ", run, " of at most ", options.repeat));
        try {
            const ReviewedReport report = assess_and_review(measured, options, baselines);
            const bool is_last = run == options.repeat || !went_well(report) || report.run->report().partial;
            if (is_last) return deliver(report, options, baselines);
        } catch (const UserError&) {
            throw;
        } catch (const std::exception& error) {
            return rescue(std::move(measured.report), explain_exception(error), options, baselines);
        }
    }
}

ExitStatus list_cases(const Options& options) {
    const BaselineFiles baselines(options);
    SavedReport measured = measure(make_request(options, baselines), options);
    // No swapchain was created, so a case that is named needs only to be offered.
    measured.report.run.query_only = true;
    const Assessment plan = assess(std::move(measured.report));

    const std::vector<std::string> names = names_of_planned_cases(plan);
    std::string lines;
    for (const std::string& name : names) lines += name + "\n";
    write_file("-", lines);
    if (plan.report().source != Source::probe) tell("these are the cases of a replay");

    std::vector<std::string> gaps = describe_missing_cases(plan);
    if (names.empty() && gaps.empty()) gaps.emplace_back("no case would be run; without --list, the report says why");
    for (const std::string& gap : gaps) tell(gap);
    return gaps.empty() ? exit_success : exit_no_verdict;
}

}  // namespace vksi

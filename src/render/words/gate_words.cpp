#include "render/words/gate_words.hpp"

#include <set>

#include "compare/baseline/results_csv.hpp"
#include "compare/gate/only_in.hpp"
#include "phrases/phrases.hpp"
#include "spec/selection.hpp"

namespace vksi {
namespace {

using Results = std::vector<const CaseResult*>;

// "2 errors (driver-crash, no-formats)", which counts causes. Takes positions in the run's findings.
std::string describe_causes(const Assessment& run, std::string_view noun, const std::vector<size_t>& findings) {
    std::set<size_t> causes;
    std::set<std::string> rules;
    for (const size_t finding : findings) {
        causes.insert(run.cause_of(finding));
        rules.insert(run.findings()[finding].rule);
    }
    return cat(counted(causes.size(), noun), " (", join(rules), ")");
}

std::vector<size_t> findings_of(const Results& results) {
    return mapped(results, [](const CaseResult* result) { return result->finding.value(); });
}

std::string and_more(size_t count) { return count > 1 ? cat(" and ", count - 1, " more") : ""; }

std::string in_brackets(const std::string& text) { return text.empty() ? "" : cat(" (", text, ")"); }

std::string name_lost_part(const BaselineCase& lost) {
    if (lost.lost_part.kind) return to_text(lost.lost_part);
    if (lost.row && !lost.row->exact_case) return lost.row->name;
    return "the GPU " + lost.gpu;
}

std::string describe_losses(const std::vector<const BaselineCase*>& losses) {
    std::set<std::pair<std::string, std::string>> parts;
    for (const BaselineCase* lost : losses) parts.emplace(lost->gpu, name_lost_part(*lost));
    const BaselineCase& first = *losses.front();
    return cat("what passed in the baseline is no longer offered: ", name_lost_part(first), and_more(parts.size()),
               first.why ? in_brackets(first.why->reason.text) : "");
}

std::string describe_checks_not_made(const std::vector<const BaselineCase*>& cases) {
    std::vector<std::string> options;
    for (const BaselineCase* known : cases) {
        if (const std::optional<Check> check = check_of(known->name.variant)) add_once(options, cat("--", *check));
    }
    if (options.empty()) options.emplace_back("their check");
    return cat("the baseline has ", counted(cases.size(), "case"),
               " that this report lacks, since it was made without ", join_with_and(options));
}

std::string describe_replacements(const Assessment& run, const Comparison& comparison) {
    const auto describe = [&](const GpuReplacement& replacement) {
        return cat("the baseline has no row for the GPU ", run.gpu_name(replacement.now->index),
                   ", which has replaced ", replacement.missing);
    };
    return join(mapped(comparison.replacements, describe), "; ");
}

std::string describe_disturbance(const Assessment& run, const Results& results) {
    for (const CaseResult* result : results) {
        if (result->finding) return run.finding_of(*result).message;
    }
    return cat(counted(results.size(), "case"), " could not be checked", in_brackets(results.front()->reason.text));
}

std::string describe_hidden_cases(const Assessment& run, const Results& results) {
    std::vector<size_t> culprits;
    for (const CaseResult* result : results) append(culprits, result->hidden_by);
    if (!culprits.empty()) return "cases went unchecked behind " + describe_causes(run, "fault", culprits);
    return cat(counted(results.size(), "case"), " went unchecked", in_brackets(results.front()->reason.text));
}

std::string describe_obstacle(const Assessment& run, const GateSettings& settings, const RuleObstacle& obstacle) {
    using enum RuleObstacle::Kind;
    switch (obstacle.kind) {
        case not_in_a_dump: return "a dump does not show it";
        case needs_validation: return "it needs --validate";
        case needs_a_check: return "it needs --" + join(obstacle.checks, " or --");
        case needs_swapchains: return "it needs swapchains";
        case call_was_not_made: return "the run never called " + call_named_by(settings);
        case call_was_not_watched:
            return cat("the saved report does not say whether ", call_named_by(settings), " was called");
        case run_went_around: return run.finding_of(*obstacle.results.front()).statement;
        case no_result: break;
    }
    return cat("there is no result for it on ", obstacle.results.front()->name, and_more(obstacle.results.size()));
}

std::string describe_objection(const Assessment& run, const Review& review, const Objection& objection) {
    const GateSettings& settings = review.gate.settings;
    const Results& results = objection.results;
    if (objection.obstacle) {
        return cat(objection.obstacle->rule,
                   " was not checked: ", describe_obstacle(run, settings, *objection.obstacle));
    }
    switch (objection.code) {
        case GateCode::finding: {
            const bool are_all_errors = settings.fail_on == Severity::error && settings.rules.empty();
            return describe_causes(run, are_all_errors ? "error" : "problem", findings_of(results));
        }
        case GateCode::regression:
            if (results.empty()) return describe_losses(objection.cases);
            return "the baseline does not excuse " + describe_causes(run, "fault", findings_of(results));
        case GateCode::fix:
            return cat("the baseline has ", counted(review.comparison->fixed.size(), "row"), " whose fault is gone");
        case GateCode::other_gpu: return describe_replacements(run, *review.comparison);
        case GateCode::disturbed: return describe_disturbance(run, results);
        case GateCode::hidden: return describe_hidden_cases(run, results);
        case GateCode::in_doubt:
            return "it is not known whether the driver is to blame for " +
                   describe_causes(run, "fault", findings_of(results));
        default: break;
    }
    if (results.empty()) return describe_checks_not_made(objection.cases);
    return describe_gap(run, *results.front());
}

std::string describe_options(const GateSettings& gate) {
    std::vector<std::string> fail_on;
    if (gate.fail_on) fail_on.push_back(to_text(*gate.fail_on));
    append(fail_on, gate.rules);
    if (gate.fail_on_fix) fail_on.emplace_back("fix");
    std::string text = "--fail-on " + join(fail_on, ",");
    if (!gate.only_in.empty()) text += " --only-in " + gate.only_in;
    return gate.baseline ? "--baseline, " + text : text;
}

Line describe_status(GateStatus status) {
    switch (status) {
        case GateStatus::pass: return {"passes", Tone::good};
        case GateStatus::fail: return {"fails", Tone::bad};
        case GateStatus::inconclusive: break;
    }
    return {"has no verdict", Tone::warning};
}

std::string describe_missing_surfaces(const Report& report) {
    const auto has_no_surface = [](const Device& device) { return device.surfaces.empty(); };
    if (report.devices.empty() || !report.failures.empty() || !std::ranges::all_of(report.devices, has_no_surface)) {
        return "";
    }
    const RunSettings last_filter{.filters = {report.run.filters.back()}};
    const auto named =
        filtered(every<SurfaceKind>(), [&](SurfaceKind kind) { return names_surface(last_filter, kind); });
    return named.empty() ? "" : cat("the report has no ", join(named, " or "), " surface");
}

}  // namespace

Gate describe_decision(const Assessment& run, const Review& review) {
    Gate gate{review.gate.settings, review.gate.status};
    for (const Objection& objection : review.gate.objections) {
        gate.reasons.push_back({objection.code, describe_objection(run, review, objection)});
    }
    if (!gate.baseline || !review.comparison) return gate;
    for (const ResultRow& row : rows_that_would_accept(run, review.gate)) gate.accept.push_back(to_csv_line(row, true));
    gate.left_out = static_cast<uint32_t>(review.comparison->count_left_out());
    return gate;
}

Line describe_gate(const Gate& gate) {
    Line line = describe_status(gate.status);
    line.text = cat("The gate (", describe_options(gate), ") ", line.text);
    if (!gate.reasons.empty()) line.text += ": " + join(mapped(gate.reasons, &GateReason::text), "; ");
    line.text += ".";
    if (gate.left_out > 0) line.text += cat(" Cases of the baseline that were left out: ", gate.left_out, ".");
    return line;
}

std::string explain_empty_selection(const Assessment& run) {
    const Report& report = run.report();
    if (report.run.filters.empty()) return "";
    if (run.has_gap(Gap::nothing_probed)) return describe_missing_surfaces(report);
    if (!run.has_gap(Gap::nothing_selected)) return "";

    const Selection& filter = report.run.filters.back();
    if (names_single_cases(filter) || !filter.patterns.empty()) {
        const std::string names = join_present({join(filter.cases), join(filter.patterns)}, ", ");
        return cat("the driver does not offer ", names, ", so it was not tried");
    }
    std::vector<PresentMode> listed;
    for (const Device& device : report.devices) {
        for (const Surface& surface : device.surfaces) {
            if (surface.listed_modes) append(listed, *surface.listed_modes);
        }
    }
    return "no surface offers the selected present modes; the driver lists " + as_set(listed);
}

std::vector<std::string> notes_of(const Assessment& run) {
    std::vector<std::string> notes = run.report().notes;
    const std::string why_empty = explain_empty_selection(run);
    if (!why_empty.empty()) add_once(notes, why_empty);
    return notes;
}

std::string describe_gap(const Assessment& run, const CaseResult& gap) {
    switch (gap.gap) {
        case Gap::partial: return "the report is partial";
        case Gap::nothing_probed: return "nothing could be probed";
        case Gap::nothing_selected: return explain_empty_selection(run);
        case Gap::no_swapchain_tried: return "no swapchain could be tried";
        case Gap::named_but_unchecked: return gap.subject + " was not checked on any GPU";
        case Gap::no_picture: return "--picture applies to nothing that was selected";
        case Gap::no_thorough_case: return "no case of --thorough could be tried";
        case Gap::no_scenario: return "no case of --lifecycle could be checked";
        case Gap::not_validated: return "the validation layer did not run";
        case Gap::layer_not_loaded: return cat("the layer ", gap.subject, " is asked for, but was not loaded");
        case Gap::none: break;
    }
    return "";
}

}  // namespace vksi

#include "render/formats/junit.hpp"

#include "compare/gate/harness.hpp"
#include "phrases/phrases.hpp"
#include "render/formats/junit_xml.hpp"
#include "render/words/changes.hpp"
#include "render/words/device/marks.hpp"
#include "render/words/gate_words.hpp"

namespace vksi {
namespace {

JunitStatus junit_status_of(TestOutcome outcome) {
    switch (outcome) {
        case TestOutcome::passed:
        case TestOutcome::warned: return JunitStatus::passed;
        case TestOutcome::failed: return JunitStatus::failure;
        default: return JunitStatus::skipped;
    }
}

std::vector<std::string> describe_in_lines(const ReportedFinding& finding) {
    std::vector<std::string> lines{cat(finding.severity, " ", finding.rule, ": ", finding.message),
                                   "seen: " + finding.seen,
                                   "expected: " + finding.expected,
                                   "consequence: " + finding.consequence,
                                   "origin: " + join_present({to_text(finding.origin), finding.explanation}, ". "),
                                   "specification: " + finding.spec,
                                   "reproduce: " + finding.reproduce};
    if (finding.upstream) {
        lines.push_back(cat("known upstream: ", finding.upstream->note, " (", finding.upstream->source, ")"));
    }
    return lines;
}

JunitResult describe_fault(const Presentation& shown, const CaseTest& test) {
    const ReportedFinding& finding = shown.findings[test.result->finding.value()];
    // Some readers show nothing but the message.
    std::string message = finding.message;
    if (!origin_label(finding).empty()) message += ". " + finding.explanation;
    if (test.result->follows_plain) message = "even the plain swapchain fails: " + message;

    const bool is_only_a_warning = test.outcome == TestOutcome::not_counted && finding.severity == Severity::warning;
    if (is_only_a_warning) message = "warning: " + message;
    if (test.outcome == TestOutcome::known) message = "known failure: " + message;
    return {junit_status_of(test.outcome), message, describe_in_lines(finding)};
}

// What else there is to say of a case that passed.
std::vector<std::string> remarks_on(const Assessment& run, const CaseResult& result) {
    std::vector<std::string> remarks;
    if (is_scenario(result.name.variant)) {
        remarks.push_back(locate(run.report(), result.device, result.name).attempt->note);
    } else if (result.name.variant == CaseKind::picture) {
        remarks.push_back(picture_caveat(run, result.device.value(), with_variant(result.name, CaseKind::matrix)));
    }
    std::erase(remarks, "");
    return remarks;
}

JunitResult describe_test(const Presentation& shown, const CaseTest& test) {
    const CaseResult& result = *test.result;
    if (result.finding) return describe_fault(shown, test);
    if (test.outcome == TestOutcome::passed) return {.detail = remarks_on(shown.run, result)};
    if (test.outcome == TestOutcome::simulated) return {JunitStatus::skipped, "simulated by the replay"};

    const std::string reason = result.reason.text.empty() ? to_text(result.reason.code) : result.reason.text;
    return {JunitStatus::skipped, test.outcome == TestOutcome::unchecked ? "not checked: " + reason : reason};
}

void add_findings(JunitSuite& suite, const Presentation& shown, std::optional<uint32_t> device) {
    for (const CaseResult& result : shown.run.results()) {
        if (result.device != device || !owns_finding(result)) continue;
        const Finding& finding = shown.run.finding_of(result);
        const CaseTest test{&result, test_outcome_of(shown.run, shown.review.gate, result)};
        suite.add("findings", join_present({finding.rule, to_text(finding.name)}, " "), describe_fault(shown, test));
    }
}

// It is an error if the gate lacks anything that it needs for a verdict.
JunitResult describe_completeness(const Presentation& shown) {
    std::vector<std::string> gaps;
    for (const GateReason& reason : shown.gate.reasons) {
        if (!is_a_failure(reason.code)) gaps.push_back(reason.text);
    }
    if (gaps.empty()) return {};
    return {JunitStatus::error, join(gaps, "; "), notes_of(shown.run)};
}

JunitResult describe_baseline_test(const Presentation& shown) {
    if (!shown.gate.baseline) return {JunitStatus::skipped, "--fail-on was given without --baseline"};
    std::vector<std::string> lines = mapped(shown.different_gpus, describe_replacement);
    for (const Change& change : shown.baseline_changes.value()) {
        if (change.kind != ChangeKind::fix && !counts_against_baseline(change)) continue;
        const std::string kind = change.newly_examined ? "newly examined" : to_text(change.kind);
        lines.push_back(cat(kind, ": ", change.gpu, " ", change.name, " ", change.subject, ": ", change.before, " -> ",
                            with_explanation(change)));
    }
    if (shown.gate.status == GateStatus::fail) return {JunitStatus::failure, describe_gate(shown.gate).text, lines};
    if (shown.gate.status == GateStatus::inconclusive)
        return {JunitStatus::skipped, join_present({describe_gate(shown.gate).text, join(lines, ". ")}, " ")};
    return {.detail = lines};
}

JunitSuite make_run_suite(const Presentation& shown, const std::string& label) {
    JunitSuite suite("vkscaleinfo", label);
    suite.add_property("loader", shown.report().system.loader_version);
    suite.add_property("os", shown.report().system.os);
    suite.add("run", "complete", describe_completeness(shown));
    add_findings(suite, shown, std::nullopt);
    if (shown.baseline_changes) suite.add("run", "baseline", describe_baseline_test(shown));
    return suite;
}

JunitSuite make_gpu_suite(const Presentation& shown, const Device& device, const std::vector<CaseTest>& tests,
                          const std::string& label) {
    JunitSuite suite("vkscaleinfo." + name_gpu_for_harness(shown.run, device.index), label);
    suite.add_property("gpu", device.name);
    suite.add_property("driver", describe_driver(device));
    for (const CaseTest& test : tests) {
        const CaseId& name = test.result->name;
        if (test.result->device != device.index || !name.kind) continue;
        suite.add(to_text(*name.kind), to_text(name), describe_test(shown, test));
    }
    add_findings(suite, shown, device.index);
    return suite;
}

}  // namespace

std::string render_junit(const Presentation& shown) {
    const Report& report = shown.report();
    const std::string label = report.source == Source::probe ? "" : cat(" (", report.source, ")");
    const std::vector<CaseTest> tests = list_case_tests(shown.run, shown.review.gate);

    std::vector<JunitSuite> suites{make_run_suite(shown, label)};
    for (const Device& device : report.devices) suites.push_back(make_gpu_suite(shown, device, tests, label));
    for (JunitSuite& suite : suites) suite.add_property("source", to_text(report.source));
    return to_junit_xml(suites, label);
}

}  // namespace vksi

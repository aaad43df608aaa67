#include "render/test_results.hpp"

#include "render/report_view.hpp"

namespace vksi {

TestResult test_result(const Finding& finding, const GateRules& gate) {
    // Some readers show nothing but the message.
    const std::string message =
        origin_label(finding).empty() ? finding.message : cat(finding.message, ". ", finding.explanation);
    std::vector<std::string> detail{
        cat(finding.severity, " ", finding.rule, ": ", finding.message),
        "seen: " + finding.seen,
        "expected: " + finding.expected,
        "consequence: " + finding.consequence,
        cat("origin: ", finding.origin, finding.explanation.empty() ? "" : ". ", finding.explanation),
        "specification: " + finding.spec,
        "reproduce: " + finding.reproduce};
    if (finding.upstream)
        detail.push_back(cat("known upstream: ", finding.upstream->note, " (", finding.upstream->source, ")"));
    if (finding.known && gate.settings.baseline) return {TestStatus::skipped, "known failure: " + message};
    if (gate.is_failed_by(finding)) return {TestStatus::failure, message, detail};
    return {finding.severity == Severity::error ? TestStatus::skipped : TestStatus::passed, message, detail};
}

TestResult test_result(const Attempt& attempt, const std::vector<const Finding*>& findings, const GateRules& gate) {
    if (attempt.outcome == Outcome::skipped) return {TestStatus::skipped, attempt.reason.text};
    if (!went_wrong(attempt)) {
        if (misses_picture(attempt)) return {TestStatus::skipped, "created, but " + picture_caveat(attempt)};
        TestResult passed;
        if (attempt.picture && attempt.picture->simulated) passed.detail.emplace_back("the picture is simulated");
        if (attempt.simulated)
            passed.detail.push_back(
                cat("the ", is_scenario(attempt.variant) ? "scenario" : "swapchain", " is simulated"));
        if (is_scenario(attempt.variant) && !attempt.note.empty()) passed.detail.push_back(attempt.note);
        if (!picture_caveat(attempt).empty()) passed.detail.push_back(picture_caveat(attempt));
        return passed;
    }
    // It did not work, so it never passes; but it fails only if something is held against the driver.
    TestResult worst{TestStatus::skipped, findings.empty() ? "not judged, since the plain swapchain fails too" : ""};
    for (const Finding* finding : findings) {
        TestResult result = test_result(*finding, gate);
        if (result.status == TestStatus::passed) result = {TestStatus::skipped, "warning: " + result.message};
        if (result.status > worst.status || worst.message.empty()) worst = result;
    }
    return worst;
}

TestResult baseline_result(const Report& report, const GateRules& gate) {
    if (!gate.settings.baseline) return {TestStatus::skipped, "--fail-on was given without --baseline"};
    TestResult result{.detail = texts_of(report.different_gpus)};
    for (const Change& change : report.baseline_changes.value()) {
        if (change.kind != ChangeKind::fix && !counts_against_baseline(change)) continue;
        result.detail.push_back(cat(change.newly_examined ? "newly examined" : to_text(change.kind), ": ", change.gpu,
                                    " ", change.name, " ", change.subject, ": ", change.before, " -> ",
                                    with_explanation(change)));
        if (gate.is_failed_by(change)) result.status = TestStatus::failure;
    }
    if (result.status == TestStatus::failure)
        result.message = "there are regressions, or findings that the baseline does not have";
    if (result.status == TestStatus::passed && checked_nothing(report))
        result = {TestStatus::skipped, "nothing was checked"};
    return result;
}

std::vector<std::string> stable_gpu_names(const Report& report) {
    std::map<std::string, size_t> alike;
    return mapped(report.devices, [&](const Device& device) {
        const std::string ids =
            cat("gpu_", hex(device.vendor_id.value_or(0), 4), "_", hex(device.device_id.value_or(0), 4));
        const size_t repeat = ++alike[ids];
        return cat(ids, repeat > 1 ? cat("_", repeat) : "");
    });
}

}  // namespace vksi

#include "compare/gate/harness.hpp"

namespace vksi {
namespace {

using Subtests = std::vector<PiglitSubtest>;

PiglitResult piglit_result_of(TestOutcome outcome) {
    switch (outcome) {
        case TestOutcome::passed: return PiglitResult::pass;
        case TestOutcome::failed: return PiglitResult::fail;
        case TestOutcome::warned:
        case TestOutcome::not_counted: return PiglitResult::warn;
        default: return PiglitResult::skip;
    }
}

// Whether the driver does not offer what was named, as opposed to a machine on which it could not be asked.
bool is_not_offered(const CaseResult& gap) {
    using enum ReasonCode;
    return contains(
        {not_offered, cannot_present, unsupported, not_applicable, no_valid_swapchain, not_requested, not_recorded},
        gap.reason.code);
}

// A job whose runner has lost its driver or its display must not stay green with every test skipped.
bool lacks_driver_or_display(const Assessment& run, const CaseResult& gap) {
    if (gap.gap == Gap::named_but_unchecked) {
        const ReasonCode reason = gap.reason.code;
        return reason == ReasonCode::no_display || reason == ReasonCode::no_library || run.report().devices.empty();
    }
    if (gap.gap != Gap::nothing_probed) return false;
    // If parts are named, each of them says why.
    return !run.has_gap(Gap::named_but_unchecked) && run.report().run.filters.empty();
}

void add_gaps(Subtests& subtests, const Assessment& run) {
    for (const CaseResult& gap : run.results()) {
        const bool cannot_run = lacks_driver_or_display(run, gap);
        if (gap.gap == Gap::named_but_unchecked) {
            subtests.push_back({std::nullopt, gap.subject, cannot_run ? PiglitResult::fail : PiglitResult::skip});
        } else if (cannot_run) {
            subtests.push_back({std::nullopt, "complete", PiglitResult::fail});
        }
    }
}

// Whether every case that was named is one that the driver does not offer. Its other faults are then no test's affair.
bool offers_nothing_named(const Assessment& run) {
    const auto is_named_for_another_reason = [](const CaseResult& result) {
        return result.gap == Gap::named_but_unchecked && !is_not_offered(result);
    };
    return run.has_gap(Gap::nothing_selected) && std::ranges::none_of(run.results(), is_named_for_another_reason);
}

void add_cases(Subtests& subtests, const Assessment& run, const GateDecision& gate) {
    for (const CaseTest& test : list_case_tests(run, gate)) {
        const CaseResult& result = *test.result;
        if (!is_single_case(result.name)) continue;
        // A plain swapchain that passes must not make a pass of a named case that was skipped.
        const PiglitResult outcome = piglit_result_of(test.outcome);
        if (result.is_only_beside && outcome <= PiglitResult::pass) continue;
        subtests.push_back({result.device, to_text(result.name), outcome});
    }
}

void add_findings_of_queries(Subtests& subtests, const Assessment& run, const GateDecision& gate) {
    for (const CaseResult& result : run.results()) {
        if (!result.finding || is_single_case(result.name)) continue;
        const TestOutcome outcome = test_outcome_of(run, gate, result);
        if (outcome == TestOutcome::known) continue;
        const std::string place = result.name.kind ? cat(result.name, "/") : "";
        const bool fails = outcome == TestOutcome::failed;
        subtests.push_back({result.device, place + result.rule, fails ? PiglitResult::fail : PiglitResult::warn});
    }
}

void add_objections(Subtests& subtests, const GateDecision& gate) {
    const bool would_pass = worst_of(subtests) == PiglitResult::pass;
    for (const Objection& objection : gate.objections) {
        if (objection.code == GateCode::regression || objection.code == GateCode::fix) {
            subtests.push_back({std::nullopt, "baseline", PiglitResult::fail});
            continue;
        }
        const bool was_cut_short = objection.code == GateCode::partial || objection.code == GateCode::disturbed;
        if (was_cut_short || would_pass) {
            subtests.push_back({std::nullopt, "complete", PiglitResult::warn});
        }
    }
}

}  // namespace

TestOutcome test_outcome_of(const Assessment& run, const GateDecision& gate, const CaseResult& result) {
    const Standing standing = gate.standings[run.position_of(result)];
    if (standing == Standing::fails_gate) return TestOutcome::failed;
    switch (result.status) {
        case CaseStatus::pass: return TestOutcome::passed;
        case CaseStatus::simulated: return TestOutcome::simulated;
        case CaseStatus::skip: return TestOutcome::skipped;
        case CaseStatus::unchecked: return TestOutcome::unchecked;
        case CaseStatus::fail:
        case CaseStatus::flaky: break;
    }
    if (standing == Standing::known) return TestOutcome::known;
    const bool is_only_a_warning = run.finding_of(result).severity == Severity::warning &&
                                   result.status == CaseStatus::fail && result.defect == Defect::none;
    return is_only_a_warning ? TestOutcome::warned : TestOutcome::not_counted;
}

std::vector<CaseTest> list_case_tests(const Assessment& run, const GateDecision& gate) {
    // A case that has a warning and then went unchecked must not count as one that went well.
    const auto weight = [](TestOutcome outcome) {
        return outcome == TestOutcome::warned ? TestOutcome::passed : outcome;
    };
    std::vector<CaseTest> tests;
    for (const CaseResult& result : run.results()) {
        if (result.gap != Gap::none) continue;
        const CaseTest test{&result, test_outcome_of(run, gate, result)};
        if (run.result_of(result.device, result.name) == &result) {
            tests.push_back(test);
        } else if (weight(test.outcome) > weight(tests.back().outcome)) {
            tests.back() = test;
        }
    }
    return tests;
}

std::string name_gpu_for_harness(const Assessment& run, uint32_t device) {
    std::string name = "gpu_" + run.gpu_name(device);
    std::ranges::replace(name, ':', '_');
    std::ranges::replace(name, '.', '_');
    return name;
}

std::vector<PiglitSubtest> list_piglit_subtests(const Assessment& run, const GateDecision& gate) {
    Subtests subtests;
    if (!offers_nothing_named(run)) {
        add_cases(subtests, run, gate);
        add_findings_of_queries(subtests, run, gate);
    }
    add_gaps(subtests, run);
    add_objections(subtests, gate);
    return subtests;
}

PiglitResult worst_of(const std::vector<PiglitSubtest>& subtests) {
    PiglitResult worst = PiglitResult::skip;
    for (const PiglitSubtest& subtest : subtests) worst = std::max(worst, subtest.result);
    return worst;
}

}  // namespace vksi

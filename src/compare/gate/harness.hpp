#pragma once

// A run's results as the tests of a harness, for JUnit and piglit.

#include "compare/gate/gate.hpp"

namespace vksi {

// From the mildest to the gravest. Each format has fewer statuses, and maps these onto its own.
enum class TestOutcome {
    passed,
    simulated,
    skipped,      // it does not apply
    unchecked,    // it was due
    known,        // the baseline excuses its failure
    warned,       // it has only a warning that the gate lets pass, and otherwise went well
    not_counted,  // it failed in a way that the gate does not count
    failed,
};

TestOutcome test_outcome_of(const Assessment& run, const GateDecision& gate, const CaseResult& result);

// One test for each case, mode and surface, and for each GPU or run that has a finding of its own.
struct CaseTest {
    const CaseResult* result = nullptr;  // the one of its results that decides
    TestOutcome outcome = TestOutcome::passed;
};
std::vector<CaseTest> list_case_tests(const Assessment& run, const GateDecision& gate);

// "gpu_1002_744c": the GPU's name in results, without the letters that harnesses give a meaning.
std::string name_gpu_for_harness(const Assessment& run, uint32_t device);

// In piglit's order. It takes the worst subtest for the whole test's result, whatever the last line says.
VKSI_ENUM(PiglitResult, skip, pass, warn, fail)

struct PiglitSubtest {
    std::optional<uint32_t> device{};
    std::string name{};
    PiglitResult result = PiglitResult::skip;
};
// A name may come more than once.
std::vector<PiglitSubtest> list_piglit_subtests(const Assessment& run, const GateDecision& gate);
PiglitResult worst_of(const std::vector<PiglitSubtest>& subtests);

}  // namespace vksi

#pragma once

// A report's cases and findings as the results of tests, for JUnit and piglit.

#include "analysis/gate.hpp"

namespace vksi {

enum class TestStatus { passed, skipped, failure, error };

struct TestResult {
    TestStatus status = TestStatus::passed;
    std::string message{};
    std::vector<std::string> detail{};
};

TestResult test_result(const Finding& finding, const GateRules& gate);
// `findings` are those of its case.
TestResult test_result(const Attempt& attempt, const std::vector<const Finding*>& findings, const GateRules& gate);
// For a report that has baseline changes.
TestResult baseline_result(const Report& report, const GateRules& gate);

// "gpu_10de_2684", for each GPU in turn. An index or a name would change with the driver and with what else is
// installed.
std::vector<std::string> stable_gpu_names(const Report& report);

}  // namespace vksi

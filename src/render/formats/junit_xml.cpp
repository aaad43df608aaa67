#include "render/formats/junit_xml.hpp"

#include "render/formats/markup.hpp"

namespace vksi {
namespace {

// What a <testcase> holds.
std::string write_outcome(const JunitResult& result) {
    std::string detail;
    for (const std::string& line : result.detail) detail += escape_markup(line) + "\n";
    const std::string message = cat(" message=\"", escape_markup(result.message), "\"");
    switch (result.status) {
        case JunitStatus::skipped: return cat("<skipped", message, "/>");
        case JunitStatus::failure: return cat("<failure", message, ">", detail, "</failure>");
        case JunitStatus::error: return cat("<error", message, ">", detail, "</error>");
        case JunitStatus::passed: break;
    }
    return detail.empty() ? "" : cat("<system-out>", detail, "</system-out>");
}

}  // namespace

void JunitSuite::add(std::string_view group, const std::string& test, const JunitResult& result) {
    ++counts_[result.status];
    const std::string class_name = cat(name_, ".", group);
    const size_t times = ++times_seen_[class_name + test];
    const std::string name = times > 1 ? cat(test, " #", times) : test;
    const std::string outcome = write_outcome(result);
    tests_ += cat("    <testcase classname=\"", escape_markup(class_name), "\" name=\"", escape_markup(name),
                  "\" time=\"0\"");
    tests_ += outcome.empty() ? "/>\n" : cat(">", outcome, "</testcase>\n");
}

void JunitSuite::add_property(std::string_view name, const std::string& value) {
    properties_ += cat("      <property name=\"", name, "\" value=\"", escape_markup(value), "\"/>\n");
}

size_t JunitSuite::count() const {
    size_t sum = 0;
    for (const auto& [status, tests] : counts_) sum += tests;
    return sum;
}

size_t JunitSuite::count(JunitStatus status) const { return counts_.contains(status) ? counts_.at(status) : 0; }

std::string JunitSuite::to_xml() const {
    std::string xml = cat("  <testsuite name=\"", escape_markup(name_ + label_), "\" tests=\"", count(), "\"");
    xml += cat(" failures=\"", count(JunitStatus::failure), "\" errors=\"", count(JunitStatus::error), "\"");
    xml += cat(" skipped=\"", count(JunitStatus::skipped), "\" time=\"0\">\n");
    xml += cat("    <properties>\n", properties_, "    </properties>\n");
    return cat(xml, tests_, "  </testsuite>\n");
}

std::string to_junit_xml(const std::vector<JunitSuite>& suites, const std::string& label) {
    std::string body;
    size_t tests = 0;
    size_t failures = 0;
    size_t errors = 0;
    for (const JunitSuite& suite : suites) {
        body += suite.to_xml();
        tests += suite.count();
        failures += suite.count(JunitStatus::failure);
        errors += suite.count(JunitStatus::error);
    }
    std::string xml = "<?xml version=\"1.0\" encoding=\"UTF-8\"?>\n";
    xml += cat("<testsuites name=\"vkscaleinfo", label, "\" tests=\"", tests, "\"");
    xml += cat(" failures=\"", failures, "\" errors=\"", errors, "\" time=\"0\">\n");
    return cat(xml, body, "</testsuites>\n");
}

}  // namespace vksi

#include <map>

#include "render/render.hpp"
#include "render/report_view.hpp"
#include "render/test_results.hpp"

namespace vksi {
namespace {

class Suite {
  public:
    Suite(std::string name, std::string label) : name_(std::move(name)), label_(std::move(label)) {}

    void add(std::string_view group, const std::string& test, const TestResult& result) {
        const std::string class_name = cat(name_, ".", group);
        const size_t repeat = ++seen_[class_name + test];
        ++counts_[static_cast<size_t>(result.status)];
        body_ += cat("    <testcase classname=\"", escape_markup(class_name), "\" name=\"", escape_markup(test),
                     repeat > 1 ? cat(" #", repeat) : "", "\" time=\"0\"");
        std::string detail;
        for (const std::string& line : result.detail) detail += escape_markup(line) + "\n";
        const std::string message = cat(" message=\"", escape_markup(result.message), "\"");
        switch (result.status) {
            case TestStatus::passed:
                body_ += detail.empty() ? "/>\n" : cat("><system-out>", detail, "</system-out></testcase>\n");
                break;
            case TestStatus::skipped: body_ += cat("><skipped", message, "/></testcase>\n"); break;
            case TestStatus::failure: body_ += cat("><failure", message, ">", detail, "</failure></testcase>\n"); break;
            case TestStatus::error: body_ += cat("><error", message, ">", detail, "</error></testcase>\n"); break;
        }
    }

    size_t count(TestStatus status) const { return counts_[static_cast<size_t>(status)]; }
    size_t tests() const { return counts_[0] + counts_[1] + counts_[2] + counts_[3]; }

    std::string xml(const std::vector<NamedValue>& properties) const {
        std::string text = cat("  <testsuite name=\"", escape_markup(name_ + label_), "\" tests=\"", tests(),
                               "\" failures=\"", count(TestStatus::failure), "\" errors=\"", count(TestStatus::error),
                               "\" skipped=\"", count(TestStatus::skipped), "\" time=\"0\">\n    <properties>\n");
        for (const NamedValue& property : properties)
            text +=
                cat("      <property name=\"", property.name, "\" value=\"", escape_markup(property.value), "\"/>\n");
        return cat(text, "    </properties>\n", body_, "  </testsuite>\n");
    }

  private:
    std::string name_;
    std::string label_;
    std::string body_;
    std::map<std::string, size_t> seen_;
    size_t counts_[4] = {};
};

// Gathers suites under one root.
class Suites {
  public:
    void add(const Suite& suite, const std::vector<NamedValue>& properties) {
        body_ += suite.xml(properties);
        tests_ += suite.tests();
        failures_ += suite.count(TestStatus::failure);
        errors_ += suite.count(TestStatus::error);
    }

    std::string xml(const std::string& label) const {
        return cat("<?xml version=\"1.0\" encoding=\"UTF-8\"?>\n<testsuites name=\"vkscaleinfo", label, "\" tests=\"",
                   tests_, "\" failures=\"", failures_, "\" errors=\"", errors_, "\" time=\"0\">\n", body_,
                   "</testsuites>\n");
    }

  private:
    std::string body_;
    size_t tests_ = 0, failures_ = 0, errors_ = 0;
};

void add_cases(Suite& suite, const Device& device, const std::vector<const Finding*>& findings, const GateRules& gate) {
    std::map<std::string, std::vector<const Finding*>> by_case;
    for (const Finding* finding : findings) by_case[to_text(finding->name)].push_back(finding);
    for (const Surface& surface : device.surfaces) {
        const bool probed = surface.status == SurfaceStatus::probed;
        suite.add(
            to_text(surface.kind), to_text(surface.kind),
            probed ? TestResult{} : TestResult{TestStatus::skipped, cat(surface.status, ": ", surface.reason.text)});
        for (const Mode& mode : surface.present_modes) {
            for (const Attempt* attempt : all_attempts(mode)) {
                const std::string name = to_text(case_of(surface, mode, *attempt));
                suite.add(to_text(surface.kind), name, test_result(*attempt, by_case[name], gate));
            }
        }
    }
}

void add_findings(Suite& suite, const std::vector<const Finding*>& findings, const GateRules& gate) {
    for (const Finding* finding : findings)
        suite.add("findings", std::string(trim(cat(finding->rule, " ", finding->name))), test_result(*finding, gate));
}

Suite run_suite(const Report& report, const std::string& label, const std::vector<const Finding*>& findings,
                const GateRules& gate) {
    Suite suite("vkscaleinfo", label);
    std::vector<std::string> gaps;
    for (const GateReason& reason : evaluate_gate(report).reasons) {
        if (!is_a_failure(reason.code)) gaps.push_back(reason.text);
    }
    suite.add("run", "complete",
              gaps.empty() ? TestResult{} : TestResult{TestStatus::error, join(gaps, "; "), report.notes});
    add_findings(suite, findings, gate);
    if (report.baseline_changes) suite.add("run", "baseline", baseline_result(report, gate));
    return suite;
}

}  // namespace

std::string render_junit(const Report& report) {
    const GateRules gate(report);
    std::map<std::optional<uint32_t>, std::vector<const Finding*>> findings;
    for (const Finding& finding : report.findings)
        findings[locate(report, finding.device, {}).device ? finding.device : std::nullopt].push_back(&finding);
    const std::string label = report.source == Source::probe ? "" : cat(" (", report.source, ")");
    Suites suites;
    const auto append = [&](const Suite& suite, std::vector<NamedValue> properties) {
        properties.push_back({"source", to_text(report.source)});
        suites.add(suite, properties);
    };
    append(run_suite(report, label, findings[std::nullopt], gate),
           {{"loader", report.system.loader_version}, {"os", report.system.os}});

    const std::vector<std::string> gpu_names = stable_gpu_names(report);
    for (size_t i = 0; i < gpu_names.size(); ++i) {
        const Device& device = report.devices[i];
        Suite suite("vkscaleinfo." + gpu_names[i], label);
        add_cases(suite, device, findings[device.index], gate);
        add_findings(suite, findings[device.index], gate);
        append(suite, {{"gpu", device.name}, {"driver", describe_driver(device)}});
    }
    return suites.xml(label);
}

std::string render_junit(const EventReport& report) {
    const std::string label = " (simulated)";
    Suite suite("vkscaleinfo", label);
    const auto add = [&](const std::string& name, const EventResult& it) {
        constexpr TestStatus by_verdict[] = {TestStatus::passed, TestStatus::failure, TestStatus::error,
                                             TestStatus::skipped};
        TestResult result{by_verdict[static_cast<size_t>(it.verdict)], cat(it.outcome, ": ", it.detail), {it.detail}};
        for (const std::string& line : it.output) result.detail.push_back("output: " + line);
        if (!it.limit.empty()) result.detail.push_back("limit: " + it.limit);
        result.detail.push_back("reproduce: " + it.reproduce);
        suite.add("events", name, result);
    };
    add("control", report.control);
    for (const EventResult& it : report.events) add(to_text(it.event), it);
    Suites suites;
    suites.add(suite, {{"answers", describe(report.answers)}});
    return suites.xml(label);
}

}  // namespace vksi

#pragma once

// The one step from measurements to conclusions.

#include <span>

#include "assess/case_result.hpp"
#include "assess/origin.hpp"
#include "assess/verdict.hpp"
#include "report/lookup.hpp"

namespace vksi {

// A report and all that follows from it. Nothing changes it once it is made.
class Assessment {
  public:
    // A copy would point into the original's report.
    Assessment(Assessment&&) = default;
    Assessment& operator=(Assessment&&) = default;

    const Report& report() const { return report_; }
    const std::vector<Finding>& findings() const { return findings_; }
    // The run's own come first, and then each GPU's, in the order in which its cases run.
    const std::vector<CaseResult>& results() const { return results_; }
    const Summary& summary() const { return summary_; }

    // The results of one case, the gravest first. Empty if the run has no such case.
    std::span<const CaseResult> results_of(std::optional<uint32_t> device, const CaseId& name) const;
    // The gravest of those, or null.
    const CaseResult* result_of(std::optional<uint32_t> device, const CaseId& name) const;
    // The gravest result of each case, mode and surface that lies in `scope`, or is `scope` itself.
    std::vector<const CaseResult*> cases_in(uint32_t device, const CaseId& scope = {}) const;
    // The position of one of this assessment's results.
    size_t position_of(const CaseResult& result) const { return static_cast<size_t>(&result - results_.data()); }

    const Finding& finding_of(const CaseResult& result) const { return findings_.at(result.finding.value()); }
    // Findings that one bug accounts for have the same number.
    size_t cause_of(size_t finding) const { return causes_.at(finding); }
    const Attribution& attribution_of(size_t finding) const { return attributions_.at(finding); }
    const GpuVerdict& verdict_of(const Device& device) const { return verdicts_.at(device.index); }
    // The name that results give the GPU with this index; see gpu_names(). Empty for the run as a whole.
    const std::string& gpu_name(std::optional<uint32_t> device) const;
    // Null if the run has no GPU of that name.
    const Device* find_gpu(std::string_view name) const;
    bool has_gap(Gap gap) const;
    // Whether no surface was probed, or the filters left nothing that the driver offers.
    bool checked_nothing() const { return has_gap(Gap::nothing_probed) || has_gap(Gap::nothing_selected); }

  private:
    friend Assessment assess(Report report, const std::vector<ReportedFinding>& saved_findings);
    Assessment() = default;
    void index_results();

    struct Range {
        size_t first = 0;
        size_t count = 0;
    };

    Report report_;
    std::vector<Finding> findings_;
    std::vector<Attribution> attributions_;
    std::vector<size_t> causes_;
    std::vector<CaseResult> results_;
    std::map<std::pair<std::optional<uint32_t>, CaseId>, Range> ranges_;
    std::map<std::optional<uint32_t>, std::string> gpu_names_;
    std::map<uint32_t, GpuVerdict> verdicts_;
    Summary summary_;
};

// Of the findings that the report was saved with, it keeps those that its measurements cannot give again.
Assessment assess(Report report, const std::vector<ReportedFinding>& saved_findings = {});

// The result as the CSV and the JSON have it.
ResultRow row_of(const Assessment& assessment, const CaseResult& result);

}  // namespace vksi

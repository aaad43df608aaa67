#pragma once

// A baseline is a list of results, whether it was read from a CSV or reduced from a report.

#include <memory>

#include "assess/assessment.hpp"

namespace vksi {

struct BaselineRow : ResultRow {
    std::optional<CaseId> exact_case{};  // set if neither the GPU nor the case holds a *
    // Set if the row comes from a report. They tell diff what the old run saw, and never decide a gate.
    const Assessment* source = nullptr;
    const CaseResult* result = nullptr;

    // Whether the row is about this case of this GPU.
    bool is_about(std::string_view gpu_name, std::string_view case_name) const;
    // Whether it asks that its cases are not run. A skip with a detail only records that a case did not apply.
    bool asks_to_skip() const { return status == CaseStatus::skip && detail.empty(); }
};

class Baseline {
  public:
    // The rows must be in our own spelling, as parse_results_csv() gives them.
    void add_rows(const std::vector<ResultRow>& rows);
    // `renamed_gpus` lets a GPU of the report stand for one of another name.
    void add_report(std::shared_ptr<const Assessment> report,
                    const std::map<std::string, std::string>& renamed_gpus = {});

    const std::vector<BaselineRow>& rows() const { return rows_; }
    // Returns the rows that name this case or match it, in the baseline's order. It may leave out those that can have
    // nothing to do with this failure.
    std::vector<const BaselineRow*> rows_about(const std::string& gpu, const CaseId& name,
                                               const CaseResult& failure) const;
    // The names of the GPUs that rows name without a *.
    const std::vector<std::string>& gpus() const { return gpus_; }
    // The reports among its files.
    const std::vector<std::shared_ptr<const Assessment>>& reports() const { return reports_; }
    // The GPU of one of those reports that has this name in the rows, or null.
    const Device* device_of(const std::string& gpu) const;

    // The checks that a run must make to have a result for every row.
    std::vector<Check> checks() const;
    // The cases that are not to be run.
    std::vector<CasePattern> skipped_cases() const;
    // The cases that are known to make the probe wait, as a hang does.
    std::vector<CasePattern> slow_cases() const;

  private:
    void add_row(BaselineRow row);

    std::vector<BaselineRow> rows_;
    // By GPU, case and own_fault().
    std::map<std::tuple<std::string, CaseId, std::string>, std::vector<size_t>> exact_rows_;
    std::vector<size_t> pattern_rows_;
    std::vector<std::string> gpus_;
    std::vector<std::shared_ptr<const Assessment>> reports_;
    std::map<std::string, const Device*> devices_;
};

// Whether these are the rows of a run that found no driver or no display, against which any other run would pass.
bool shows_nothing_of_a_driver(const std::vector<ResultRow>& rows);

}  // namespace vksi

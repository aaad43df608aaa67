#include "compare/baseline/baseline.hpp"

#include "assess/rules/rules.hpp"
#include "spec/case_pattern.hpp"

namespace vksi {
namespace {

// One case may have thousands of validation messages, or of findings of a later release's rules. The row of each
// excuses only itself, so it is filed under a name of its own. Returns an empty name for any other row.
std::string own_fault(const std::string& rule, std::string_view detail) {
    const Rule* const known = find_rule(rule);
    if (rule.empty() || is_pattern(rule) || (known && !known->has_any(on_validation))) return "";
    const bool is_one_plain_code = !detail.empty() && is_made_of(detail, "-./");
    return is_one_plain_code ? cat(rule, " ", lower(detail)) : "";
}

}  // namespace

bool BaselineRow::is_about(std::string_view gpu_name, std::string_view case_name) const {
    return matches(gpu, gpu_name) && matches(name, case_name);
}

void Baseline::add_rows(const std::vector<ResultRow>& rows) {
    for (const ResultRow& row : rows) {
        BaselineRow added{row};
        if (!is_pattern(row.gpu) && !is_pattern(row.name)) added.exact_case = parse_case(row.name);
        add_row(std::move(added));
    }
}

void Baseline::add_report(std::shared_ptr<const Assessment> report,
                          const std::map<std::string, std::string>& renamed_gpus) {
    const auto name_in_rows = [&](const std::string& gpu) {
        return renamed_gpus.contains(gpu) ? renamed_gpus.at(gpu) : gpu;
    };
    for (const Device& device : report->report().devices) {
        devices_.emplace(name_in_rows(report->gpu_name(device.index)), &device);
    }
    for (const CaseResult& result : report->results()) {
        if (result.gap != Gap::none) continue;
        BaselineRow row{row_of(*report, result), result.name, report.get(), &result};
        row.gpu = name_in_rows(row.gpu);
        add_row(std::move(row));
    }
    reports_.push_back(std::move(report));
}

void Baseline::add_row(BaselineRow row) {
    if (row.exact_case) {
        exact_rows_[{row.gpu, *row.exact_case, own_fault(row.rule, row.detail)}].push_back(rows_.size());
    } else {
        pattern_rows_.push_back(rows_.size());
    }
    if (!row.gpu.empty() && !is_pattern(row.gpu)) add_once(gpus_, row.gpu);
    rows_.push_back(std::move(row));
}

std::vector<const BaselineRow*> Baseline::rows_about(const std::string& gpu, const CaseId& name,
                                                     const CaseResult& failure) const {
    std::vector<std::string> filed_under{""};
    if (!failure.detail.empty()) add_once(filed_under, own_fault(failure.rule, failure.detail.front()));
    std::vector<const BaselineRow*> found;
    for (const std::string& fault : filed_under) {
        const auto exact = exact_rows_.find({gpu, name, fault});
        if (exact == exact_rows_.end()) continue;
        for (const size_t position : exact->second) found.push_back(&rows_[position]);
    }
    const std::string case_name = to_text(name);
    for (const size_t position : pattern_rows_) {
        if (rows_[position].is_about(gpu, case_name)) found.push_back(&rows_[position]);
    }
    std::ranges::sort(found);
    return found;
}

const Device* Baseline::device_of(const std::string& gpu) const {
    const auto found = devices_.find(gpu);
    return found == devices_.end() ? nullptr : found->second;
}

std::vector<Check> Baseline::checks() const {
    std::vector<Check> checks;
    for (const BaselineRow& row : rows_) {
        if (row.status == CaseStatus::skip || row.gpu.empty()) continue;
        const std::optional<Check> check =
            row.exact_case ? check_of(row.exact_case->variant) : check_of_pattern(row.name);
        if (check) add_once(checks, *check);
    }
    return checks;
}

std::vector<CasePattern> Baseline::skipped_cases() const {
    std::vector<CasePattern> patterns;
    for (const BaselineRow& row : rows_) {
        if (row.asks_to_skip()) patterns.push_back({row.gpu, row.name.empty() ? "*" : row.name});
    }
    return patterns;
}

std::vector<CasePattern> Baseline::slow_cases() const {
    std::vector<CasePattern> patterns;
    for (const BaselineRow& row : rows_) {
        const auto is_its_slow_rule = [&](const Rule& rule) {
            return rule.has_any(costs_a_wait) && matches(row.rule, rule.id);
        };
        if (!row.rule.empty() && std::ranges::any_of(all_rules(), is_its_slow_rule)) {
            patterns.push_back({row.gpu, row.name});
        }
    }
    return patterns;
}

bool shows_nothing_of_a_driver(const std::vector<ResultRow>& rows) {
    const auto says_so = [](const ResultRow& row) {
        return row.status == CaseStatus::unchecked && row.gpu.empty() &&
               (row.detail == to_text(Gap::nothing_probed) || row.detail == to_text(Gap::partial));
    };
    const auto is_of_a_driver = [](const ResultRow& row) { return !row.gpu.empty() && was_run(row.status); };
    return std::ranges::any_of(rows, says_so) && std::ranges::none_of(rows, is_of_a_driver);
}

}  // namespace vksi

#pragma once

// A baseline's row excuses its own fault and milder ones, and nothing that is worse.

#include "compare/baseline/baseline.hpp"

namespace vksi {

// Whether any row could excuse the result. That is so of a failure, and of a driver that was not loaded.
bool can_be_excused(const CaseResult& result);

// Takes a row that is about the failure's case. `origin` is whose fault the failure is.
bool excuses(const ResultRow& known, const CaseResult& failure, Origin origin);

// Returns the rows of the baseline that excuse a failure of this run.
std::vector<const BaselineRow*> find_excuses(const Baseline& baseline, const Assessment& run,
                                             const CaseResult& failure);

// Whether the baseline would excuse the finding if it came and went, but not if it stayed.
bool is_known_only_as_flaky(const Baseline& baseline, const Assessment& run, const Finding& finding);

}  // namespace vksi

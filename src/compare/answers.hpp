#pragma once

// Which GPUs of many reports share a row of the overview, and which findings share a cause.

#include "assess/assessment.hpp"

namespace vksi {

// Numbers answers from 0, in the order in which they first appear. Two are equal if they come from the same kind of
// source, offer the same in the same modes, and have the same results. The GPU, its driver and the other capabilities
// do not count, so a lab's many drivers do not hide the one that misbehaves.
class AnswerNumbers {
  public:
    // `device` is null for a report without a GPU. `is_known` says of each finding whether the baseline excuses it.
    size_t of(const Assessment& run, const Device* device, const std::vector<bool>& is_known);

  private:
    // Most modes repeat, so each text of codes is kept once.
    size_t number_part(std::string codes);

    std::map<std::string, size_t> parts_;
    std::map<std::vector<size_t>, size_t> answers_;
};

// Positions in an assessment's findings.
using CauseFindings = std::vector<size_t>;

// The findings of each cause: errors, then warnings, then what the baseline excuses.
std::vector<CauseFindings> group_by_cause(const Assessment& run, const std::vector<bool>& is_known);

// Numbers the causes of many reports from 0, in the order in which they first appear.
class CauseNumbers {
  public:
    size_t of(const Assessment& run, const CauseFindings& cause, bool is_known);

  private:
    std::map<std::string, size_t> numbers_;
};

}  // namespace vksi

#pragma once

// The words of one row of the overview.

#include "render/words/presentation.hpp"
#include "render/words/text_blocks.hpp"
#include "report/conclusions/overview.hpp"

namespace vksi {

struct AnswerWords {
    Tone tone = Tone::plain;
    std::vector<std::string> counts{};             // "1 of 40 rejected: stretch/min/min"
    std::map<size_t, std::string> other_faults{};  // by the number of their cause: the rule, and an origin in doubt
};

// `device` is null for a report without a GPU. `causes` has the overview's number for each finding's cause.
AnswerWords word_answer(const Assessment& run, const Device* device, const std::vector<size_t>& causes);
OverviewAnswer make_answer(const Assessment& run, const Device* device, const AnswerWords& words);
// The counts and then the other faults, apart from the causes that are to be `left_out`.
std::vector<std::string> describe_result(const AnswerWords& words, const std::vector<size_t>& left_out = {});

}  // namespace vksi

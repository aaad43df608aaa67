#pragma once

// The short mark that stands for a case's result, as in a cell of the matrix.

#include "assess/assessment.hpp"
#include "render/words/text_blocks.hpp"

namespace vksi {

struct Mark {
    std::string_view text;  // three letters at most
    Tone tone;
    std::string_view meaning;
    bool operator==(const Mark&) const = default;
};

// Takes any defect but `none`.
Mark mark_of(Defect defect);
// The mark of one result by itself.
Mark mark_of(const CaseResult& result);
// The mark of a swapchain together with its picture, if it has one. A case that the run lacks was not selected.
Mark mark_of_case(const Assessment& run, uint32_t device, const CaseId& name);

// What the check of a cell's picture leaves open. Empty if nothing, or if there was no such check.
std::string picture_caveat(const Assessment& run, uint32_t device, const CaseId& cell);

}  // namespace vksi

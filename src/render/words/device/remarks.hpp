#pragma once

#include "assess/assessment.hpp"
#include "render/words/text_blocks.hpp"

namespace vksi {

// The sentences under a GPU's tables: what was not tried and why, and what else was seen. Each is said once, with where
// it holds unless that is everywhere.
std::vector<Line> gather_remarks(const Assessment& run, const Device& device);

}  // namespace vksi

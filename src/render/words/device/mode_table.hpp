#pragma once

#include "assess/assessment.hpp"
#include "render/words/text_blocks.hpp"

namespace vksi {

// A row for each present mode of a GPU. Surfaces whose rows read the same share a block.
Table tabulate_modes(const Assessment& run, const Device& device);

}  // namespace vksi

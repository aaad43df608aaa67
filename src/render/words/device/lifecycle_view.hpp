#pragma once

// How a GPU's swapchains did in use, and how long they took. Each table has no blocks if there is nothing to show.

#include "assess/assessment.hpp"
#include "render/words/text_blocks.hpp"

namespace vksi {

Table tabulate_lifecycle(const Assessment& run, const Device& device);
Table tabulate_timings(const Report& report, const Device& device);

}  // namespace vksi

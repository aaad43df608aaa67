#pragma once

// Everything that was queried, as tables with a column for each surface or mode that differs.

#include "render/words/text_blocks.hpp"

namespace vksi {

std::vector<Table> describe_in_detail(const Device& device);
Table tabulate_system(const Report& report);

}  // namespace vksi

#pragma once

#include "import/dump_surface.hpp"

namespace vksi {

// Makes a report's surfaces of a GPU's blocks. It claims only what the text supports, and for that needs to know the
// GPU's extensions.
std::vector<Surface> complete_surfaces(const std::vector<DumpSurface>& blocks, const Device& device);

}  // namespace vksi

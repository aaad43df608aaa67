#pragma once

#include "probe/vulkan/gpu.hpp"

namespace vksi {

// Lists what is to be tried on a surface that has just been queried, and drops the modes that were not selected.
void plan_surface(const Gpu& gpu, Surface& surface);

}  // namespace vksi

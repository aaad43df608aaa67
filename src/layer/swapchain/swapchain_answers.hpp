#pragma once

// Creating and destroying swapchains. Each valid call gets the outcome that was recorded for it.

#include "layer/dispatch/layer_chain.hpp"

namespace vksi::layer {

void install_swapchains(Functions& functions);

}  // namespace vksi::layer

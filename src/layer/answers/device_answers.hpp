#pragma once

// Makes the real GPU offer the recorded one's extensions and features, and keeps the real driver from seeing them.

#include "layer/dispatch/layer_chain.hpp"

namespace vksi::layer {

void install_device_answers(Functions& functions);

}  // namespace vksi::layer

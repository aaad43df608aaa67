#pragma once

// Acquiring, releasing and presenting images, and waiting for presents.

#include "layer/dispatch/layer_chain.hpp"

namespace vksi::layer {

void install_presenting(Functions& functions);

// Returns a function of an extension that the layer implements, and that the real driver need not have; or else null.
PFN_vkVoidFunction find_presenting_addition(VkDevice device, std::string_view name);

}  // namespace vksi::layer

#pragma once

// Answers surface queries from the recording.

#include "layer/dispatch/layer_chain.hpp"

namespace vksi::layer {

void install_surface_answers(Functions& functions);

// Returns a function of an extension that the layer implements, and that the real driver need not have; or else null.
PFN_vkVoidFunction find_surface_addition(std::string_view name);

}  // namespace vksi::layer

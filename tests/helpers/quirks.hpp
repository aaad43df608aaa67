#pragma once

#include "layer/dispatch/layer_chain.hpp"

namespace vksi::layer {

// A null member passes the call on.
extern Functions quirks;
void plant_fault_in_use(const std::string& name);
void add_present_wait();
void install_quirks(const VkInstanceCreateInfo& instance);

}  // namespace vksi::layer

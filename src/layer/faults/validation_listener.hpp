#pragma once

// Hears what the Khronos validation layer says of the program, and logs it.

#include "layer/dispatch/replay.hpp"

namespace vksi::layer {

// `find` must lead to the validation layer, and the instance must have VK_EXT_debug_utils. Returns null if it fails.
VkDebugUtilsMessengerEXT start_listening(VkInstance instance, PFN_vkGetInstanceProcAddr find);
void stop_listening(VkInstance instance, PFN_vkGetInstanceProcAddr find, VkDebugUtilsMessengerEXT messenger);

}  // namespace vksi::layer

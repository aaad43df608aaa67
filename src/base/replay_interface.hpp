#pragma once

// How the worker talks to the replay layer, beside Vulkan. The layer does nothing until it has been loaded this way.

#include "base/vulkan.hpp"

namespace vksi {

// Takes a report with at most one GPU. Where the loader will not run layers, `loader` is its vkGetInstanceProcAddr, and
// the caller goes through the returned function instead. Returns null if the report is unreadable.
using ReplayLoad = PFN_vkGetInstanceProcAddr (*)(const char* report_json, PFN_vkGetInstanceProcAddr loader);
inline constexpr const char* replay_load_symbol = "vkscaleinfo_replay_load";

// Says where the run is: which recorded surface the next one stands for, and which recorded failures apply.
using ReplayMove = void (*)(bool in_device, const char* case_name, int phase);
inline constexpr const char* replay_move_symbol = "vkscaleinfo_replay_move";

}  // namespace vksi

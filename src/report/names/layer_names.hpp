#pragma once

// What the names of Vulkan layers say about them.

#include "report/report.hpp"

namespace vksi {

inline constexpr const char* validation_layer_name = "VK_LAYER_KHRONOS_validation";
inline constexpr const char* replay_layer_name = "VK_LAYER_VKSCALEINFO_replay";

// Whether it presents in the driver's place, though its manifest lists no extension for that.
bool is_known_to_present(std::string_view layer);
// Whether it is one of those that many machines have installed, and that are off until somebody asks for them.
bool is_developer_tool(std::string_view layer);

// The layers that stood between the tool and the driver. Empty where that is not known.
std::vector<std::string> layers_in_play(const Report& report);
// Leaves out the layers that only put GPUs in order. Those can crash or hide a GPU, but do not touch a surface.
std::vector<std::string> beyond_ordering(std::vector<std::string> layers);

}  // namespace vksi

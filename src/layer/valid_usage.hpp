#pragma once

#include "layer/device.hpp"
#include "layer/surface_state.hpp"

namespace vksi::layer {

// A create call, with the structs of its chain that the layer implements.
struct Request {
    explicit Request(const VkSwapchainCreateInfoKHR& asked);

    const VkSwapchainCreateInfoKHR& info;
    std::optional<Combination> scaling;
    std::optional<std::vector<VkPresentModeKHR>> modes;
};

// What is wrong with the call, ending in its VUID. Empty if it is valid for what the surface offers.
std::string find_broken_rule(const Request& request, const LogicalDevice& device, SurfaceState& surface,
                             const RecordedCapabilities& offered);

}  // namespace vksi::layer

#pragma once

// The layer's own reading of the valid usage of vkCreateSwapchainKHR. It shares nothing with the probe's planning, so
// that each checks the other.

#include "layer/answers/request.hpp"
#include "layer/answers/surface_state.hpp"
#include "layer/dispatch/device.hpp"
#include "layer/dispatch/log.hpp"

namespace vksi::layer {

// Returns nothing if the call is valid for what the surface offers, and the real driver can make its images.
std::optional<BrokenRule> find_broken_rule(const Request& request, const LogicalDevice& device, SurfaceState& surface,
                                           const RecordedCapabilities& offered);

}  // namespace vksi::layer

#pragma once

#include "layer/replay.hpp"

namespace vksi::layer {

// What a recorded surface offers on a real window. Extents that were the recorded window's size follow the real one,
// and whatever the report leaves out is the real surface's.
class RecordedCapabilities {
  public:
    RecordedCapabilities(const SurfaceMapping& mapping, const VkSurfaceCapabilitiesKHR& real)
        : mapping_(mapping), real_(real) {}

    VkSurfaceCapabilitiesKHR capabilities(CapabilityQuery query = CapabilityQuery::khr) const;
    VkSurfaceCapabilitiesKHR capabilities(VkPresentModeKHR mode) const;
    VkSurfacePresentScalingCapabilitiesEXT scaling(VkPresentModeKHR mode) const;
    std::vector<VkPresentModeKHR> compatible_modes(VkPresentModeKHR mode) const;
    VkImageUsageFlags shared_usage() const;
    // Of a mode that the report only lists, it holds nothing.
    const Mode& recorded(VkPresentModeKHR mode) const;

  private:
    VkExtent2D extent(Extent was, VkExtent2D real_limit) const;

    const SurfaceMapping& mapping_;
    VkSurfaceCapabilitiesKHR real_;
};

std::vector<VkPresentModeKHR> to_vk(const std::vector<PresentMode>& modes);
using vksi::to_vk;

}  // namespace vksi::layer

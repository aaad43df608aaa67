#pragma once

#include "layer/faults/events.hpp"

namespace vksi::layer {

// What a recorded surface offers on a real window. Extents that were the recorded window's size follow the real one,
// and whatever the report leaves out is the real surface's. An event's effects come on top.
class RecordedCapabilities {
  public:
    RecordedCapabilities(const SurfaceMapping& mapping, const VkSurfaceCapabilitiesKHR& real,
                         const EventEffects& effects)
        : mapping_(mapping), real_(real), effects_(effects) {}

    VkSurfaceCapabilitiesKHR capabilities(CapabilityQuery query = CapabilityQuery::khr) const;
    VkSurfaceCapabilitiesKHR capabilities(VkPresentModeKHR mode) const;
    VkSurfacePresentScalingCapabilitiesEXT scaling(VkPresentModeKHR mode) const;
    std::vector<VkPresentModeKHR> compatible_modes(VkPresentModeKHR mode) const;
    VkImageUsageFlags shared_usage() const;
    // Of a mode that the report only lists, it holds nothing.
    const Mode& recorded(VkPresentModeKHR mode) const;
    // On a screen that has turned, a program that rotates its own picture swaps the sides of its images. X11 has no
    // such screens and allows only the window's size, so this gives that size for them.
    VkExtent2D upright_extent(const VkSwapchainCreateInfoKHR& asked) const;
    bool is_minimised() const { return effects_.minimised; }

  private:
    VkSurfaceCapabilitiesKHR before_events(CapabilityQuery query) const;
    void apply_size_effects(VkSurfaceCapabilitiesKHR& answer) const;
    VkExtent2D extent(Extent was, VkExtent2D real_limit) const;

    const SurfaceMapping& mapping_;
    VkSurfaceCapabilitiesKHR real_;
    EventEffects effects_;
};

std::vector<VkPresentModeKHR> to_vk(const std::vector<PresentMode>& modes);
using vksi::to_vk;

}  // namespace vksi::layer

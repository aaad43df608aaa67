#pragma once

#include "layer/answers/surface_state.hpp"
#include "layer/dispatch/device.hpp"

namespace vksi::layer {

// A swapchain of the real driver.
class RealSwapchain : NonCopyable {
  public:
    RealSwapchain(const LogicalDevice& device, std::shared_ptr<SurfaceState> surface)
        : device_(device), surface_(std::move(surface)) {}
    ~RealSwapchain();

    // Retires the surface's last one, whoever that served.
    VkResult create(VkSwapchainCreateInfoKHR info);
    // For another surface's swapchain to name as its old one. Null if it is retired already.
    VkSwapchainKHR retire();
    const std::vector<VkImage>& images();
    // What the present of an image waits for. It is free again once that image has been acquired again.
    VkResult semaphore_for(uint32_t index, VkSemaphore& semaphore);

    VkSwapchainKHR handle = VK_NULL_HANDLE;
    Extent extent;
    VkPresentModeKHR mode = VK_PRESENT_MODE_FIFO_KHR;

  private:
    const LogicalDevice& device_;
    std::shared_ptr<SurfaceState> surface_;
    std::vector<VkImage> images_;
    std::map<uint32_t, VkSemaphore> semaphores_;
};

// Whether the real surface can take these images as they are.
bool fits_real_surface(const VkSwapchainCreateInfoKHR& asked, const VkSurfaceCapabilitiesKHR& real,
                       const std::vector<VkSurfaceFormatKHR>& real_formats);
// What a real swapchain that shows these images must be like: the same if they fit, and else one to blit them into.
VkSwapchainCreateInfoKHR describe_real(const VkSwapchainCreateInfoKHR& asked, bool fits, VkPhysicalDevice gpu,
                                       SurfaceState& surface, const VkSurfaceCapabilitiesKHR& real);

}  // namespace vksi::layer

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

// Nothing if the call is valid for what the surface offers, and the real driver can make its images.
std::optional<BrokenRule> find_broken_rule(const Request& request, const LogicalDevice& device, SurfaceState& surface,
                                           const RecordedCapabilities& offered);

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

// The images of a swapchain that the real driver cannot show as they are.
class OwnImages : NonCopyable {
  public:
    explicit OwnImages(const LogicalDevice& device) : device_(device) {}
    ~OwnImages();

    VkResult create(const VkSwapchainCreateInfoKHR& asked, uint32_t count);
    // For an image that the program creates for the swapchain, and then binds to one of its images.
    VkResult create_alias(const VkAllocationCallbacks* allocator, VkImage* image) const;
    VkResult bind_alias(VkImage image, uint32_t index) const;
    // Into a presentable image of the window's size, on black.
    void record_blit(VkCommandBuffer commands, uint32_t index, VkImage destination, Extent window,
                     const Rect& target) const;

    std::vector<VkImage> images;

  private:
    const LogicalDevice& device_;
    VkImageCreateInfo info_{};
    VkImageFormatListCreateInfo format_list_{};
    std::vector<VkFormat> view_formats_;
    std::vector<uint32_t> families_;
    bool shared_ = false;
    VkDeviceMemory memory_ = VK_NULL_HANDLE;
    VkDeviceSize stride_ = 0;
};

}  // namespace vksi::layer

#pragma once

#include "layer/device.hpp"

namespace vksi::layer {

// The images of a swapchain that the real driver cannot show as they are.
class OwnImages {
  public:
    explicit OwnImages(const LogicalDevice& device) : device_(device) {}
    OwnImages(const OwnImages&) = delete;
    OwnImages& operator=(const OwnImages&) = delete;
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

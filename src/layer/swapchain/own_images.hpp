#pragma once

#include "layer/answers/request.hpp"
#include "layer/dispatch/device.hpp"

namespace vksi::layer {

// This flag of VK_EXT_multisampled_render_to_swapchain is newer than the oldest headers that we build with.
inline constexpr VkSwapchainCreateFlagsKHR multisampled_swapchain_flag = 0x100;

// The images of a swapchain that the real driver cannot show as they are.
class OwnImages : NonCopyable {
  public:
    explicit OwnImages(const LogicalDevice& device) : device_(device) {}
    ~OwnImages();

    VkResult create(const Request& request, uint32_t count);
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
    Usage64 usage_{};
    std::vector<VkFormat> view_formats_;
    std::vector<uint32_t> families_;
    bool shared_ = false;
    VkDeviceMemory memory_ = VK_NULL_HANDLE;
    VkDeviceSize stride_ = 0;
};

}  // namespace vksi::layer

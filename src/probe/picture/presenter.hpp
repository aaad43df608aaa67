#pragma once

#include "probe/matrix/swapchain.hpp"
#include "probe/vulkan/submitter.hpp"

namespace vksi {

// Copies images into a swapchain and presents them, one at a time. Waiting on the host after each step leaves no
// semaphore to get wrong. Throws CallFailed or Unavailable.
class Presenter {
  public:
    Presenter(Gpu& gpu, uint32_t queue_family, Extent largest_image);

    struct Presented {
        AfterResize result;  // the worst that acquire or present returned
        bool queued;         // false if acquire gave no image
    };
    Presented present(const Swapchain& swapchain, const SurfaceFormat& format, const Image& image);

    const LogicalDevice& device;

  private:
    void make_staging_buffer(const Gpu& gpu, VkDeviceSize bytes);
    void copy_to(VkImage target, Extent size);
    AfterResize interpret(VkResult result) const;

    ProbeContext& context_;
    const DeviceCalls& vk_;
    Submitter submitter_;
    VkFence acquired_ = VK_NULL_HANDLE;
    VkBuffer staging_ = VK_NULL_HANDLE;
    uint32_t* staged_pixels_ = nullptr;
    CleanupStack owned_;
};

}  // namespace vksi

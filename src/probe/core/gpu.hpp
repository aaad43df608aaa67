#pragma once

#include <memory>

#include "probe/core/instance.hpp"

namespace vksi {

struct LogicalDevice {
    VkDevice handle = VK_NULL_HANDLE;
    uint32_t queue_family = 0;
    DeviceCalls vk;
    CleanupStack owned;
};

// One physical device: what it is, what may be asked of it, and a logical device when one is needed.
class Gpu {
  public:
    // A call that fails here costs only what it would have told.
    Gpu(ProbeContext& its_context, const Instance& its_instance, VkPhysicalDevice physical, uint32_t index);

    bool has(std::string_view extension) const { return contains(extensions_, extension); }
    // Empty if the mode may be used; otherwise why not.
    Reason why_not_query(PresentMode mode) const;
    Reason why_not_create(PresentMode mode) const;
    // The name to enable so that a scaling struct may be chained, or null.
    const char* maintenance1_to_enable() const;

    // Throws CallFailed, or Unavailable if the GPU has no swapchains.
    const LogicalDevice& logical_device(uint32_t queue_family);
    void release_logical_device() { device_.reset(); }

    ProbeContext& context;
    const Instance& instance;
    VkPhysicalDevice handle;
    Device description;
    std::vector<VkQueueFamilyProperties> queue_families;
    uint32_t max_image_side = 4096;  // the least that Vulkan allows
    Reason unusable;                 // why no surface can be probed

  private:
    void read_identity();
    void read_extensions();
    void read_features();
    void find_implementers();
    std::vector<std::string> list_extensions(const char* layer) const;
    bool has_properties2() const;

    uint32_t api_version_ = VK_API_VERSION_1_0;
    std::vector<std::string> extensions_;
    std::unique_ptr<LogicalDevice> device_;
};

// The queue that presents, with one command buffer. Throws CallFailed or Unavailable.
class Submitter {
  public:
    Submitter(Gpu& gpu, uint32_t queue_family);

    // Waits for the last submission first.
    VkCommandBuffer begin();
    void change_layout(VkImage image, VkImageLayout from, VkImageLayout to) const;
    void submit(VkSemaphore signal = VK_NULL_HANDLE);
    void wait();

    const LogicalDevice& device;
    VkQueue queue = VK_NULL_HANDLE;
    // Finite as the specification demands, but longer than the supervisor's, which then reports the hang.
    const uint64_t timeout_ns;

  private:
    VkFence fence_ = VK_NULL_HANDLE;
    VkCommandBuffer commands_ = VK_NULL_HANDLE;
    bool in_flight_ = false;
    CleanupStack owned_;
};

VkFence make_fence(const LogicalDevice& device, CleanupStack& owner);

}  // namespace vksi

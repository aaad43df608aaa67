#pragma once

#include <memory>

#include "probe/vulkan/instance.hpp"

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
    // Returns no reason if the driver may be asked about the mode.
    Reason why_not_query(PresentMode mode) const;
    // Returns no reason if a swapchain may be created in the mode.
    Reason why_not_create(PresentMode mode) const;
    // Returns the extension to enable so that a scaling struct may be chained, or null.
    const char* maintenance1_to_enable() const;

    // Creates the device if it is not there yet. Throws CallFailed, or Unavailable if the GPU has no swapchains.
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
    void find_presenting_layers();
    std::vector<std::string> list_extensions(const char* layer) const;
    bool has_properties2() const;
    VkDevice create_device(uint32_t queue_family) const;
    DeviceCalls load_calls(VkDevice device) const;

    uint32_t api_version_ = VK_API_VERSION_1_0;
    std::vector<std::string> extensions_;
    std::unique_ptr<LogicalDevice> device_;
};

}  // namespace vksi

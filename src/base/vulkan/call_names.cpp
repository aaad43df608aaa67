#include "base/vulkan/call_names.hpp"

#include "base/containers.hpp"

namespace vksi {
namespace {

#define VKSI_NAME(name) "vk" #name,
constexpr const char* call_names[] = {VKSI_ALL_FUNCTIONS(VKSI_NAME)};
#undef VKSI_NAME

#define VKSI_VALUE(name) VulkanCall::vk##name,
constexpr VulkanCall surface_creators[] = {VKSI_SURFACE_CREATORS(VKSI_VALUE)};
constexpr VulkanCall instance_calls[] = {VKSI_INSTANCE_FUNCTIONS(VKSI_VALUE) VKSI_SURFACE_CREATORS(VKSI_VALUE)
                                             VKSI_OTHER_INSTANCE_FUNCTIONS(VKSI_VALUE)};
constexpr VulkanCall device_calls[] = {VKSI_DEVICE_FUNCTIONS(VKSI_VALUE) VKSI_OTHER_DEVICE_FUNCTIONS(VKSI_VALUE)};
#undef VKSI_VALUE

}  // namespace

const char* to_text(VulkanCall call) { return call_names[static_cast<size_t>(call)]; }

std::optional<VulkanCall> find_vulkan_call(std::string_view name) {
    for (size_t i = 0; i < std::size(call_names); ++i) {
        if (name == call_names[i]) return static_cast<VulkanCall>(i);
    }
    return std::nullopt;
}

std::span<const VulkanCall> probed_instance_calls() { return instance_calls; }

std::span<const VulkanCall> probed_device_calls() { return device_calls; }

bool manages_swapchain(VulkanCall call) {
    using enum VulkanCall;
    return contains({vkCreateSwapchainKHR, vkDestroySwapchainKHR, vkGetSwapchainImagesKHR, vkReleaseSwapchainImagesEXT,
                     vkReleaseSwapchainImagesKHR},
                    call);
}

bool is_frame_call(VulkanCall call) {
    using enum VulkanCall;
    return contains({vkAcquireNextImageKHR, vkAcquireNextImage2KHR, vkQueuePresentKHR}, call);
}

bool is_surface_query(VulkanCall call) {
    using enum VulkanCall;
    return contains({vkGetPhysicalDeviceSurfaceSupportKHR, vkGetPhysicalDeviceSurfaceCapabilitiesKHR,
                     vkGetPhysicalDeviceSurfaceCapabilities2KHR, vkGetPhysicalDeviceSurfaceCapabilities2EXT,
                     vkGetPhysicalDeviceSurfaceFormatsKHR, vkGetPhysicalDeviceSurfaceFormats2KHR,
                     vkGetPhysicalDeviceSurfacePresentModesKHR, vkGetPhysicalDeviceSurfacePresentModes2EXT},
                    call);
}

bool is_surface_call(VulkanCall call) {
    using enum VulkanCall;
    return contains(surface_creators, call) || call == vkCreateAndroidSurfaceKHR || is_surface_query(call) ||
           call == vkDestroySurfaceKHR;
}

bool may_wait_for_screen(VulkanCall call) {
    using enum VulkanCall;
    // A queue may be held up behind a present, and a surface may be locked by the driver's own presenting thread.
    return manages_swapchain(call) || is_frame_call(call) || is_surface_call(call) ||
           contains({vkQueueSubmit, vkQueueWaitIdle, vkWaitForFences}, call);
}

}  // namespace vksi

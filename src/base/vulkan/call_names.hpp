#pragma once

// Every Vulkan function that the probe calls or a layer of ours answers: as lists to build tables from, and as an
// enumeration. This needs none of Vulkan's headers.

#include <optional>
#include <span>
#include <string_view>

// clang-format off
#define VKSI_SURFACE_CREATORS(X) \
    X(CreateXcbSurfaceKHR) X(CreateXlibSurfaceKHR) X(CreateWaylandSurfaceKHR) X(CreateWin32SurfaceKHR) \
    X(CreateMetalSurfaceEXT) X(CreateHeadlessSurfaceEXT) X(CreateDisplayPlaneSurfaceKHR)

#define VKSI_INSTANCE_FUNCTIONS(X) \
    X(DestroyInstance) X(EnumeratePhysicalDevices) X(EnumerateDeviceExtensionProperties) X(CreateDevice) \
    X(GetPhysicalDeviceProperties) X(GetPhysicalDeviceProperties2) X(GetPhysicalDeviceFeatures2) \
    X(GetPhysicalDeviceQueueFamilyProperties) X(GetPhysicalDeviceMemoryProperties) \
    X(GetPhysicalDeviceFormatProperties) X(GetPhysicalDeviceImageFormatProperties) \
    X(DestroySurfaceKHR) X(GetPhysicalDeviceSurfaceSupportKHR) X(GetPhysicalDeviceSurfaceCapabilitiesKHR) \
    X(GetPhysicalDeviceSurfaceCapabilities2KHR) X(GetPhysicalDeviceSurfaceCapabilities2EXT) \
    X(GetPhysicalDeviceSurfaceFormatsKHR) X(GetPhysicalDeviceSurfaceFormats2KHR) \
    X(GetPhysicalDeviceSurfacePresentModesKHR) X(GetPhysicalDeviceDisplayPropertiesKHR) \
    X(GetPhysicalDeviceDisplayPlanePropertiesKHR) X(GetDisplayPlaneSupportedDisplaysKHR) \
    X(GetDisplayModePropertiesKHR) X(GetDisplayPlaneCapabilitiesKHR)

#define VKSI_DEVICE_FUNCTIONS(X) \
    X(DestroyDevice) X(GetDeviceQueue) X(QueueSubmit) X(QueueWaitIdle) \
    X(CreateSwapchainKHR) X(DestroySwapchainKHR) X(GetSwapchainImagesKHR) X(AcquireNextImageKHR) X(QueuePresentKHR) \
    X(CreateFence) X(DestroyFence) X(WaitForFences) X(ResetFences) X(GetFenceStatus) \
    X(CreateSemaphore) X(DestroySemaphore) \
    X(CreateCommandPool) X(DestroyCommandPool) X(AllocateCommandBuffers) X(BeginCommandBuffer) X(EndCommandBuffer) \
    X(CmdPipelineBarrier) X(CmdCopyBufferToImage) X(CmdBlitImage) X(CmdClearColorImage) \
    X(CreateBuffer) X(DestroyBuffer) X(GetBufferMemoryRequirements) X(BindBufferMemory) \
    X(CreateImage) X(DestroyImage) X(GetImageMemoryRequirements) X(BindImageMemory) \
    X(AllocateMemory) X(FreeMemory) X(MapMemory)

// The lists above fill dispatch tables. The functions of those below are looked up one by one.
#define VKSI_OTHER_INSTANCE_FUNCTIONS(X) \
    X(CreateInstance) X(GetInstanceProcAddr) X(EnumerateInstanceVersion) X(EnumerateInstanceExtensionProperties) \
    X(EnumerateInstanceLayerProperties) X(EnumerateDeviceLayerProperties) X(CreateDebugUtilsMessengerEXT) \
    X(DestroyDebugUtilsMessengerEXT) X(GetPhysicalDeviceSurfacePresentModes2EXT)

#define VKSI_OTHER_DEVICE_FUNCTIONS(X) X(GetDeviceProcAddr) X(ReleaseSwapchainImagesEXT) X(ReleaseSwapchainImagesKHR)

#define VKSI_FUNCTIONS_NOT_PROBED(X) \
    X(CreateAndroidSurfaceKHR) X(AcquireNextImage2KHR) X(GetSwapchainStatusKHR) X(WaitForPresentKHR) \
    X(WaitForPresent2KHR)

#define VKSI_ALL_FUNCTIONS(X) \
    VKSI_SURFACE_CREATORS(X) VKSI_INSTANCE_FUNCTIONS(X) VKSI_OTHER_INSTANCE_FUNCTIONS(X) \
    VKSI_DEVICE_FUNCTIONS(X) VKSI_OTHER_DEVICE_FUNCTIONS(X) VKSI_FUNCTIONS_NOT_PROBED(X)
// clang-format on

namespace vksi {

#define VKSI_ENUMERATOR(name) vk##name,
enum class VulkanCall { VKSI_ALL_FUNCTIONS(VKSI_ENUMERATOR) };
#undef VKSI_ENUMERATOR

// The function's name, such as "vkCreateSwapchainKHR".
const char* to_text(VulkanCall call);
std::optional<VulkanCall> find_vulkan_call(std::string_view name);

// The calls that the probe can make on an instance, a physical device or the loader.
std::span<const VulkanCall> probed_instance_calls();
// The calls that the probe can make on a logical device.
std::span<const VulkanCall> probed_device_calls();

// Whether it creates, destroys, lists the images of, or releases the images of a swapchain.
bool manages_swapchain(VulkanCall call);
// Whether it is an acquire or a present.
bool is_frame_call(VulkanCall call);
bool is_surface_query(VulkanCall call);
// Whether it creates, queries or destroys a surface.
bool is_surface_call(VulkanCall call);
// Whether a sound driver may block in it for as long as the window is out of sight.
bool may_wait_for_screen(VulkanCall call);

}  // namespace vksi

// The fault layer's changes to answers and calls. QUIRK names the one to apply.

#include "quirks.hpp"

#include <xcb/xcb.h>

#include <cstring>
#include <utility>

#include "setting.hpp"

// After the Vulkan core header, which it needs.
#include <vulkan/vulkan_xcb.h>

namespace vksi::layer {

Functions quirks;

namespace {

std::string quirk;
bool mixes_surfaces = false;
VkPhysicalDevice the_gpu = VK_NULL_HANDLE;
VkXcbSurfaceCreateInfoKHR the_window{};

VkResult VKAPI_CALL remember_window(VkInstance instance, const void* info, const VkAllocationCallbacks* allocator,
                                    VkSurfaceKHR* surface) {
    the_window = *static_cast<const VkXcbSurfaceCreateInfoKHR*>(info);
    return next_dispatch(instance).CreateXcbSurfaceKHR(instance, info, allocator, surface);
}

void grow_window() {
    static uint32_t size[] = {300, 200};
    ++size[0];
    xcb_configure_window(the_window.connection, the_window.window, XCB_CONFIG_WINDOW_WIDTH | XCB_CONFIG_WINDOW_HEIGHT,
                         size);
}

// Like a strict driver whose window really changes just before the call.
VkResult VKAPI_CALL create_after_resize(VkDevice device, const VkSwapchainCreateInfoKHR* info,
                                        const VkAllocationCallbacks* allocator, VkSwapchainKHR* out) {
    static bool resized = false;
    if (!std::exchange(resized, true) || quirk == "restless_window") grow_window();
    VkSurfaceCapabilitiesKHR now{};
    next_dispatch(the_gpu).GetPhysicalDeviceSurfaceCapabilitiesKHR(the_gpu, info->surface, &now);
    if (from_vk(now.currentExtent) != from_vk(info->imageExtent)) return VK_ERROR_INITIALIZATION_FAILED;
    return next_dispatch(device).CreateSwapchainKHR(device, info, allocator, out);
}

VkResult VKAPI_CALL create_wrongly(VkDevice device, const VkSwapchainCreateInfoKHR* asked,
                                   const VkAllocationCallbacks* allocator, VkSwapchainKHR* out) {
    VkSwapchainCreateInfoKHR info = *asked;
    auto* const scaling = find_in_chain<VkSwapchainPresentScalingCreateInfoEXT>(
        info.pNext, VK_STRUCTURE_TYPE_SWAPCHAIN_PRESENT_SCALING_CREATE_INFO_EXT);
    if (!scaling) return next_dispatch(device).CreateSwapchainKHR(device, asked, allocator, out);
    if (quirk == "wrong_one_gravity") scaling->presentGravityY = 0;
    if (quirk == "wrong_two_methods") scaling->scalingBehavior = 3;
    if (quirk == "wrong_method") scaling->scalingBehavior = VK_PRESENT_SCALING_STRETCH_BIT_EXT;
    if (quirk == "wrong_gravity") scaling->presentGravityX = VK_PRESENT_GRAVITY_MAX_BIT_EXT;
    if (quirk == "wrong_scaled_extent") info.imageExtent = {16385, 1};
    if (quirk == "wrong_plain_extent") {
        scaling->scalingBehavior = 0;
        info.imageExtent = {16385, 1};
    }
    if (quirk == "wrong_image_count") info.minImageCount = 1;
    if (quirk == "wrong_alpha") info.compositeAlpha = VK_COMPOSITE_ALPHA_INHERIT_BIT_KHR;
    const VkPresentModeKHR modes[] = {VK_PRESENT_MODE_FIFO_KHR, VK_PRESENT_MODE_MAILBOX_KHR};
    VkSwapchainPresentModesCreateInfoEXT list{VK_STRUCTURE_TYPE_SWAPCHAIN_PRESENT_MODES_CREATE_INFO_EXT, nullptr, 2,
                                              modes};
    if (quirk == "wrong_mode_list") chain(info, list);
    return next_dispatch(device).CreateSwapchainKHR(device, &info, allocator, out);
}

VkResult VKAPI_CALL create_device(VkPhysicalDevice gpu, const VkDeviceCreateInfo* info,
                                  const VkAllocationCallbacks* allocator, VkDevice* out) {
    the_gpu = gpu;
    if (quirk == "second_family_presents" && info->pQueueCreateInfos->queueFamilyIndex != 1)
        return VK_ERROR_INITIALIZATION_FAILED;
    if (quirk == "mixed_surfaces_fail_device" && mixes_surfaces) return VK_ERROR_INITIALIZATION_FAILED;
    const std::span extensions(info->ppEnabledExtensionNames, info->enabledExtensionCount);
    if (quirk == "khr_only" && contains(extensions, std::string_view(extension::swapchain_maintenance1_ext)))
        return VK_ERROR_EXTENSION_NOT_PRESENT;
    return next_dispatch(gpu).CreateDevice(gpu, info, allocator, out);
}

VkResult VKAPI_CALL list_extensions(VkPhysicalDevice gpu, const char* layer, uint32_t* count,
                                    VkExtensionProperties* out) {
    auto offered = fetch_list<VkExtensionProperties>(next_dispatch(gpu).EnumerateDeviceExtensionProperties, gpu, layer);
    // With it and no deferred flag among its answers, as in Mesa 26.2, that flag may not be used.
    std::erase_if(offered, [](const auto& it) {
        return std::string_view(it.extensionName) == extension::multisampled_swapchain;
    });
    if (quirk == "lists_no_flags") offered.push_back({"VK_EXT_multisampled_render_to_swapchain", 1});
    if (quirk == "claims_extension") offered.push_back({"VK_EXT_swapchain_maintenance1", 1});
    if (quirk == "khr_only")
        std::erase_if(offered, [](const auto& it) {
            return std::string_view(it.extensionName) == extension::swapchain_maintenance1_ext;
        });
    return answer_list(offered, count, out);
}

void VKAPI_CALL give_junk_name(VkPhysicalDevice gpu, VkPhysicalDeviceProperties* properties) {
    next_dispatch(gpu).GetPhysicalDeviceProperties(gpu, properties);
    // It fills the array, so there is no terminator either.
    std::memset(properties->deviceName, 'x', sizeof properties->deviceName);
    constexpr std::string_view junk = "bad\n\x1b[31m\xff\xfe<script>alert(1)</script>]]>&\"|`[a](b)\xe2\x80\xae";
    junk.copy(properties->deviceName, junk.size());
}

// Completes the mock driver's display, which has no plane or mode that works.
void give_working_display() {
    static VkDisplayKHR display = VK_NULL_HANDLE;
    quirks.GetPhysicalDeviceDisplayPropertiesKHR = [](VkPhysicalDevice gpu, uint32_t* count,
                                                      VkDisplayPropertiesKHR* out) {
        const VkResult result = next_dispatch(gpu).GetPhysicalDeviceDisplayPropertiesKHR(gpu, count, out);
        if (out) {
            display = out->display;
            out->supportedTransforms = VK_SURFACE_TRANSFORM_IDENTITY_BIT_KHR;
        }
        return result;
    };
    quirks.GetDisplayPlaneSupportedDisplaysKHR = [](VkPhysicalDevice, uint32_t, uint32_t* count, VkDisplayKHR* out) {
        return answer_list(std::vector{display}, count, out);
    };
    quirks.GetDisplayModePropertiesKHR = [](VkPhysicalDevice, VkDisplayKHR, uint32_t* count,
                                            VkDisplayModePropertiesKHR* out) {
        return answer_list(
            std::vector{VkDisplayModePropertiesKHR{reinterpret_cast<VkDisplayModeKHR>(&display), {{640, 480}, 60000}}},
            count, out);
    };
    quirks.GetDisplayPlaneCapabilitiesKHR = [](VkPhysicalDevice, VkDisplayModeKHR, uint32_t,
                                               VkDisplayPlaneCapabilitiesKHR* out) {
        out->supportedAlpha = VK_DISPLAY_PLANE_ALPHA_OPAQUE_BIT_KHR;
        return VK_SUCCESS;
    };
}

// Offers a method that the driver lacks, and then rejects it.
void implement_stretch_badly() {
    quirks.GetPhysicalDeviceSurfaceCapabilities2KHR =
        [](VkPhysicalDevice gpu, const VkPhysicalDeviceSurfaceInfo2KHR* info, VkSurfaceCapabilities2KHR* out) {
            const VkResult result = next_dispatch(gpu).GetPhysicalDeviceSurfaceCapabilities2KHR(gpu, info, out);
            auto* const scaling = find_in_chain<VkSurfacePresentScalingCapabilitiesEXT>(
                out->pNext, VK_STRUCTURE_TYPE_SURFACE_PRESENT_SCALING_CAPABILITIES_EXT);
            if (scaling) scaling->supportedPresentScaling = VK_PRESENT_SCALING_STRETCH_BIT_EXT;
            return result;
        };
    quirks.CreateSwapchainKHR = [](VkDevice device, const VkSwapchainCreateInfoKHR* info,
                                   const VkAllocationCallbacks* allocator, VkSwapchainKHR* out) {
        const auto* const scaling = find_in_chain<const VkSwapchainPresentScalingCreateInfoEXT>(
            info->pNext, VK_STRUCTURE_TYPE_SWAPCHAIN_PRESENT_SCALING_CREATE_INFO_EXT);
        return scaling && scaling->scalingBehavior != 0
                   ? VK_ERROR_INITIALIZATION_FAILED
                   : next_dispatch(device).CreateSwapchainKHR(device, info, allocator, out);
    };
}

// QUIRK=refuses:format=NUMBER or refuses:alpha=NUMBER
void refuse_listed_value() {
    quirks.CreateSwapchainKHR = [](VkDevice device, const VkSwapchainCreateInfoKHR* info,
                                   const VkAllocationCallbacks* allocator, VkSwapchainKHR* out) {
        const bool refused = quirk == cat("refuses:format=", raw_value(info->imageFormat)) ||
                             quirk == cat("refuses:alpha=", raw_value(info->compositeAlpha));
        return refused ? VK_ERROR_INITIALIZATION_FAILED
                       : next_dispatch(device).CreateSwapchainKHR(device, info, allocator, out);
    };
}

// As NVIDIA's driver 580 does on Linux.
void count_compatible_modes_without_writing() {
    quirks.GetPhysicalDeviceSurfaceCapabilities2KHR =
        [](VkPhysicalDevice gpu, const VkPhysicalDeviceSurfaceInfo2KHR* info, VkSurfaceCapabilities2KHR* out) {
            auto* const list = find_in_chain<VkSurfacePresentModeCompatibilityEXT>(
                out->pNext, VK_STRUCTURE_TYPE_SURFACE_PRESENT_MODE_COMPATIBILITY_EXT);
            VkPresentModeKHR* const array = list ? std::exchange(list->pPresentModes, nullptr) : nullptr;
            const VkResult result = next_dispatch(gpu).GetPhysicalDeviceSurfaceCapabilities2KHR(gpu, info, out);
            if (list) list->pPresentModes = array;
            return result;
        };
}

// For the benchmark: a driver with every method and gravity, which costs nothing but its swapchains.
void offer_scaling() {
    constexpr auto type = VK_STRUCTURE_TYPE_SURFACE_PRESENT_SCALING_CAPABILITIES_EXT;
    quirks.GetPhysicalDeviceSurfaceCapabilities2KHR =
        [](VkPhysicalDevice gpu, const VkPhysicalDeviceSurfaceInfo2KHR* info, VkSurfaceCapabilities2KHR* out) {
            const VkResult result = next_dispatch(gpu).GetPhysicalDeviceSurfaceCapabilities2KHR(gpu, info, out);
            if (auto* const it = find_in_chain<VkSurfacePresentScalingCapabilitiesEXT>(out->pNext, type))
                *it = {type, it->pNext, 7, 7, 7, {1, 1}, {16384, 16384}};
            return result;
        };
    quirks.CreateSwapchainKHR = [](VkDevice device, const VkSwapchainCreateInfoKHR* asked,
                                   const VkAllocationCallbacks* allocator, VkSwapchainKHR* out) {
        VkSwapchainCreateInfoKHR info = *asked;
        info.pNext = nullptr;
        info.imageExtent = {256, 256};
        return next_dispatch(device).CreateSwapchainKHR(device, &info, allocator, out);
    };
}

}  // namespace

void install_quirks(const VkInstanceCreateInfo& instance) {
    const std::span enabled(instance.ppEnabledExtensionNames, instance.enabledExtensionCount);
    mixes_surfaces = contains(enabled, std::string_view("VK_KHR_xcb_surface")) &&
                     contains(enabled, std::string_view("VK_KHR_wayland_surface"));
    quirk = setting("QUIRK");
    quirks.CreateDevice = create_device;
    quirks.EnumerateDeviceExtensionProperties = list_extensions;
    quirks.CreateXcbSurfaceKHR = remember_window;
    if (quirk == "resized_window" || quirk == "restless_window") quirks.CreateSwapchainKHR = create_after_resize;
    if (quirk.starts_with("wrong_")) quirks.CreateSwapchainKHR = create_wrongly;
    if (quirk == "junk_name") quirks.GetPhysicalDeviceProperties = give_junk_name;
    if (quirk == "working_display") give_working_display();
    if (quirk == "implements_stretch") implement_stretch_badly();
    if (quirk.starts_with("refuses:")) refuse_listed_value();
    if (quirk == "only_counts_modes") count_compatible_modes_without_writing();
    if (quirk == "offers_scaling") offer_scaling();
    if (quirk.starts_with("in_use:")) plant_fault_in_use(quirk.substr(7));
    if (quirk == "present_wait") add_present_wait();
    if (quirk == "no_gpus") {
        quirks.EnumeratePhysicalDevices = [](VkInstance, uint32_t* count, VkPhysicalDevice* out) {
            return answer_list(std::vector<VkPhysicalDevice>{}, count, out);
        };
    }
    if (quirk == "no_array_layers") {
        quirks.GetPhysicalDeviceSurfaceCapabilitiesKHR = [](VkPhysicalDevice gpu, VkSurfaceKHR surface,
                                                            VkSurfaceCapabilitiesKHR* out) {
            const VkResult result = next_dispatch(gpu).GetPhysicalDeviceSurfaceCapabilitiesKHR(gpu, surface, out);
            out->maxImageArrayLayers = 0;
            return result;
        };
    }
    // As Arm's layer does once VK_KHR_display is enabled.
    if (quirk == "mixed_surfaces_hide_feature" && mixes_surfaces) {
        quirks.GetPhysicalDeviceFeatures2 = [](VkPhysicalDevice, VkPhysicalDeviceFeatures2*) {};
    }
    if (quirk == "no_images") {
        quirks.GetSwapchainImagesKHR = [](VkDevice, VkSwapchainKHR, uint32_t* count, VkImage* out) {
            return answer_list(std::vector<VkImage>{}, count, out);
        };
    }
    if (quirk == "needs_color_attachment") {
        quirks.CreateSwapchainKHR = [](VkDevice device, const VkSwapchainCreateInfoKHR* info,
                                       const VkAllocationCallbacks* allocator, VkSwapchainKHR* out) {
            if ((info->imageUsage & VK_IMAGE_USAGE_COLOR_ATTACHMENT_BIT) == 0) std::abort();
            return next_dispatch(device).CreateSwapchainKHR(device, info, allocator, out);
        };
    }
    if (quirk == "second_family_presents") {
        quirks.GetPhysicalDeviceSurfaceSupportKHR = [](VkPhysicalDevice, uint32_t family, VkSurfaceKHR,
                                                       VkBool32* supported) {
            *supported = family == 1;
            return VK_SUCCESS;
        };
    }
    if (quirk == "resized_mid_query" || quirk == "damaged_chain") {
        quirks.GetPhysicalDeviceSurfaceCapabilities2KHR =
            [](VkPhysicalDevice gpu, const VkPhysicalDeviceSurfaceInfo2KHR* info, VkSurfaceCapabilities2KHR* out) {
                static bool resized = false;
                if (quirk == "resized_mid_query" && !std::exchange(resized, true)) grow_window();
                const VkResult result = next_dispatch(gpu).GetPhysicalDeviceSurfaceCapabilities2KHR(gpu, info, out);
                if (quirk == "damaged_chain") out->pNext = nullptr;
                return result;
            };
    }
}

}  // namespace vksi::layer

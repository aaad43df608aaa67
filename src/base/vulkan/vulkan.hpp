#pragma once

// The Vulkan headers, and what version 1.3.239 of them lacks. The KHR maintenance1 types are aliases of the EXT ones,
// so the EXT names serve both.

#define VK_NO_PROTOTYPES
#include <vulkan/vulkan_core.h>

#include <array>

#include "base/text/text.hpp"

namespace vksi {

namespace extension {
inline constexpr const char* surface_maintenance1_khr = "VK_KHR_surface_maintenance1";
inline constexpr const char* surface_maintenance1_ext = "VK_EXT_surface_maintenance1";
inline constexpr const char* swapchain_maintenance1_khr = "VK_KHR_swapchain_maintenance1";
inline constexpr const char* swapchain_maintenance1_ext = "VK_EXT_swapchain_maintenance1";
inline constexpr const char* fifo_latest_ready_khr = "VK_KHR_present_mode_fifo_latest_ready";
inline constexpr const char* fifo_latest_ready_ext = "VK_EXT_present_mode_fifo_latest_ready";
inline constexpr const char* shared_presentable_image = "VK_KHR_shared_presentable_image";
inline constexpr const char* portability_subset = "VK_KHR_portability_subset";
inline constexpr const char* full_screen_exclusive = "VK_EXT_full_screen_exclusive";
inline constexpr const char* multisampled_swapchain = "VK_EXT_multisampled_render_to_swapchain";
inline constexpr const char* extended_flags = "VK_KHR_extended_flags";
inline constexpr const char* present_timing = "VK_EXT_present_timing";
inline constexpr const char* debug_utils = "VK_EXT_debug_utils";
inline constexpr const char* capabilities2 = "VK_KHR_get_surface_capabilities2";
inline constexpr const char* properties2 = "VK_KHR_get_physical_device_properties2";
inline constexpr const char* protected_capabilities = "VK_KHR_surface_protected_capabilities";
inline constexpr const char* swapchain_colorspace = "VK_EXT_swapchain_colorspace";
inline constexpr const char* surface_counter = "VK_EXT_display_surface_counter";
// The device extensions that a report lists.
// clang-format off
inline constexpr const char* of_presenting[] = {
    "VK_KHR_swapchain", swapchain_maintenance1_khr, swapchain_maintenance1_ext, shared_presentable_image,
    fifo_latest_ready_khr, fifo_latest_ready_ext, portability_subset,

    "VK_KHR_present_id", "VK_KHR_present_id2", "VK_KHR_present_wait", "VK_KHR_present_wait2", present_timing,
    "VK_GOOGLE_display_timing", "VK_KHR_incremental_present", "VK_KHR_swapchain_mutable_format", "VK_EXT_hdr_metadata",
    full_screen_exclusive, multisampled_swapchain, "VK_EXT_image_compression_control_swapchain",
    "VK_KHR_display_swapchain", "VK_EXT_display_control", "VK_AMD_display_native_hdr", "VK_AMD_anti_lag",
    "VK_NV_present_barrier", "VK_NV_present_metering", "VK_NV_low_latency2"};
// clang-format on
// That list only grows at its end. These are its lengths so far, and a report says which set it went by, so that one
// which was not looked for is not taken to be absent.
inline constexpr size_t set_sizes[] = {7, std::size(of_presenting)};
inline constexpr auto current_set = static_cast<uint32_t>(std::size(set_sizes));

// One extension under its two names.
using Names = std::pair<const char*, const char*>;
inline constexpr Names swapchain_maintenance1{swapchain_maintenance1_khr, swapchain_maintenance1_ext};
inline constexpr Names fifo_latest_ready{fifo_latest_ready_khr, fifo_latest_ready_ext};
bool lists(const auto& listed, Names either) {
    return std::ranges::any_of(listed,
                               [&](std::string_view name) { return name == either.first || name == either.second; });
}
}  // namespace extension

inline const VkStructureType fifo_latest_ready_features_type = static_cast<VkStructureType>(1000361000);

struct FifoLatestReadyFeatures {
    VkStructureType sType;
    void* pNext;
    VkBool32 presentModeFifoLatestReady;
};

// What a library exports that a program can call Vulkan through. It is given the loader's entry, and returns its own.
using WrapLoader = PFN_vkGetInstanceProcAddr (*)(PFN_vkGetInstanceProcAddr loader);
inline constexpr const char* wrap_loader_symbol = "vkscaleinfo_wrap_loader";

// Puts `link` at the front of the chain that hangs from `head`.
void chain(auto& head, auto& link) {
    link.pNext = const_cast<void*>(static_cast<const void*>(head.pNext));
    head.pNext = &link;
}

}  // namespace vksi

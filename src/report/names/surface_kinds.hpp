#pragma once

#include "base/vulkan/call_names.hpp"
#include "report/names/names.hpp"

namespace vksi {

VKSI_ENUM(SurfaceKind, xcb, xlib, wayland, headless, display, win32, metal, android, unknown)

struct SurfaceKindFacts {
    SurfaceKind kind;
    const char* extension;
    std::optional<VulkanCall> create_function;
    bool is_window = true;
    bool takes_image_size = false;  // so there is no scaling to see, and the picture check does not apply
    bool can_be_read_back = false;
};

// In the order in which a replay prefers one kind to stand for another: windows with a size of their own first.
inline constexpr SurfaceKindFacts surface_kinds[] = {
    {SurfaceKind::xcb, "VK_KHR_xcb_surface", VulkanCall::vkCreateXcbSurfaceKHR, true, false, true},
    {SurfaceKind::xlib, "VK_KHR_xlib_surface", VulkanCall::vkCreateXlibSurfaceKHR, true, false, true},
    {SurfaceKind::win32, "VK_KHR_win32_surface", VulkanCall::vkCreateWin32SurfaceKHR, true, false, true},
    {SurfaceKind::metal, "VK_EXT_metal_surface", VulkanCall::vkCreateMetalSurfaceEXT},
    {SurfaceKind::android, "VK_KHR_android_surface", VulkanCall::vkCreateAndroidSurfaceKHR},
    {SurfaceKind::unknown, "an unknown extension", std::nullopt},
    {SurfaceKind::wayland, "VK_KHR_wayland_surface", VulkanCall::vkCreateWaylandSurfaceKHR, true, true},
    {SurfaceKind::headless, "VK_EXT_headless_surface", VulkanCall::vkCreateHeadlessSurfaceEXT, false, true},
    {SurfaceKind::display, "VK_KHR_display", VulkanCall::vkCreateDisplayPlaneSurfaceKHR, false},
};

inline const SurfaceKindFacts& facts_of(SurfaceKind kind) {
    return *std::ranges::find(surface_kinds, kind, &SurfaceKindFacts::kind);
}

}  // namespace vksi

// The benchmark's floor: the bare Vulkan calls for a swapchain with every combination, in each mode of an xcb, an xlib
// and a Wayland surface. It checks and records nothing, and prints how many it made.

#define VK_USE_PLATFORM_XCB_KHR
#define VK_USE_PLATFORM_XLIB_KHR
#define VK_USE_PLATFORM_WAYLAND_KHR
#include <X11/Xlib-xcb.h>
#include <vulkan/vulkan.h>
#include <wayland-client.h>

#include <cstdio>
#include <cstdlib>
#include <string_view>

namespace {

int made = 0;

void create_all(VkPhysicalDevice gpu, VkDevice device, VkSurfaceKHR surface) {
    VkPresentModeKHR modes[8];
    uint32_t count = 8;
    vkGetPhysicalDeviceSurfacePresentModesKHR(gpu, surface, &count, modes);
    for (uint32_t mode = 0; mode < count; ++mode) {
        for (VkFlags all = 0; all < 64; ++all) {
            const auto bit = [&](unsigned shift) { return (1U << (all >> shift & 3U)) >> 1U; };
            if ((bit(0) == 0) != (bit(2) == 0)) continue;
            const VkSwapchainPresentScalingCreateInfoEXT scaling{
                VK_STRUCTURE_TYPE_SWAPCHAIN_PRESENT_SCALING_CREATE_INFO_EXT, nullptr, bit(4), bit(2), bit(0)};
            const VkSwapchainCreateInfoKHR info{
                .sType = VK_STRUCTURE_TYPE_SWAPCHAIN_CREATE_INFO_KHR,
                .pNext = &scaling,
                .surface = surface,
                .minImageCount = 4,
                .imageFormat = VK_FORMAT_B8G8R8A8_UNORM,
                .imageExtent = bit(4) == 0 ? VkExtent2D{256, 256} : VkExtent2D{200, 120},
                .imageArrayLayers = 1,
                .imageUsage = VK_IMAGE_USAGE_COLOR_ATTACHMENT_BIT,
                .preTransform = VK_SURFACE_TRANSFORM_IDENTITY_BIT_KHR,
                .compositeAlpha = VK_COMPOSITE_ALPHA_OPAQUE_BIT_KHR,
                .presentMode = modes[mode]};
            VkSwapchainKHR swapchain = VK_NULL_HANDLE;
            if (vkCreateSwapchainKHR(device, &info, nullptr, &swapchain) != VK_SUCCESS) std::exit(1);
            VkImage images[8];
            uint32_t image_count = 8;
            vkGetSwapchainImagesKHR(device, swapchain, &image_count, images);
            vkDestroySwapchainKHR(device, swapchain, nullptr);
            ++made;
        }
    }
}

wl_compositor* find_compositor(wl_display* display) {
    static wl_compositor* compositor = nullptr;
    static const wl_registry_listener listener{
        [](void*, wl_registry* registry, uint32_t name, const char* offered, uint32_t) {
            if (std::string_view(offered) == "wl_compositor")
                compositor = static_cast<wl_compositor*>(wl_registry_bind(registry, name, &wl_compositor_interface, 4));
        },
        [](void*, wl_registry*, uint32_t) {}};
    wl_registry_add_listener(wl_display_get_registry(display), &listener, nullptr);
    wl_display_roundtrip(display);
    return compositor;
}

}  // namespace

int main() {
    Display* const x11 = XOpenDisplay(nullptr);
    wl_display* const wayland = wl_display_connect(nullptr);
    const char* const names[] = {
        "VK_KHR_surface",         "VK_KHR_xcb_surface",          "VK_KHR_xlib_surface",
        "VK_KHR_wayland_surface", "VK_EXT_surface_maintenance1", "VK_KHR_get_surface_capabilities2"};
    const VkApplicationInfo application{.sType = VK_STRUCTURE_TYPE_APPLICATION_INFO, .apiVersion = VK_API_VERSION_1_3};
    const VkInstanceCreateInfo info{
        VK_STRUCTURE_TYPE_INSTANCE_CREATE_INFO, nullptr, 0, &application, 0, nullptr, 6, names};
    VkInstance instance = VK_NULL_HANDLE;
    if (!x11 || !wayland || vkCreateInstance(&info, nullptr, &instance) != VK_SUCCESS) return 1;
    VkPhysicalDevice gpu = VK_NULL_HANDLE;
    uint32_t count = 1;
    vkEnumeratePhysicalDevices(instance, &count, &gpu);

    const VkPhysicalDeviceSwapchainMaintenance1FeaturesEXT feature{
        VK_STRUCTURE_TYPE_PHYSICAL_DEVICE_SWAPCHAIN_MAINTENANCE_1_FEATURES_EXT, nullptr, VK_TRUE};
    const char* const extensions[] = {"VK_KHR_swapchain", "VK_EXT_swapchain_maintenance1"};
    const float priority = 1;
    const VkDeviceQueueCreateInfo queue{VK_STRUCTURE_TYPE_DEVICE_QUEUE_CREATE_INFO, nullptr, 0, 0, 1, &priority};
    const VkDeviceCreateInfo device_info{
        VK_STRUCTURE_TYPE_DEVICE_CREATE_INFO, &feature, 0, 1, &queue, 0, nullptr, 2, extensions, nullptr};
    VkDevice device = VK_NULL_HANDLE;
    if (vkCreateDevice(gpu, &device_info, nullptr, &device) != VK_SUCCESS) return 1;

    const auto window = [&] { return XCreateSimpleWindow(x11, DefaultRootWindow(x11), 0, 0, 256, 256, 0, 0, 0); };
    const VkXcbSurfaceCreateInfoKHR xcb{VK_STRUCTURE_TYPE_XCB_SURFACE_CREATE_INFO_KHR, nullptr, 0,
                                        XGetXCBConnection(x11), static_cast<xcb_window_t>(window())};
    const VkXlibSurfaceCreateInfoKHR xlib{VK_STRUCTURE_TYPE_XLIB_SURFACE_CREATE_INFO_KHR, nullptr, 0, x11, window()};
    const VkWaylandSurfaceCreateInfoKHR wl{VK_STRUCTURE_TYPE_WAYLAND_SURFACE_CREATE_INFO_KHR, nullptr, 0, wayland,
                                           wl_compositor_create_surface(find_compositor(wayland))};
    XSync(x11, False);
    VkSurfaceKHR surfaces[3] = {};
    vkCreateXcbSurfaceKHR(instance, &xcb, nullptr, &surfaces[0]);
    vkCreateXlibSurfaceKHR(instance, &xlib, nullptr, &surfaces[1]);
    vkCreateWaylandSurfaceKHR(instance, &wl, nullptr, &surfaces[2]);
    for (VkSurfaceKHR surface : surfaces) {
        create_all(gpu, device, surface);
        vkDestroySurfaceKHR(instance, surface, nullptr);
    }
    vkDestroyDevice(device, nullptr);
    vkDestroyInstance(instance, nullptr);
    std::printf("%d\n", made);
}

#pragma once

// What any small Vulkan program on X11 has. Nothing here comes from vkscaleinfo, so it meets a replay as others do.

#define VK_USE_PLATFORM_XCB_KHR
#include <vulkan/vulkan.h>

#include <cstdio>
#include <cstdlib>
#include <mutex>
#include <vector>

#define EXPECT(holds) scene::expect(holds, #holds, __FILE__, __LINE__)
#define OK(call) EXPECT((call) == VK_SUCCESS)

namespace scene {

inline void expect(bool holds, const char* what, const char* file, int line) {
    if (holds) return;
    std::fprintf(stderr, "%s:%d: failed: %s\n", file, line, what);
    std::fflush(nullptr);
    std::_Exit(1);
}

inline constexpr uint64_t patience = 20'000'000'000;

// An instance, a device and its one queue, with swapchain_maintenance1.
struct Gpu {
    explicit Gpu(std::vector<const char*> extensions = {});
    Gpu(const Gpu&) = delete;
    Gpu& operator=(const Gpu&) = delete;
    ~Gpu();

    VkFence make_fence() const;
    VkSemaphore make_semaphore() const;
    // Also resets it.
    void wait(VkFence fence) const;
    void wait_until_idle();

    VkInstance instance = VK_NULL_HANDLE;
    VkPhysicalDevice physical = VK_NULL_HANDLE;
    VkDevice device = VK_NULL_HANDLE;
    VkQueue queue = VK_NULL_HANDLE;
    std::mutex queue_lock;
    PFN_vkReleaseSwapchainImagesEXT release = nullptr;
};

// The part of a window that is not black, and the colours at its corners.
struct Sight {
    int x, y, width, height;
    uint32_t top_left, bottom_right;
    bool operator==(const Sight&) const = default;
};

// Each window has a place of its own on the screen, by its number.
struct Window {
    Window(Gpu& its_gpu, VkExtent2D its_size, int number = 0);
    Window(const Window&) = delete;
    Window& operator=(const Window&) = delete;
    ~Window();

    // The one before, if any, is then the caller's to destroy.
    void create_surface();
    void resize(VkExtent2D to);
    VkExtent2D ask_for_size() const;
    // Waits a while for a frame with this colour at its top left.
    Sight look(uint32_t colour) const;

    Gpu& gpu;
    VkExtent2D size;
    xcb_connection_t* connection;
    xcb_window_t id;
    VkSurfaceKHR surface = VK_NULL_HANDLE;
};

// A valid request for three images that can be copied to.
VkSwapchainCreateInfoKHR request(const Window& window, VkExtent2D extent, const void* chain = nullptr);

inline constexpr uint32_t white = 0xFFFFFF;

struct Swapchain {
    // `created` says how it went.
    Swapchain(Gpu& its_gpu, const VkSwapchainCreateInfoKHR& info);
    Swapchain(const Swapchain&) = delete;
    Swapchain& operator=(const Swapchain&) = delete;
    ~Swapchain();

    // Returns once the image may be drawn into, or with a semaphore at once.
    uint32_t acquire(VkSemaphore semaphore = VK_NULL_HANDLE);
    // The top half gets the colour, and the bottom half is white. Returns what the present has to wait for.
    VkSemaphore draw(uint32_t index, uint32_t colour, VkSemaphore acquired = VK_NULL_HANDLE);
    VkResult present(uint32_t index, VkSemaphore drawn, const void* chain = nullptr) const;
    // All three, with semaphores between them.
    VkResult show(uint32_t colour, const void* chain = nullptr);

    Gpu& gpu;
    VkExtent2D extent;
    VkResult created;
    VkSwapchainKHR handle = VK_NULL_HANDLE;
    std::vector<VkImage> images;

  private:
    void prepare();

    std::vector<VkSemaphore> drawn_;
    VkSemaphore acquired_ = VK_NULL_HANDLE;
    VkFence fence_ = VK_NULL_HANDLE;
    VkCommandPool pool_ = VK_NULL_HANDLE;
    VkCommandBuffer commands_ = VK_NULL_HANDLE;
    VkBuffer pixels_ = VK_NULL_HANDLE;
    VkDeviceMemory memory_ = VK_NULL_HANDLE;
};

using Scaling = VkSwapchainPresentScalingCreateInfoEXT;

inline constexpr VkExtent2D window_size{200, 160};
inline constexpr VkExtent2D small{100, 50};

inline Scaling scaling(VkFlags method, VkFlags x = 0, VkFlags y = 0) {
    return {VK_STRUCTURE_TYPE_SWAPCHAIN_PRESENT_SCALING_CREATE_INFO_EXT, nullptr, method, x, y};
}

inline const Scaling stretch = scaling(VK_PRESENT_SCALING_STRETCH_BIT_EXT);

inline bool fills(const Window& window, uint32_t colour) {
    return window.look(colour) ==
           Sight{0, 0, static_cast<int>(window.size.width), static_cast<int>(window.size.height), colour, white};
}

}  // namespace scene

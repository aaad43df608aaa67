#include <wayland-client.h>

#include "base/process.hpp"
#include "base/system.hpp"
#include "window/window.hpp"

// After the Vulkan core header, which it needs.
#include <vulkan/vulkan_wayland.h>

namespace vksi {
namespace {

// A wl_surface that is given no role, so the compositor never shows it.
class WaylandWindow final : public Window {
  public:
    WaylandWindow(wl_display* display, wl_compositor* compositor)
        : display_(display), surface_(wl_compositor_create_surface(compositor)) {}
    WaylandWindow(const WaylandWindow&) = delete;
    WaylandWindow& operator=(const WaylandWindow&) = delete;
    ~WaylandWindow() override { wl_surface_destroy(surface_); }

    VkSurfaceKHR create_surface(const InstanceCalls& vk, VkInstance instance, VkPhysicalDevice) override {
        const VkWaylandSurfaceCreateInfoKHR info{VK_STRUCTURE_TYPE_WAYLAND_SURFACE_CREATE_INFO_KHR, nullptr, 0,
                                                 display_, surface_};
        VkSurfaceKHR surface = VK_NULL_HANDLE;
        vk.CreateWaylandSurfaceKHR(instance, &info, nullptr, &surface);
        return surface;
    }

    std::optional<Extent> size() override {
        if (wl_display_roundtrip(display_) < 0) end_worker(display_lost_status);
        return std::nullopt;
    }

  private:
    wl_display* display_;
    wl_surface* surface_;
};

// The connection stays open until the worker exits, since drivers hold on to it.
class Wayland final : public WindowSystem {
  public:
    explicit Wayland(wl_display* display) : display_(display) {
        static constexpr wl_registry_listener listener{bind_compositor, [](void*, wl_registry*, uint32_t) {}};
        wl_registry* const registry = wl_display_get_registry(display);
        wl_registry_add_listener(registry, &listener, this);
        wl_display_roundtrip(display);
        wl_registry_destroy(registry);
        if (!compositor_) throw Unavailable("the Wayland server offers no compositor");
    }

    std::unique_ptr<Window> open(SurfaceKind, Extent) override {
        return std::make_unique<WaylandWindow>(display_, compositor_);
    }

  private:
    static void bind_compositor(void* self, wl_registry* registry, uint32_t name, const char* offered,
                                uint32_t version) {
        if (std::string_view(offered) != wl_compositor_interface.name) return;
        // Drivers use damage_buffer, which came with version 4.
        static_cast<Wayland*>(self)->compositor_ = static_cast<wl_compositor*>(
            wl_registry_bind(registry, name, &wl_compositor_interface, std::min(version, 4U)));
    }

    wl_display* display_;
    wl_compositor* compositor_ = nullptr;
};

}  // namespace

std::unique_ptr<WindowSystem> connect_wayland() {
    wl_display* const display = wl_display_connect(nullptr);
    if (display) return std::make_unique<Wayland>(display);
    throw Unavailable(get_env("WAYLAND_DISPLAY").empty() ? "WAYLAND_DISPLAY is not set"
                                                         : "no compositor answers at WAYLAND_DISPLAY");
}

}  // namespace vksi

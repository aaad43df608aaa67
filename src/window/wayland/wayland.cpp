#include <mutex>

#include "window/library.hpp"
#include "window/wayland/wayland_frame.hpp"

// After the Vulkan core header, which it needs.
#include <vulkan/vulkan_wayland.h>

namespace vksi {
namespace {

// A wl_surface that is given no role, so the compositor does not show it, until it gets a frame.
class WaylandWindow final : public Window {
  public:
    explicit WaylandWindow(const WaylandGlobals& globals)
        : globals_(globals), surface_(wl_compositor_create_surface(globals.compositor)) {}
    ~WaylandWindow() override {
        frame_.reset();
        wl_surface_destroy(surface_);
        wl_display_flush(globals_.display);
    }

    VkSurfaceKHR create_surface(const InstanceCalls& vk, VkInstance instance, VkPhysicalDevice) override {
        const VkWaylandSurfaceCreateInfoKHR info{VK_STRUCTURE_TYPE_WAYLAND_SURFACE_CREATE_INFO_KHR, nullptr, 0,
                                                 globals_.display, surface_};
        VkSurfaceKHR surface = VK_NULL_HANDLE;
        vk.CreateWaylandSurfaceKHR(instance, &info, nullptr, &surface);
        return surface;
    }

    std::optional<Extent> size() override {
        const std::lock_guard lock(dispatching_);
        round_trip(globals_.display);
        return std::nullopt;
    }

    void handle_events() override {
        if (frame_) size();
    }

    void show(Extent frame, const char* title) override { frame_.emplace(globals_, surface_, frame, title); }

    bool is_in_sight(std::chrono::milliseconds timeout) override {
        const std::lock_guard lock(dispatching_);
        // Twice, since some compositors still draw a hidden window once a second.
        return frame_ && frame_->is_being_drawn(timeout) && frame_->is_being_drawn(timeout);
    }

  private:
    const WaylandGlobals& globals_;
    wl_surface* surface_;
    std::optional<WaylandFrame> frame_;
    std::mutex dispatching_;
};

// The connection stays open until the worker exits, since drivers hold on to it.
class Wayland final : public WindowSystem {
  public:
    explicit Wayland(wl_display* display) {
        static constexpr wl_registry_listener listener{remember, [](void*, wl_registry*, uint32_t) {}};
        globals_.display = display;
        globals_.registry = wl_display_get_registry(display);
        wl_registry_add_listener(globals_.registry, &listener, &globals_);
        wl_display_roundtrip(display);
        if (!globals_.compositor) throw Unavailable(ReasonCode::no_display, "the Wayland server offers no compositor");
    }

    std::unique_ptr<Window> open(SurfaceKind, Extent) override { return std::make_unique<WaylandWindow>(globals_); }

    void describe(System& system) const override {
        const auto offers = [&](const char* interface) { return globals_.names.contains(interface); };
        const bool takes_gpu_buffers =
            offers("zwp_linux_dmabuf_v1") || offers("wl_drm") || offers("wl_eglstream_display");
        system.compositor = takes_gpu_buffers ? CompositorKind::gpu_buffers : CompositorKind::software;
    }

  private:
    static void remember(void* data, wl_registry* registry, uint32_t name, const char* offered, uint32_t version) {
        WaylandGlobals& globals = *static_cast<WaylandGlobals*>(data);
        globals.names[offered] = name;
        if (std::string_view(offered) != wl_compositor_interface.name) return;
        // Drivers use damage_buffer, which came with version 4.
        globals.compositor = static_cast<wl_compositor*>(
            wl_registry_bind(registry, name, &wl_compositor_interface, std::min(version, 4U)));
    }

    WaylandGlobals globals_;
};

}  // namespace

void load_wayland() {
    const Library library("libwayland-client.so.0");
#define VKSI_LOAD(name) library.load(vksi_##name, #name);
    VKSI_WAYLAND_FUNCTIONS(VKSI_LOAD)
#undef VKSI_LOAD
}

bool wayland_accepts_connection() {
    wl_display* const display = wl_display_connect(nullptr);
    if (!display) return false;
    const bool has_answered = wl_display_roundtrip(display) >= 0;
    wl_display_disconnect(display);
    return has_answered;
}

std::unique_ptr<WindowSystem> connect_wayland() {
    wl_display* const display = wl_display_connect(nullptr);
    if (display) return std::make_unique<Wayland>(display);
    if (get_env("WAYLAND_DISPLAY").empty()) throw Unavailable(ReasonCode::no_display, "WAYLAND_DISPLAY is not set");
    throw Unavailable(ReasonCode::no_display, "no compositor answers at WAYLAND_DISPLAY");
}

}  // namespace vksi

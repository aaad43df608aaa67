#pragma once

#include <chrono>
#include <memory>

#include "base/shapes.hpp"
#include "base/vulkan/calls.hpp"
#include "report/names/codes.hpp"
#include "report/names/surface_kinds.hpp"

namespace vksi {

// The worker's exit status when its display connection breaks. Xlib offers no way to carry on.
inline constexpr int display_lost_status = 86;
// And when somebody closes the test window, which may break the connection too.
inline constexpr int window_closed_status = 87;
// And when a Wayland compositor that lives on ends the connection, over a request that was most likely a driver's.
inline constexpr int protocol_error_status = 88;

// Something to make one Vulkan surface from. It starts hidden and never takes the focus.
// What cannot be done throws Unavailable. A broken connection ends the worker with display_lost_status, and
// closing a window that is shown ends it with window_closed_status.
class Window : NonCopyable {
  public:
    virtual ~Window() = default;

    virtual VkSurfaceKHR create_surface(const InstanceCalls& vk, VkInstance instance, VkPhysicalDevice gpu) = 0;
    // Where a thread must answer its windows' messages.
    virtual void handle_events() {}
    // Waits for the server's answer. Nothing where windows have no size of their own.
    virtual std::optional<Extent> size() { return std::nullopt; }

    // It is shown within a frame that keeps its size, so nothing jumps about on the desktop and no window manager has a
    // say in the sizes. The frame may take its time to appear. From now on, the screen is kept awake.
    virtual void show(Extent /*frame*/, const char* /*title*/) {}
    virtual void request_size(Extent) {}
    // Whether the desktop takes its frames, which may need `timeout` to tell. Any thread may ask.
    virtual bool is_in_sight(std::chrono::milliseconds /*timeout*/) { return true; }
    // Whether the desktop, though it shows the window, lets more than `timeout` pass between its frames. That takes
    // two refreshes to tell. Any thread may ask.
    virtual bool is_throttled(std::chrono::milliseconds /*timeout*/) { return false; }
    // Whether it may have been out of sight, and lost its pixels, since this was last asked.
    virtual bool was_hidden() { return false; }
    virtual void clear() {}
    // This window's own pixels, never another's, and only if it has the expected size.
    virtual Image capture(Extent /*expected*/) {
        throw Unavailable(ReasonCode::cannot_read_back, "windows of this kind cannot be read back");
    }
};

class WindowSystem {
  public:
    virtual ~WindowSystem() = default;
    virtual std::unique_ptr<Window> open(SurfaceKind kind, Extent size) = 0;
};

// Each throws Unavailable with the reason. Only those that the build includes are defined.
void load_x11();
std::unique_ptr<WindowSystem> connect_x11();
std::unique_ptr<WindowSystem> connect_wayland();
std::unique_ptr<WindowSystem> connect_glfw();
std::unique_ptr<WindowSystem> connect_windowless();

}  // namespace vksi

#pragma once

#include <chrono>
#include <memory>

#include "base/shapes.hpp"
#include "base/vulkan/calls.hpp"
#include "report/machine.hpp"
#include "report/names/codes.hpp"
#include "report/names/surface_kinds.hpp"

namespace vksi {

// The worker's exit status when its display connection breaks. Xlib offers no way to carry on.
inline constexpr int display_lost_status = 86;
// The worker's exit status when somebody closes the test window, which may break the connection too.
inline constexpr int window_closed_status = 87;
// The worker's exit status when a Wayland compositor that lives on ends the connection, over a request that was most
// likely a driver's.
inline constexpr int protocol_error_status = 88;

// Something to make one Vulkan surface from. It starts hidden and never takes the focus.
// What cannot be done throws Unavailable. A broken connection ends the worker with display_lost_status, and
// closing a window that is shown ends it with window_closed_status.
class Window : NonCopyable {
  public:
    virtual ~Window() = default;

    virtual VkSurfaceKHR create_surface(const InstanceCalls& vk, VkInstance instance, VkPhysicalDevice gpu) = 0;
    // Answers the desktop's messages. Only the thread that opened the window may call it.
    virtual void handle_events() {}
    // Waits for the server's answer. Returns nothing where windows have no size of their own.
    virtual std::optional<Extent> size() { return std::nullopt; }
    // On Windows, the HMONITOR that the window is on. Null elsewhere.
    virtual void* monitor() { return nullptr; }

    // Shows it within a frame that keeps its size, so nothing jumps about on the desktop and no window manager has a
    // say in the sizes. The frame may take its time to appear. From now on, the screen is kept awake.
    virtual void show(Extent /*frame*/, const char* /*title*/) {}
    virtual void request_size(Extent) {}
    // Whether the desktop takes its frames, which may need `timeout` to tell. Any thread may ask.
    virtual bool is_in_sight(std::chrono::milliseconds /*timeout*/) { return true; }
    // Whether is_in_sight() is up to date while the main thread is blocked. If not, it tells what that thread saw last.
    virtual bool tells_other_threads() const { return true; }
    // Whether the desktop, though it shows the window, lets more than `timeout` pass between its frames. That takes
    // two refreshes to tell. Any thread may ask.
    virtual bool is_throttled(std::chrono::milliseconds /*timeout*/) { return false; }
    // Whether it may have been out of sight, and lost its pixels, since this was last asked.
    virtual bool was_hidden() { return false; }
    virtual void clear() {}
    // Reads this window's own pixels, never another's, and only if it has the expected size.
    virtual Image capture(Extent /*expected*/) {
        throw Unavailable(ReasonCode::cannot_read_back, "windows of this kind cannot be read back");
    }
};

class WindowSystem {
  public:
    virtual ~WindowSystem() = default;
    virtual std::unique_ptr<Window> open(SurfaceKind kind, Extent size) = 0;
    // Says what kind of server it has reached.
    virtual void describe(System&) const {}
};

// Of the functions below, only those of the build's own window systems are defined.

// Each opens its window system's library, or throws Unavailable.
void load_x11();
void load_wayland();

// Each makes a new connection to its server, and closes it again. It blocks for as long as the server is silent. A
// connection of the probe's own would not do, since a driver that hangs may hold its lock.
bool x11_accepts_connection();
bool wayland_accepts_connection();

// Each connects to its window system, or throws Unavailable with the reason.
std::unique_ptr<WindowSystem> connect_x11();
std::unique_ptr<WindowSystem> connect_wayland();
std::unique_ptr<WindowSystem> connect_glfw();
std::unique_ptr<WindowSystem> connect_windowless();

}  // namespace vksi

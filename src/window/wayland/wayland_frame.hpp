#pragma once

#include <map>

#include "window/session_bus.hpp"
#include "window/wayland/wayland_library.hpp"
#include "window/window.hpp"

namespace vksi {

struct WaylandGlobals {
    wl_display* display = nullptr;
    wl_registry* registry = nullptr;
    wl_compositor* compositor = nullptr;
    std::map<std::string, uint32_t> names;  // by interface
};

// Ends the worker if the connection is broken.
void round_trip(wl_display* display);

// A top-level window with pixels of its own, which shows `content` as a subsurface. So it appears, and can tell whether
// it is in sight, whatever the driver does. Throws Unavailable.
class WaylandFrame {
  public:
    WaylandFrame(const WaylandGlobals& globals, wl_surface* content, Extent size, const char* title);

    bool is_being_drawn(std::chrono::milliseconds timeout);

  private:
    // Returns the proxy, which is destroyed with the frame.
    template <class Proxy>
    Proxy* own(Proxy* proxy, void (*destroy)(Proxy*));
    // Binds version 1 of a global, and owns the proxy.
    template <class Proxy>
    Proxy* bind(const wl_interface& interface, void (*destroy)(Proxy*));
    void commit_backdrop();
    void commit_visibility_probe();
    void make_pixels(Extent size);
    void inhibit_idling();
    void make_top_level(Extent size, const char* title);

    const WaylandGlobals& globals_;
    wl_surface* surface_ = nullptr;
    wl_buffer* backdrop_ = nullptr;
    // One clear pixel on top of the content. A compositor that draws it draws the content too.
    wl_surface* visibility_probe_ = nullptr;
    wl_buffer* clear_pixel_ = nullptr;
    ScreenSaverInhibitor inhibitor_;
    CleanupStack owned_;
};

}  // namespace vksi

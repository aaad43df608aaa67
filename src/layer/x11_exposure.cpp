#include "layer/x11_exposure.hpp"

#include "base/os/system.hpp"
#include "base/vulkan/vulkan.hpp"

namespace vksi::layer {
namespace {

// As VkXcbSurfaceCreateInfoKHR and VkXlibSurfaceCreateInfoKHR, whose headers the layer does without.
template <class Id>
struct X11CreateInfo {
    VkBaseInStructure start;
    VkFlags flags;
    void* connection;
    Id window;
};

// As xcb_expose_event_t, padded to the 32 bytes of every event.
struct Expose {
    uint8_t type = 12;
    uint32_t window = 0;
    uint16_t x = 0, y = 0, width = INT16_MAX, height = INT16_MAX, rest[8] = {};
};

template <class Function>
Function* find_in(const char* library, const char* name) {
    void* const opened = open_library(library);
    return opened ? reinterpret_cast<Function*>(find_symbol(opened, name)) : nullptr;
}

void send_expose(SurfaceKind kind, void* connection, uint32_t window) {
    constexpr const char* xcb = "libxcb.so.1";
    if (kind == SurfaceKind::xlib) {
        auto* const of_display = find_in<void*(void*)>("libX11-xcb.so.1", "XGetXCBConnection");
        connection = of_display ? of_display(connection) : nullptr;
    }
    auto* const send =
        find_in<unsigned(void*, uint8_t, uint32_t, uint32_t, const Expose*)>(xcb, "xcb_send_event_checked");
    if (!connection || !send) return;
    const Expose event{.window = window};
    // With no mask it goes to the window's owner. An error must not, so that is discarded.
    find_in<void(void*, unsigned)>(xcb, "xcb_discard_reply")(connection, send(connection, 0, window, 0, &event));
    find_in<int(void*)>(xcb, "xcb_flush")(connection);
}

}  // namespace

X11Exposure::X11Exposure(SurfaceKind kind, const void* create_info) : kind_(kind) {
    const auto read = [&](const auto* info) {
        connection_ = info->connection;
        window_ = static_cast<uint32_t>(info->window);
    };
    if (kind == SurfaceKind::xcb) read(static_cast<const X11CreateInfo<uint32_t>*>(create_info));
    if (kind == SurfaceKind::xlib) read(static_cast<const X11CreateInfo<unsigned long>*>(create_info));
}

void X11Exposure::send_at(std::chrono::steady_clock::time_point when) {
    if (!connection_ || std::exchange(when_, when) == when) return;
    cancelling_ = {};
    sending_ = std::async(std::launch::async, [this, when, cancelled = cancelling_.get_future()] {
        if (cancelled.wait_until(when) == std::future_status::timeout) send_expose(kind_, connection_, window_);
    });
}

}  // namespace vksi::layer

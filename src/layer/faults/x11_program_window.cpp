// It uses the program's own connection, as a driver does. Every request is checked, so no error reaches the program.

#include <xcb/xcb.h>

#include <cstdlib>
#include <cstring>
#include <future>

#include "base/os/system.hpp"
#include "base/vulkan/vulkan.hpp"
#include "layer/faults/program_window.hpp"

namespace vksi::layer {
namespace {

// The layout of VkXcbSurfaceCreateInfoKHR and VkXlibSurfaceCreateInfoKHR.
template <class Id>
struct X11CreateInfo {
    VkBaseInStructure start;
    VkFlags flags;
    void* connection;
    Id window;
};

// The start of the property WM_NORMAL_HINTS, as the ICCCM defines it.
struct SizeHints {
    static constexpr uint32_t has_least = 1U << 4U;
    static constexpr uint32_t has_most = 1U << 5U;

    uint32_t flags = 0;
    uint32_t unused[4]{};
    Extent least{};
    Extent most{};
};

// The libraries are loaded already, since the program has a window.
template <class Function>
Function* find_in(const char* library, const char* name) {
    void* const opened = open_library(library);
    return opened ? reinterpret_cast<Function*>(find_symbol(opened, name)) : nullptr;
}

#define VKSI_XCB(name) find_in<decltype(xcb_##name)>("libxcb.so.1", "xcb_" #name)

struct Free {
    void operator()(void* reply) const { std::free(reply); }
};

class X11Window : public ProgramWindow {
  public:
    X11Window(xcb_connection_t* connection, xcb_window_t window) : connection_(connection), window_(window) {}

    uintptr_t id() const override { return window_; }

    bool can_grow() override {
        const xcb_window_t top_level = find_top_level();
        const std::optional<Extent> size = size_of(top_level);
        return size && allowed_size(top_level, {size->width + 1, size->height + 1}) != *size;
    }

    void resize_by(Offset change) override {
        const xcb_window_t top_level = find_top_level();
        const std::optional<Extent> size = size_of(top_level);
        if (!size) return;
        const auto changed = [](uint32_t side, int32_t by) {
            return static_cast<uint32_t>(std::max<int64_t>(int64_t{side} + by, 1));
        };
        const Extent wanted =
            allowed_size(top_level, {changed(size->width, change.x), changed(size->height, change.y)});
        const uint32_t values[] = {wanted.width, wanted.height};
        constexpr uint16_t both_sides = XCB_CONFIG_WINDOW_WIDTH | XCB_CONFIG_WINDOW_HEIGHT;
        send(VKSI_XCB(configure_window_checked)(connection_, top_level, both_sides, values));
    }

    void wake_at(std::chrono::steady_clock::time_point when) override {
        if (std::exchange(wake_time_, when) == when) return;
        cancelling_ = {};
        waking_ = std::async(std::launch::async, [this, when, cancelled = cancelling_.get_future()] {
            if (cancelled.wait_until(when) == std::future_status::timeout) send_expose();
        });
    }

  private:
    // Returns null after an error.
    template <class Reply, class Cookie>
    std::unique_ptr<Reply, Free> await(Reply* (*read)(xcb_connection_t*, Cookie, xcb_generic_error_t**),
                                       Cookie cookie) const {
        xcb_generic_error_t* error = nullptr;
        std::unique_ptr<Reply, Free> reply(read(connection_, cookie, &error));
        std::free(error);
        return reply;
    }

    void send(xcb_void_cookie_t request) const {
        VKSI_XCB(discard_reply)(connection_, request.sequence);
        VKSI_XCB(flush)(connection_);
    }

    std::unique_ptr<xcb_get_property_reply_t, Free> read_property(xcb_window_t window, xcb_atom_t name) const {
        return await(VKSI_XCB(get_property_reply),
                     VKSI_XCB(get_property)(connection_, 0, window, name, XCB_ATOM_ANY, 0, 32));
    }

    // A toolkit may draw into a child of the window that the user drags. A window manager marks that with WM_STATE.
    xcb_window_t find_top_level() const {
        constexpr std::string_view mark = "WM_STATE";
        const auto atom =
            await(VKSI_XCB(intern_atom_reply), VKSI_XCB(intern_atom)(connection_, 0, mark.size(), mark.data()));
        xcb_window_t window = window_;
        while (atom) {
            const auto state = read_property(window, atom->atom);
            if (state && state->type != XCB_ATOM_NONE) break;
            const auto tree = await(VKSI_XCB(query_tree_reply), VKSI_XCB(query_tree)(connection_, window));
            if (!tree || tree->parent == tree->root || tree->parent == XCB_WINDOW_NONE) break;
            window = tree->parent;
        }
        return window;
    }

    std::optional<Extent> size_of(xcb_window_t window) const {
        const auto geometry = await(VKSI_XCB(get_geometry_reply), VKSI_XCB(get_geometry)(connection_, window));
        if (!geometry) return std::nullopt;
        return Extent{geometry->width, geometry->height};
    }

    // Without a window manager, nothing else keeps to the program's limits.
    Extent allowed_size(xcb_window_t window, Extent size) const {
        SizeHints hints;
        const auto reply = read_property(window, XCB_ATOM_WM_NORMAL_HINTS);
        if (reply && reply->format == 32 && reply->value_len * sizeof(uint32_t) >= sizeof hints) {
            std::memcpy(static_cast<void*>(&hints), VKSI_XCB(get_property_value)(reply.get()), sizeof hints);
        }
        if ((hints.flags & SizeHints::has_least) != 0) {
            size = {std::max(size.width, hints.least.width), std::max(size.height, hints.least.height)};
        }
        if ((hints.flags & SizeHints::has_most) != 0 && fits_within({1, 1}, hints.most)) {
            size = {std::min(size.width, hints.most.width), std::min(size.height, hints.most.height)};
        }
        return size;
    }

    void send_expose() const {
        const xcb_expose_event_t expose{
            .response_type = XCB_EXPOSE, .window = window_, .width = INT16_MAX, .height = INT16_MAX};
        char event[32]{};  // the size of every event
        std::memcpy(event, &expose, sizeof expose);
        // With no mask, it goes to the window's owner.
        send(VKSI_XCB(send_event_checked)(connection_, 0, window_, XCB_EVENT_MASK_NO_EVENT, event));
    }

    xcb_connection_t* connection_;
    xcb_window_t window_;
    std::chrono::steady_clock::time_point wake_time_;
    std::future<void> waking_;
    std::promise<void> cancelling_;  // cancels by its end, which comes before that of `waking_`
};

}  // namespace

std::unique_ptr<ProgramWindow> find_program_window(SurfaceKind kind, const void* create_info) {
    if (kind == SurfaceKind::xcb && VKSI_XCB(flush)) {
        const auto* const info = static_cast<const X11CreateInfo<xcb_window_t>*>(create_info);
        return std::make_unique<X11Window>(static_cast<xcb_connection_t*>(info->connection), info->window);
    }
    if (kind != SurfaceKind::xlib) return nullptr;
    const auto* const info = static_cast<const X11CreateInfo<unsigned long>*>(create_info);
    auto* const connection_of = find_in<xcb_connection_t*(void*)>("libX11-xcb.so.1", "XGetXCBConnection");
    if (!connection_of) return nullptr;
    return std::make_unique<X11Window>(connection_of(info->connection), static_cast<xcb_window_t>(info->window));
}

}  // namespace vksi::layer

#include <atomic>
#include <bit>
#include <cstring>
#include <utility>

#include "base/os/worker_process.hpp"
#include "window/library.hpp"
#include "window/session_bus.hpp"

// After ours, since Xlib's macros take many common words.
#include "window/x11/x11_extensions.hpp"

// After Xlib's and xcb's headers, which they need.
#include <vulkan/vulkan_xcb.h>
#include <vulkan/vulkan_xlib.h>

namespace vksi {
namespace {

// An idle second connection, while a window is shown. A new one would not tell a server that lives on from one that has
// been started again.
std::atomic<xcb_connection_t*> liveness_connection = nullptr;

void replace_liveness_connection(xcb_connection_t* next) {
    if (xcb_connection_t* const last = liveness_connection.exchange(next)) xcb_disconnect(last);
}

// Window managers close a window by force, and xkill does, by cutting its program off from a server that lives on.
[[noreturn]] void end_with_connection() {
    xcb_connection_t* const other = liveness_connection;
    const bool closed = other && xcb_get_input_focus_reply(other, xcb_get_input_focus(other), nullptr);
    end_worker(closed ? window_closed_status : display_lost_status);
}

// Returns the top 8 bits of one colour of a pixel.
uint32_t colour_under(uint32_t mask, uint32_t pixel) { return (pixel & mask) >> (24 - std::countl_zero(mask)); }

class X11Window final : public Window {
  public:
    X11Window(Display* display, SurfaceKind kind, Extent size) : display_(display), kind_(kind) {
        id_ = create_top_level(size);
        XSync(display, False);
    }
    // This goes through xcb, which stays quiet if the server has gone.
    ~X11Window() override {
        xcb_destroy_window(connection(), static_cast<xcb_window_t>(frame_ != 0 ? frame_ : id_));
        xcb_flush(connection());
        if (frame_ != 0) replace_liveness_connection(nullptr);
    }

    VkSurfaceKHR create_surface(const InstanceCalls& vk, VkInstance instance, VkPhysicalDevice) override {
        VkSurfaceKHR surface = VK_NULL_HANDLE;
        if (kind_ == SurfaceKind::xcb) {
            const VkXcbSurfaceCreateInfoKHR info{VK_STRUCTURE_TYPE_XCB_SURFACE_CREATE_INFO_KHR, nullptr, 0,
                                                 connection(), xcb_id()};
            vk.CreateXcbSurfaceKHR(instance, &info, nullptr, &surface);
        } else {
            const VkXlibSurfaceCreateInfoKHR info{VK_STRUCTURE_TYPE_XLIB_SURFACE_CREATE_INFO_KHR, nullptr, 0, display_,
                                                  id_};
            vk.CreateXlibSurfaceKHR(instance, &info, nullptr, &surface);
        }
        return surface;
    }

    std::optional<Extent> size() override {
        const XWindowAttributes now = attributes();
        return Extent{static_cast<uint32_t>(now.width), static_cast<uint32_t>(now.height)};
    }

    void show(Extent frame, const char* title) override {
        replace_liveness_connection(xcb_connect(nullptr, nullptr));
        suspend_screen_saver(liveness_connection);
        inhibitor_.emplace();
        frame_ = create_top_level(frame);
        introduce_frame(frame, title);
        XReparentWindow(display_, id_, frame_, 0, 0);
        XSelectInput(display_, id_, VisibilityChangeMask);
        has_own_pixels_ = redirect_window(connection(), xcb_id());
        XMapWindow(display_, id_);
        XMapWindow(display_, frame_);
        XFlush(display_);
    }

    void handle_events() override {
        if (frame_ == 0) return;
        for (XEvent event; XCheckTypedWindowEvent(display_, frame_, ClientMessage, &event) != 0;) {
            if (static_cast<Atom>(event.xclient.data.l[0]) == close_request_) end_worker(window_closed_status);
        }
        for (XEvent event; XCheckWindowEvent(display_, id_, VisibilityChangeMask, &event) != 0;) {
            covered_ = event.xvisibility.state != VisibilityUnobscured;
            visibility_changed_ = true;
        }
    }

    void request_size(Extent size) override { XResizeWindow(display_, id_, size.width, size.height); }

    bool is_in_sight(std::chrono::milliseconds) override {
        const auto now = await(xcb_get_window_attributes_reply, xcb_get_window_attributes(connection(), xcb_id()));
        if (!now) end_worker(window_closed_status);
        return now->map_state == XCB_MAP_STATE_VIEWABLE;
    }

    bool is_throttled(std::chrono::milliseconds timeout) override { return refreshes_slowly(xcb_id(), timeout); }

    // The server tells of a window that comes back into view, though not of one that leaves it.
    bool was_hidden() override {
        handle_events();
        return std::exchange(visibility_changed_, false);
    }

    void clear() override {
        XClearWindow(display_, id_);
        XSync(display_, False);
    }

    Image capture(Extent expected) override {
        const auto width = static_cast<uint16_t>(expected.width);
        const auto height = static_cast<uint16_t>(expected.height);
        refuse_if_covered();
        // Both requests in one round trip.
        const xcb_get_geometry_cookie_t asked_size = xcb_get_geometry(connection(), xcb_id());
        const xcb_get_image_cookie_t asked_pixels =
            xcb_get_image(connection(), XCB_IMAGE_FORMAT_Z_PIXMAP, xcb_id(), 0, 0, width, height, ~0U);
        const Reply<xcb_get_geometry_reply_t> geometry = await(xcb_get_geometry_reply, asked_size);
        const Reply<xcb_get_image_reply_t> pixels = await(xcb_get_image_reply, asked_pixels);
        if (!geometry) end_worker(window_closed_status);
        if (geometry->width != width || geometry->height != height)
            throw Unavailable(ReasonCode::window_changed, "something else resized the window");
        refuse_if_covered();
        if (!pixels)
            throw Unavailable(ReasonCode::picture_unreliable,
                              "the window cannot be read back; it may be hidden or partly off the screen");
        return decode_pixels(*pixels, expected);
    }

  private:
    xcb_connection_t* connection() const { return XGetXCBConnection(display_); }
    xcb_window_t xcb_id() const { return static_cast<xcb_window_t>(id_); }

    ::Window create_top_level(Extent size) const {
        const unsigned long black = BlackPixel(display_, DefaultScreen(display_));
        return XCreateSimpleWindow(display_, DefaultRootWindow(display_), 0, 0, size.width, size.height, 0, black,
                                   black);
    }

    void introduce_frame(Extent size, const char* title) {
        XStoreName(display_, frame_, title);
        std::string name = "vkscaleinfo";
        XClassHint window_class{name.data(), name.data()};
        XSetClassHint(display_, frame_, &window_class);
        XWMHints hints{};
        hints.flags = InputHint;
        hints.input = False;
        XSetWMHints(display_, frame_, &hints);
        // Without a position, twm stops the whole server until somebody clicks on one. A fixed size makes tiling window
        // managers float the window.
        XSizeHints sizes{};
        sizes.flags = USPosition | PMinSize | PMaxSize;
        sizes.min_width = sizes.max_width = static_cast<int>(size.width);
        sizes.min_height = sizes.max_height = static_cast<int>(size.height);
        XSetWMNormalHints(display_, frame_, &sizes);
        close_request_ = XInternAtom(display_, "WM_DELETE_WINDOW", False);
        XSetWMProtocols(display_, frame_, &close_request_, 1);
    }

    // Returns null if the request failed.
    template <class Answer, class Cookie>
    Reply<Answer> await(Answer* (*receive)(xcb_connection_t*, Cookie, xcb_generic_error_t**), Cookie cookie) const {
        xcb_generic_error_t* error = nullptr;
        Reply<Answer> reply(receive(connection(), cookie, &error));
        std::free(error);
        if (xcb_connection_has_error(connection()) != 0) end_with_connection();
        return reply;
    }

    XWindowAttributes attributes() {
        XWindowAttributes now{};
        if (XGetWindowAttributes(display_, id_, &now) == 0) {
            if (frame_ != 0) end_worker(window_closed_status);
            throw Unavailable(ReasonCode::window_closed, "something else destroyed the window");
        }
        handle_events();
        return now;
    }

    Image decode_pixels(const xcb_get_image_reply_t& pixels, Extent size) const {
        Image image(size);
        const size_t bytes = image.pixels.size() * 4;
        const Visual* const visual = DefaultVisual(display_, DefaultScreen(display_));
        const auto red = static_cast<uint32_t>(visual->red_mask);
        const auto green = static_cast<uint32_t>(visual->green_mask);
        const auto blue = static_cast<uint32_t>(visual->blue_mask);
        const bool is_deep_enough = std::popcount(red) >= 8 && std::popcount(green) >= 8 && std::popcount(blue) >= 8;
        const bool has_usual_layout =
            ImageByteOrder(display_) == LSBFirst && static_cast<size_t>(xcb_get_image_data_length(&pixels)) == bytes;
        if (!is_deep_enough || !has_usual_layout) {
            throw Unavailable(ReasonCode::cannot_read_back,
                              "the screen has fewer than 8 bits for each colour, or an unusual layout");
        }
        std::memcpy(image.pixels.data(), xcb_get_image_data(&pixels), bytes);
        for (uint32_t& pixel : image.pixels)
            pixel = colour_under(red, pixel) << 16U | colour_under(green, pixel) << 8U | colour_under(blue, pixel);
        return image;
    }

    void refuse_if_covered() {
        handle_events();
        if (covered_ && !has_own_pixels_) throw Unavailable(ReasonCode::window_hidden, "another window covers ours");
    }

    Display* display_;
    SurfaceKind kind_;
    ::Window id_ = 0;
    ::Window frame_ = 0;
    Atom close_request_ = 0;
    std::optional<ScreenSaverInhibitor> inhibitor_;
    bool has_own_pixels_ = false;
    bool covered_ = false;
    bool visibility_changed_ = false;
};

// The connection stays open until the worker exits, since drivers hold on to it.
class X11 final : public WindowSystem {
  public:
    explicit X11(Display* display)
        : display_(display),
          kind_(identify_server(XGetXCBConnection(display), static_cast<xcb_window_t>(DefaultRootWindow(display)))) {}

    std::unique_ptr<Window> open(SurfaceKind kind, Extent size) override {
        return std::make_unique<X11Window>(display_, kind, size);
    }

    void describe(System& system) const override { system.x_server = kind_; }

  private:
    Display* display_;
    XServerKind kind_;
};

}  // namespace

void load_x11() {
    if (get_env("DISPLAY").empty()) throw Unavailable(ReasonCode::no_display, "DISPLAY is not set");
#define VKSI_LOAD(name) library.load(name, #name);
    Library library("libxcb.so.1");
    VKSI_XCB_FUNCTIONS(VKSI_LOAD)
    library = Library("libX11.so.6");
    VKSI_XLIB_FUNCTIONS(VKSI_LOAD)
    library = Library("libX11-xcb.so.1");
    VKSI_LOAD(XGetXCBConnection)
#undef VKSI_LOAD
    // Before libX11 1.8, which calls it itself, it must come before any other use of Xlib, a driver's too.
    XInitThreads();
    // Xlib's own handlers would exit, which would pass for a driver's doing. A failed request shows in its return
    // value.
    XSetErrorHandler([](Display*, XErrorEvent*) { return 0; });
    XSetIOErrorHandler([](Display*) -> int { end_with_connection(); });
}

bool x11_accepts_connection() {
    xcb_connection_t* const connection = xcb_connect(nullptr, nullptr);
    const bool is_accepted = xcb_connection_has_error(connection) == 0;
    xcb_disconnect(connection);
    return is_accepted;
}

std::unique_ptr<WindowSystem> connect_x11() {
    Display* const display = XOpenDisplay(nullptr);
    // The value may hold a host name, so it stays out of the report.
    if (!display) throw Unavailable(ReasonCode::no_display, "no X server answers at DISPLAY");
    return std::make_unique<X11>(display);
}

}  // namespace vksi

#pragma once

// The functions of Xlib and xcb that are used here. Within the namespace, a pointer hides each one's declaration.

#include <cstdlib>
#include <memory>

#include "window/window.hpp"

// After ours, since Xlib's macros take many common words.
#include <X11/Xlib-xcb.h>
#include <X11/Xutil.h>
#include <xcb/xcbext.h>

// clang-format off
#define VKSI_XLIB_FUNCTIONS(X) \
    X(XCheckTypedWindowEvent) X(XCheckWindowEvent) X(XClearWindow) X(XCreateSimpleWindow) X(XFlush) \
    X(XGetWindowAttributes) X(XInitThreads) X(XInternAtom) X(XMapWindow) X(XOpenDisplay) X(XReparentWindow) \
    X(XResizeWindow) X(XSelectInput) X(XSetClassHint) X(XSetErrorHandler) X(XSetIOErrorHandler) X(XSetWMHints) \
    X(XSetWMNormalHints) X(XSetWMProtocols) X(XStoreName) X(XSync)

#define VKSI_XCB_FUNCTIONS(X) \
    X(xcb_connect) X(xcb_connection_has_error) X(xcb_destroy_window) X(xcb_discard_reply) X(xcb_disconnect) \
    X(xcb_flush) X(xcb_generate_id) X(xcb_get_extension_data) X(xcb_get_geometry) X(xcb_get_geometry_reply) \
    X(xcb_get_image) X(xcb_get_image_data) X(xcb_get_image_data_length) X(xcb_get_image_reply) \
    X(xcb_get_input_focus) X(xcb_get_input_focus_reply) X(xcb_get_window_attributes) \
    X(xcb_get_window_attributes_reply) X(xcb_poll_for_event) X(xcb_send_request) X(xcb_wait_for_reply)
// clang-format on

namespace vksi {

#define VKSI_DECLARE(name) inline decltype(&::name) name = nullptr;  // NOLINT(bugprone-macro-parentheses): a name
VKSI_XLIB_FUNCTIONS(VKSI_DECLARE)
VKSI_XCB_FUNCTIONS(VKSI_DECLARE)
VKSI_DECLARE(XGetXCBConnection)
#undef VKSI_DECLARE

struct Free {
    void operator()(void* memory) const { std::free(memory); }
};
template <class Answer>
using Reply = std::unique_ptr<Answer, Free>;

}  // namespace vksi

#pragma once

// What is asked of the X server's extensions. A server may lack any of them.

#include "window/x11/x11_library.hpp"

namespace vksi {

XServerKind identify_server(xcb_connection_t* connection, xcb_window_t root);

// Gives the window a pixmap of its own, so that it reads back right even under another one, or in too small a tile.
// Returns whether the server can.
bool redirect_window(xcb_connection_t* connection, xcb_window_t window);

// Until the connection is closed, the server neither blanks the screen nor turns it off.
void suspend_screen_saver(xcb_connection_t* connection);

// Whether the server lets more than `timeout` pass between two frames of this window. Xwayland allows one frame a
// second while the compositor does not draw the window, and Xorg while the screen is off.
bool refreshes_slowly(xcb_window_t window, std::chrono::milliseconds timeout);

}  // namespace vksi

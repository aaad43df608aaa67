// The tables that describe each Wayland protocol's messages, as wayland-scanner writes them. The core protocol's are
// here too, since the others point to them and libwayland is not linked.

#include "window/wayland/wayland_library.hpp"

// After the headers, whose declarations give the tables external linkage.
#include <idle-inhibit-unstable-v1-code.inc>
#include <wayland-code.inc>
#include <xdg-shell-code.inc>

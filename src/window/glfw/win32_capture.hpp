#pragma once

#include <windows.h>

#include "base/shapes.hpp"

namespace vksi {

// Reads the window's client area. Throws Unavailable rather than read another window's pixels.
Image capture_window(HWND window, Extent size);

}  // namespace vksi

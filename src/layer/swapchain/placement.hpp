#pragma once

#include "report/report.hpp"

namespace vksi::layer {

struct Placement {
    std::optional<Rect> target;  // in the window, and perhaps past it; empty if nothing is shown
    AfterResize result = AfterResize::success;
};

// Returns what the recorded driver did with an image in a window: what `recorded` saw, or else what was asked for.
// It shares no geometry with the picture check, so that each checks the other.
Placement place(const Combination& asked, const Picture* recorded, Extent image, Extent window, bool resized);

}  // namespace vksi::layer

#pragma once

// Where an image belongs in a window, and what to call where it was seen.

#include "report/report.hpp"

namespace vksi {

// The specification leaves rounding open (1 px), and finding an edge in a filtered picture adds as much.
inline constexpr int32_t tolerance_px = 2;

ObservedScaling fit_of(Scaling scaling);
// In window coordinates; it may reach past the window. Gravity `none` counts as `min`.
Rect place_image(ObservedScaling fit, Gravity x, Gravity y, Extent image, Extent window);
// With no gravity asked for, only the size counts.
bool frame_matches(const Combination& asked, const Frame& frame);
// The one behaviour that explains every frame in which something was seen; nothing if nothing was.
// Where several do, the one nearest to what was asked.
std::optional<ObservedPlacement> classify(const Combination& asked, const std::vector<Frame>& frames);

}  // namespace vksi

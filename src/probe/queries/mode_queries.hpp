#pragma once

#include "probe/surfaces/window_surface.hpp"

namespace vksi {

// Asks for the image counts, scaling capabilities and compatible modes of one present mode. A query that fails costs
// only its own answer.
Mode query_mode(WindowSurface& target, Surface& surface, PresentMode present_mode);

// Brings the mode's extents up to date. Throws CallFailed.
void refresh_mode(WindowSurface& target, Mode& mode);

}  // namespace vksi

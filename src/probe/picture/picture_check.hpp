#pragma once

#include "probe/surfaces/shown_window.hpp"

namespace vksi {

// Gives each attempt whose picture is pending its verdict, and sends it. Throws CallFailed for what ends the whole
// surface.
void check_pictures(Gpu& gpu, const Desktop& desktop, const Surface& surface, KnownWindowProblems& known_problems);

}  // namespace vksi

#pragma once

#include "probe/surfaces/shown_window.hpp"

namespace vksi {

// Plays each pending scenario, and sends its outcome. Throws CallFailed or Unavailable for what ends the whole surface.
void check_lifecycle(Gpu& gpu, const Desktop& desktop, const Surface& surface, KnownWindowProblems& known_problems);

}  // namespace vksi

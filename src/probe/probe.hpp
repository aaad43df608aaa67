#pragma once

#include "probe/core/shown_window.hpp"

namespace vksi {

// The worker's whole job: everything in the context's report that is still pending. It takes these steps on each
// surface, after its queries.
void probe(ProbeContext& context);

// Lists what is to be tried on a surface that has just been queried, and drops the modes that were not selected.
void plan_surface(const Gpu& gpu, Surface& surface);

// Creates a swapchain for each pending attempt, and sends the outcome. Throws CallFailed or Unavailable for what ends
// the whole surface.
void run_attempts(WindowSurface& target, const Surface& surface);

// Gives each attempt whose picture is pending its verdict, and sends it. Throws CallFailed for what ends the whole
// surface.
void check_pictures(Gpu& gpu, const Desktop& desktop, const Surface& surface, KnownWindowProblems& known_problems);

// Plays each pending scenario, and sends its outcome. Throws CallFailed or Unavailable for what ends the whole surface.
void check_lifecycle(Gpu& gpu, const Desktop& desktop, const Surface& surface, KnownWindowProblems& known_problems);

}  // namespace vksi

#pragma once

// How far a run got, which decides what the absence of a fault proves.

#include "assess/assessment.hpp"

namespace vksi {

// Whether the run got to where another run found this fault, and made the check that finds it. `device` is the GPU of
// this run that stands for the fault's, and is null if there is none.
bool reached(const Assessment& assessment, const Device* device, const Fault& fault);

// Whether only a run that creates swapchains makes this call, though in no case of its own.
bool is_on_the_way_to_a_swapchain(const CallId& call);

}  // namespace vksi

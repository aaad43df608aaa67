#pragma once

// Keeps apart, in a replay, the faults of the recorded GPU and those of the machine that replays it.

#include "report/report.hpp"

namespace vksi {

// A fault that the recording holds needs no second run, and is whose the recording says it is.
void adopt_recorded_origins(Report& replay, const Report& recorded);
// After the rest have been confirmed: a swapchain or picture that this machine gets wrong was not checked.
void skip_what_the_machine_cannot_do(Report& replay);

}  // namespace vksi

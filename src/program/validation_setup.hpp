#pragma once

// Putting the Khronos validation layer between a program and the replay layer.

#include "replay/replay.hpp"

namespace vksi {

// The first release that knows which semaphores a pending present still uses.
inline constexpr std::string_view oldest_useful_validation = "1.4.313";

// Returns nothing if the program is to be validated. `machine` is a look at the layers that are installed. Throws a
// UserError if the user insists on validation, and it cannot be had.
std::optional<NoValidation> find_obstacle_to_validation(const ProgramRequest& request, const Report& machine,
                                                        RunObserver& observer);

// The validation layer then sees the replayed driver, unless the user has given the two layers their places.
Variables enabling_replay_layer_and_validation();

// Says why, and what to do, in words that follow a colon.
std::string explain(NoValidation reason);

}  // namespace vksi

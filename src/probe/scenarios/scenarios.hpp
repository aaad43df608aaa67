#pragma once

#include "probe/scenarios/scenario_context.hpp"

namespace vksi {

// The cases of --lifecycle for one mode, each `skipped` for the given reason. `usable` holds the modes that the device
// may name in a create call.
void plan_scenarios(Mode& mode, const std::vector<Mode>& usable, std::string_view reason);

// Plays the scenario of the player's attempt. What goes wrong is thrown.
void play(ScenarioContext& scenario);

}  // namespace vksi

#pragma once

#include "probe/scenarios/scenario_context.hpp"

namespace vksi {

// Takes the steps of the context's attempt. What goes wrong is thrown, as ScenarioFailure, CallFailed or Unavailable.
void play(ScenarioContext& scenario);

}  // namespace vksi

#pragma once

// Finding out which extensions and layers a fault needs. Each function takes a fault that has happened twice, and adds
// its trials to the rerun.

#include "diagnose/trials.hpp"

namespace vksi {

// Runs the case with only the extensions that it needs.
void isolate_extensions(Trials& trials, const Finding& finding, Rerun& rerun);

// Runs the case without the rerun's suspects, and then narrows them down to the fewest that account for the fault.
void isolate_layers(Trials& trials, const Finding& finding, Rerun& rerun);

}  // namespace vksi

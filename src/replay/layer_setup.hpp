#pragma once

// Where the replay layer is installed, and the variables that bring it into a process.

#include "report/report.hpp"

namespace vksi {

// Throws a UserError if it is not there.
std::string replay_library();
// The loader then knows of the layer.
Variables listing_replay_layer();
// The loader then puts it into every instance, and lists the recorded instance extensions.
Variables enabling_replay_layer();

}  // namespace vksi

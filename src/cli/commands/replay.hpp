#pragma once

// `replay` with a command.

#include "base/os/child_process.hpp"
#include "cli/options/options.hpp"

namespace vksi {

// Returns how this process is to end.
ProgramEnd run_replay(const Options& options);

}  // namespace vksi

#pragma once

// The tool without a subcommand.

#include "cli/exit_status.hpp"
#include "cli/options/options.hpp"

namespace vksi {

ExitStatus run_probe(const Options& options);
// --list: plans the run, and prints the names of its cases.
ExitStatus list_cases(const Options& options);

}  // namespace vksi

#pragma once

// `diff`: what changed between two reports.

#include "cli/exit_status.hpp"
#include "cli/options/options.hpp"

namespace vksi {

ExitStatus run_diff(const Options& options);

}  // namespace vksi

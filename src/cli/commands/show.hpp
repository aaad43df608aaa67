#pragma once

// `show`: of one report, or of several files and folders as an overview.

#include "cli/exit_status.hpp"
#include "cli/options/options.hpp"

namespace vksi {

ExitStatus run_show(const Options& options);

}  // namespace vksi

#pragma once

#include "cli/options.hpp"

namespace vksi {

enum ExitStatus : int {
    report_written = 0,
    tripped = 1,
    user_error = 2,
    no_verdict = 3,
    // As a shell has them.
    program_not_run = 126,
    program_not_found = 127,
};

// Throws UserError.
ExitStatus run_command(const Options& options);

}  // namespace vksi

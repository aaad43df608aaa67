#pragma once

namespace vksi {

enum ExitStatus : int {
    exit_success = 0,
    exit_fault_found = 1,  // or, for diff, a change
    exit_user_error = 2,
    exit_no_verdict = 3,
    // These two are a shell's.
    exit_program_not_run = 126,
    exit_program_not_found = 127,
};

}  // namespace vksi

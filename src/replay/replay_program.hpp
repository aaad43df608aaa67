#pragma once

// Plans the replay for a program of somebody else's.

#include "supervisor/supervisor.hpp"

namespace vksi {

struct ProgramReplay {
    Variables variables;             // to run it with
    std::vector<std::string> notes;  // what is replayed on what; then, seldom, what will not work
};

// Takes the first GPU of the report that can present. A worker finds out which real one the program will get.
// Throws a UserError if there is nothing to replay, or the loader will not run the layer.
ProgramReplay prepare_program_replay(const Report& report, std::chrono::milliseconds timeout, RunObserver& observer);

}  // namespace vksi

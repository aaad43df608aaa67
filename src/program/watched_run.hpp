#pragma once

// Starts the program for one run, follows its log, and ends it.

#include "program/program_log.hpp"
#include "program/program_run.hpp"
#include "report/replay/recording.hpp"

namespace vksi {

struct WatchedProgram {
    std::vector<std::string> command;
    Recording recording;
    std::chrono::milliseconds timeout;  // without progress
    UserLog& log;
};

struct Watched {
    EventResult result;
    std::optional<int32_t> exit_status;  // if it exited, even after its result was known
    std::chrono::milliseconds duration;
};

// Returns once the run is settled and has lasted `at_least` so long, or once the program has ended or is stuck. Throws
// if it cannot be started.
Watched watch(const WatchedProgram& program, ProgramRun& run, std::chrono::milliseconds at_least = {});

// The process between the tool and the program.
[[noreturn]] void run_launcher(const std::string& channel);

}  // namespace vksi

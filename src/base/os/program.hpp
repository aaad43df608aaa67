#pragma once

// Running a program of the user's.

#include <system_error>

#include "base/text/text.hpp"

namespace vksi {

struct ProgramEnd {
    std::errc start_error{};
    bool killed = false;  // by a signal, or on Windows by an exception
    int code = 0;         // that signal or exception, or else the exit status
};

// How a process ended, in the terms of a report.
struct ProcessEnding {
    std::string description;  // "SIGSEGV", "exit status 3"
    std::optional<int> exit_status;
    std::string_view signal{};  // its name, if it has one
};
ProcessEnding describe(const ProgramEnd& end);

// Runs a program with this process's streams, and passes signals on to it. Calls `meanwhile`, if any, now and then.
ProgramEnd run_program(std::vector<std::string> command, const std::function<void()>& meanwhile = {});

// Turns this process into the program, so that its id, signals and exit status are the program's own. What returns,
// once that has ended, is a copy of this process, which cannot learn how it ended. Where no copy can wait so, as
// outside Linux, this is run_program.
ProgramEnd become_program(std::vector<std::string> command);

// Ends this process in the same way as that program ended.
[[noreturn]] void exit_as(const ProgramEnd& end);

}  // namespace vksi

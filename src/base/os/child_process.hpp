#pragma once

#include <chrono>
#include <memory>
#include <system_error>

#include "base/os/shared_last_call.hpp"

namespace vksi {

inline constexpr std::string_view worker_argument = "--internal-worker";
// For a worker that starts a program of the user's, and sees to it that all of that program ends.
inline constexpr std::string_view launcher_argument = "--internal-launcher";

// A job goes to the worker after a line that gives its size. Returns whether `received` is whole, and then drops that.
inline bool unwrap_job(std::string& received) {
    const size_t line = received.find('\n');
    if (line == std::string::npos || cat(received.size() - line - 1) != received.substr(0, line)) return false;
    received.erase(0, line + 1);
    return true;
}

// This executable again, as a worker. Neither it nor anything that it starts outlives this object or this process.
class ChildProcess : NonCopyable {
  public:
    struct Received {
        std::string events;
        std::string driver_output;  // its standard output and error
    };
    struct Ending {
        std::string description;  // "SIGSEGV", "exit status 3"
        std::optional<int> exit_status;
        std::string_view signal{};  // its name, if it has one
    };

    // Throws a UserError if it cannot be started.
    explicit ChildProcess(std::string_view job, std::string_view role = worker_argument);
    ~ChildProcess();

    // Returns as soon as there is anything, or after `timeout`.
    Received receive(std::chrono::milliseconds timeout);
    // Null if the system gave no shared memory.
    const SharedLastCall* last_call() const;
    // Nothing while it runs.
    std::optional<Ending> ending();

  private:
    struct State;
    std::unique_ptr<State> state_;
};

struct ProgramEnd {
    std::errc start_error{};
    bool killed = false;  // by a signal, or on Windows by an exception
    int code = 0;         // of that, or else the exit status
};
ChildProcess::Ending describe(const ProgramEnd& end);

// Runs a program with this process's streams, and passes signals on to it. Calls `meanwhile`, if any, now and then.
ProgramEnd run_program(std::vector<std::string> command, const std::function<void()>& meanwhile = {});
// Turns this process into the program, so that its id, signals and exit status are the program's own. What returns,
// once that has ended, is a copy of this process, which cannot learn how it ended. Where no copy can wait so, as
// outside Linux, this is run_program.
ProgramEnd become_program(std::vector<std::string> command);
[[noreturn]] void exit_as(const ProgramEnd& end);

#ifndef _WIN32
void wait_for_last_worker();
void forbid_core_files();
// From now on, what a child leaves behind becomes this process's child. Only Linux can do that.
void adopt_orphans();
// Asks this process's group and its children to end, and kills the children that have not after a second.
void end_descendants();
#endif

// In the worker: turns core files and crash dialogs off, ties its life to the parent's, and returns the job.
std::string become_worker(const std::string& channel, std::string_view role = worker_argument);
void send_to_parent(std::string_view bytes);
// Null likewise.
SharedLastCall* last_call_for_parent();
// Without the exit handlers of drivers and layers, which are one more place to crash.
[[noreturn]] void end_worker(int status);

}  // namespace vksi

#pragma once

// The child's side of a ChildProcess.

#include "base/os/crash_record.hpp"
#include "base/os/shared_last_call.hpp"

namespace vksi {

// The first argument of a child that probes a driver.
inline constexpr std::string_view worker_argument = "--internal-worker";
// The first argument of a child that starts a program of the user's, and sees to it that all of that program ends.
inline constexpr std::string_view launcher_argument = "--internal-launcher";

// What parent and child share. It outlives the child.
struct SharedMemory {
    SharedLastCall last_call;
    CrashRecord crash;
};

// A job goes to the child after a line that gives its size.
inline std::string wrap_job(std::string_view job) { return cat(job.size(), "\n", job); }

// Returns whether `received` is a whole job, and then drops the line with its size.
inline bool unwrap_job(std::string& received) {
    const size_t line_end = received.find('\n');
    if (line_end == std::string::npos) return false;
    const size_t job_size = received.size() - line_end - 1;
    if (received.substr(0, line_end) != cat(job_size)) return false;
    received.erase(0, line_end + 1);
    return true;
}

// Turns core files and crash dialogs off, ties this process's life to its parent's, and returns the job. `channel` is
// the process's second argument.
std::string become_worker(const std::string& channel, std::string_view role = worker_argument);
// Blocks while the pipe to the parent is full.
void send_to_parent(std::string_view bytes);
// Whether the parent has stopped reading this process's standard output, so that a driver that prints would block.
bool is_output_blocked();
// Returns null if the system gave no shared memory.
SharedMemory* memory_shared_with_parent();
// Skips the exit handlers of drivers and layers, which are one more place to crash.
[[noreturn]] void end_worker(int status);

}  // namespace vksi

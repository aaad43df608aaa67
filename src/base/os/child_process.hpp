#pragma once

#include <chrono>
#include <memory>

#include "base/os/program.hpp"
#include "base/os/worker_process.hpp"

namespace vksi {

// The system would not start another process. The message says why.
struct StartFailure : std::runtime_error {
    using std::runtime_error::runtime_error;
};

// This executable again, as a worker. Neither it nor anything that it starts outlives this object or this process.
class ChildProcess : NonCopyable {
  public:
    struct Received {
        std::string events;
        std::string driver_output;  // its standard output and error
    };

    // Throws StartFailure.
    explicit ChildProcess(std::string_view job, std::string_view role = worker_argument);
    ~ChildProcess();

    // Returns as soon as there is anything, or after `timeout`.
    Received receive(std::chrono::milliseconds timeout);
    // Returns null if the system gave no shared memory.
    const SharedMemory* shared_memory() const;
    // Returns nothing while it runs.
    std::optional<ProcessEnding> ending();
    // Whether a signal such as SIGSTOP keeps it from running.
    bool is_paused() const;

  private:
    struct State;
    std::unique_ptr<State> state_;
};

}  // namespace vksi

#include <fcntl.h>
#include <poll.h>
#include <spawn.h>
#include <sys/mman.h>
#include <sys/wait.h>
#include <unistd.h>

#include <cerrno>
#include <csignal>
#include <cstring>
#include <thread>

#include "base/os/child_process.hpp"
#include "base/os/posix/posix_process.hpp"
#include "base/os/system.hpp"

extern char** environ;  // NOLINT(readability-redundant-declaration): macOS does not declare it

namespace vksi {
namespace {

class Descriptor : NonCopyable {
  public:
    Descriptor() = default;
    ~Descriptor() { close(); }

    // Closes `made`, and keeps a private duplicate of it.
    void take_over(int made) {
        number_ = private_duplicate(made);
        const int error = errno;
        ::close(made);
        errno = error;
    }
    void close() {
        if (is_open()) ::close(number_);
        number_ = -1;
    }
    bool is_open() const { return number_ >= 0; }
    int number() const { return number_; }

  private:
    int number_ = -1;
};

int create_anonymous_file() {
#ifdef __linux__
    return memfd_create("vkscaleinfo", 0);
#else
    const std::string name = cat("/vkscaleinfo.", getpid());
    const int file = shm_open(name.c_str(), O_RDWR | O_CREAT | O_EXCL, 0600);
    shm_unlink(name.c_str());
    return file;
#endif
}

struct SharedFile : NonCopyable {
    SharedFile() {
        file.take_over(create_anonymous_file());
        if (ftruncate(file.number(), sizeof(SharedMemory)) == 0) memory = map_shared_memory(file.number());
    }
    ~SharedFile() {
        if (memory) munmap(memory, sizeof(SharedMemory));
    }

    Descriptor file;
    SharedMemory* memory = nullptr;  // null if the system refused
};

struct Pipe {
    Pipe() {
        int ends[2] = {-1, -1};
        if (pipe(ends) != 0) throw StartFailure(std::strerror(errno));
        reading.take_over(ends[0]);
        writing.take_over(ends[1]);
        if (!reading.is_open() || !writing.is_open()) throw StartFailure(std::strerror(EMFILE));
    }

    // Blocks if the pipe is empty and still open.
    std::string take() {
        char buffer[65536];
        const ssize_t count = read(reading.number(), buffer, sizeof buffer);
        if (count == 0) reading.close();
        if (count <= 0) return "";
        return {buffer, static_cast<size_t>(count)};
    }

    Descriptor reading;
    Descriptor writing;
};

// The system takes milliseconds to unload a driver, in which the report can be written. So a worker is killed at once,
// and waited for later.
class DyingWorker : NonCopyable {
  public:
    DyingWorker() = default;
    ~DyingWorker() { wait(); }

    void kill_group(pid_t pid) {
        wait();
        kill(-pid, SIGKILL);
        pid_ = pid;
    }

    void wait() {
        if (pid_ == 0) return;
        // A process stuck inside a kernel driver cannot be killed, and must not hold us up.
        const auto deadline = std::chrono::steady_clock::now() + std::chrono::seconds(2);
        while (waitpid(pid_, nullptr, WNOHANG) == 0 && std::chrono::steady_clock::now() < deadline)
            std::this_thread::sleep_for(std::chrono::microseconds(100));
        pid_ = 0;
    }

  private:
    pid_t pid_ = 0;
} last_worker;

// On Linux this is the running file itself, so an upgrade or a removal in the middle of a run does no harm.
std::string file_to_execute() {
#ifdef __linux__
    return "/proc/self/exe";
#else
    return executable_path().native();
#endif
}

// Leaves the child unreaped, so that its id cannot pass to another process while we still use it.
std::optional<siginfo_t> find_change_of_state(pid_t child, int wanted) {
    siginfo_t info{};
    waitid(P_PID, static_cast<id_t>(child), &info, wanted | WNOHANG | WNOWAIT);
    if (info.si_pid == 0) return std::nullopt;
    return info;
}

}  // namespace

struct ChildProcess::State {
    Pipe job;
    Pipe events;
    Pipe driver_output;
    SharedFile shared;
    pid_t pid = 0;
    bool is_launcher = false;
};

ChildProcess::ChildProcess(std::string_view job, std::string_view role) : state_(std::make_unique<State>()) {
    State& child = *state_;
    child.is_launcher = role == launcher_argument;
    last_worker.wait();

    // A pipe cannot be mapped, which tells the worker that there is no shared memory.
    const Descriptor& shared = child.shared.memory ? child.shared.file : child.job.reading;
    posix_spawn_file_actions_t actions;
    posix_spawn_file_actions_init(&actions);
    posix_spawn_file_actions_adddup2(&actions, child.job.reading.number(), STDIN_FILENO);
    posix_spawn_file_actions_adddup2(&actions, child.driver_output.writing.number(), STDOUT_FILENO);
    posix_spawn_file_actions_adddup2(&actions, child.driver_output.writing.number(), STDERR_FILENO);
    posix_spawn_file_actions_adddup2(&actions, child.events.writing.number(), event_descriptor);
    posix_spawn_file_actions_adddup2(&actions, shared.number(), shared_memory_descriptor);
    // A group of its own keeps Ctrl-C from looking like a crash, and lets us end what a layer has started.
    posix_spawnattr_t attributes;
    posix_spawnattr_init(&attributes);
    posix_spawnattr_setflags(&attributes, POSIX_SPAWN_SETPGROUP);

    std::string words[] = {executable_path().native(), std::string(role), cat(event_descriptor)};
    char* const arguments[] = {words[0].data(), words[1].data(), words[2].data(), nullptr};
    const int error = posix_spawn(&child.pid, file_to_execute().c_str(), &actions, &attributes, arguments, environ);
    posix_spawnattr_destroy(&attributes);
    posix_spawn_file_actions_destroy(&actions);
    if (error != 0) throw StartFailure(std::strerror(error));

    child.job.reading.close();
    child.events.writing.close();
    child.driver_output.writing.close();
    write_all(child.job.writing.number(), wrap_job(job));
}

ChildProcess::~ChildProcess() {
    // This tells the child to end. A launcher needs a moment to end the user's program first.
    state_->job.writing.close();
    const auto deadline = std::chrono::steady_clock::now() + std::chrono::seconds(3);
    while (state_->is_launcher && !ending() && std::chrono::steady_clock::now() < deadline)
        receive(std::chrono::milliseconds(2));
    last_worker.kill_group(state_->pid);
}

ChildProcess::Received ChildProcess::receive(std::chrono::milliseconds timeout) {
    Pipe& events = state_->events;
    Pipe& driver_output = state_->driver_output;
    pollfd watched[] = {{events.reading.number(), POLLIN, 0}, {driver_output.reading.number(), POLLIN, 0}};
    // With the event pipe closed, the worker is about to be gone.
    poll(watched, 2, events.reading.is_open() ? static_cast<int>(timeout.count()) : 1);
    Received received;
    if (watched[0].revents != 0) received.events = events.take();
    if (watched[1].revents != 0) received.driver_output = driver_output.take();
    return received;
}

const SharedMemory* ChildProcess::shared_memory() const { return state_->shared.memory; }

std::optional<ProcessEnding> ChildProcess::ending() {
    const std::optional<siginfo_t> change = find_change_of_state(state_->pid, WEXITED);
    // macOS also reports a child that is only stopped.
    if (!change || change->si_code == CLD_STOPPED) return std::nullopt;
    return describe({.killed = change->si_code != CLD_EXITED, .code = change->si_status});
}

bool ChildProcess::is_paused() const { return find_change_of_state(state_->pid, WSTOPPED).has_value(); }

void wait_for_last_worker() { last_worker.wait(); }

}  // namespace vksi

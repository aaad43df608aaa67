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
#include "base/os/system.hpp"

extern char** environ;  // NOLINT(readability-redundant-declaration): macOS does not declare it

namespace vksi {
namespace {

constexpr int event_descriptor = 3;
constexpr int last_call_descriptor = 4;
int parent_channel = -1;
SharedLastCall* shared_with_parent = nullptr;

SharedLastCall* map_last_call(int descriptor) {
    void* const memory = mmap(nullptr, sizeof(SharedLastCall), PROT_READ | PROT_WRITE, MAP_SHARED, descriptor, 0);
    return memory == MAP_FAILED ? nullptr : static_cast<SharedLastCall*>(memory);
}

struct SharedMemory : NonCopyable {
    SharedMemory() {
#ifdef __linux__
        const int made = memfd_create("vkscaleinfo", 0);
#else
        const std::string name = cat("/vkscaleinfo.", getpid());
        const int made = shm_open(name.c_str(), O_RDWR | O_CREAT | O_EXCL, 0600);
        shm_unlink(name.c_str());
#endif
        descriptor = fcntl(made, F_DUPFD_CLOEXEC, 10);
        close(made);
        if (ftruncate(descriptor, sizeof(SharedLastCall)) == 0) memory = map_last_call(descriptor);
    }
    ~SharedMemory() {
        if (memory) munmap(memory, sizeof(SharedLastCall));
        close(descriptor);
    }

    int descriptor = -1;
    SharedLastCall* memory = nullptr;
};

class Pipe : NonCopyable {
  public:
    Pipe() {
        int made[2] = {-1, -1};
        if (pipe(made) != 0) throw UserError(cat("cannot start the worker: ", std::strerror(errno)));
        // Above the numbers that the child is given, even if one of our own standard streams is closed.
        reading = fcntl(made[0], F_DUPFD_CLOEXEC, 10);
        writing = fcntl(made[1], F_DUPFD_CLOEXEC, 10);
        close(made[0]);
        close(made[1]);
    }
    ~Pipe() {
        shut(reading);
        shut(writing);
    }

    static void shut(int& end) {
        if (end >= 0) close(end);
        end = -1;
    }

    std::string take() {
        char buffer[65536];
        const ssize_t count = read(reading, buffer, sizeof buffer);
        if (count == 0) shut(reading);
        return {buffer, static_cast<size_t>(std::max<ssize_t>(count, 0))};
    }

    int reading = -1;
    int writing = -1;
};

void write_all(int descriptor, std::string_view text) {
    while (!text.empty()) {
        const ssize_t count = write(descriptor, text.data(), text.size());
        if (count < 0 && errno != EINTR) return;
        text.remove_prefix(static_cast<size_t>(std::max<ssize_t>(count, 0)));
    }
}

std::string_view signal_name(int number) {
    constexpr std::pair<int, const char*> known[] = {
        {SIGSEGV, "SIGSEGV"}, {SIGABRT, "SIGABRT"}, {SIGBUS, "SIGBUS"},   {SIGILL, "SIGILL"},   {SIGFPE, "SIGFPE"},
        {SIGKILL, "SIGKILL"}, {SIGTRAP, "SIGTRAP"}, {SIGTERM, "SIGTERM"}, {SIGPIPE, "SIGPIPE"}, {SIGSYS, "SIGSYS"}};
    for (const auto& [value, name] : known) {
        if (value == number) return name;
    }
    return {};
}

// The system takes milliseconds to unload a driver, in which the report can be written.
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
        // A process stuck inside a kernel driver cannot be killed, and must not hold us up.
        const auto deadline = std::chrono::steady_clock::now() + std::chrono::seconds(2);
        while (pid_ != 0 && waitpid(pid_, nullptr, WNOHANG) == 0 && std::chrono::steady_clock::now() < deadline)
            std::this_thread::sleep_for(std::chrono::microseconds(100));
        pid_ = 0;
    }

  private:
    pid_t pid_ = 0;
} last_worker;

// The parent holds the other end of standard input open for as long as it lives, however it dies.
void watch_parent(int descriptor, bool is_launcher) {
    char ignored = 0;
    while (read(descriptor, &ignored, 1) < 0 && errno == EINTR) {
    }
    if (is_launcher) end_descendants();
    kill(getpgrp() == getpid() ? 0 : getpid(), SIGKILL);
}

}  // namespace

struct ChildProcess::State {
    Pipe job, events, driver_output;
    SharedMemory last_call;
    pid_t pid = 0;
    bool is_launcher = false;
};

ChildProcess::ChildProcess(std::string_view job, std::string_view role) : state_(std::make_unique<State>()) {
    state_->is_launcher = role == launcher_argument;
    last_worker.wait();
    posix_spawn_file_actions_t actions;
    posix_spawn_file_actions_init(&actions);
    posix_spawn_file_actions_adddup2(&actions, state_->job.reading, STDIN_FILENO);
    posix_spawn_file_actions_adddup2(&actions, state_->driver_output.writing, STDOUT_FILENO);
    posix_spawn_file_actions_adddup2(&actions, state_->driver_output.writing, STDERR_FILENO);
    posix_spawn_file_actions_adddup2(&actions, state_->events.writing, event_descriptor);
    // A pipe cannot be mapped, which tells the worker that there is no shared memory.
    posix_spawn_file_actions_adddup2(&actions, last_call() ? state_->last_call.descriptor : state_->job.reading,
                                     last_call_descriptor);
    // A group of its own keeps Ctrl-C from looking like a crash, and lets us end what a layer has started.
    posix_spawnattr_t attributes;
    posix_spawnattr_init(&attributes);
    posix_spawnattr_setflags(&attributes, POSIX_SPAWN_SETPGROUP);

    std::string words[] = {executable_path().native(), std::string(role), cat(event_descriptor)};
    char* const arguments[] = {words[0].data(), words[1].data(), words[2].data(), nullptr};
    const int error = posix_spawn(&state_->pid, arguments[0], &actions, &attributes, arguments, environ);
    posix_spawnattr_destroy(&attributes);
    posix_spawn_file_actions_destroy(&actions);
    if (error != 0) throw UserError(cat("cannot start the worker: ", std::strerror(error)));
    Pipe::shut(state_->job.reading);
    Pipe::shut(state_->events.writing);
    Pipe::shut(state_->driver_output.writing);
    write_all(state_->job.writing, cat(job.size(), "\n", job));
}

ChildProcess::~ChildProcess() {
    Pipe::shut(state_->job.writing);
    const auto deadline = std::chrono::steady_clock::now() + std::chrono::seconds(3);
    while (state_->is_launcher && !ending() && std::chrono::steady_clock::now() < deadline)
        receive(std::chrono::milliseconds(2));
    last_worker.kill_group(state_->pid);
}

ChildProcess::Received ChildProcess::receive(std::chrono::milliseconds timeout) {
    pollfd watched[] = {{state_->events.reading, POLLIN, 0}, {state_->driver_output.reading, POLLIN, 0}};
    // With the event pipe closed, the worker is about to be gone.
    poll(watched, 2, state_->events.reading < 0 ? 1 : static_cast<int>(timeout.count()));
    return {watched[0].revents != 0 ? state_->events.take() : "",
            watched[1].revents != 0 ? state_->driver_output.take() : ""};
}

const SharedLastCall* ChildProcess::last_call() const { return state_->last_call.memory; }

std::optional<ChildProcess::Ending> ChildProcess::ending() {
    siginfo_t info{};
    // Not reaped yet, so that its id cannot pass to another process before the destructor has used it.
    waitid(P_PID, static_cast<id_t>(state_->pid), &info, WEXITED | WNOHANG | WNOWAIT);
    if (info.si_pid == 0) return std::nullopt;
    return describe({.killed = info.si_code != CLD_EXITED, .code = info.si_status});
}

ChildProcess::Ending describe(const ProgramEnd& end) {
    if (!end.killed) return {cat("exit status ", end.code), end.code};
    const std::string_view name = signal_name(end.code);
    return {name.empty() ? cat("signal ", end.code) : std::string(name), std::nullopt, name};
}

void wait_for_last_worker() { last_worker.wait(); }

std::string become_worker(const std::string& channel, std::string_view role) {
    parent_channel = static_cast<int>(parse_integer(channel).value_or(-1));
    fcntl(parent_channel, F_SETFD, FD_CLOEXEC);
    shared_with_parent = map_last_call(last_call_descriptor);
    close(last_call_descriptor);
    forbid_core_files();
    // What a driver prints just before it crashes is the part worth seeing.
    std::setvbuf(stdout, nullptr, _IONBF, 0);

    std::string job;
    char buffer[65536];
    while (!unwrap_job(job)) {
        const ssize_t count = read(STDIN_FILENO, buffer, sizeof buffer);
        if (count <= 0) end_worker(2);
        job.append(buffer, static_cast<size_t>(count));
    }
    if (role == launcher_argument) adopt_orphans();
    std::thread(watch_parent, fcntl(STDIN_FILENO, F_DUPFD_CLOEXEC, 10), role == launcher_argument).detach();
    return job;
}

void send_to_parent(std::string_view bytes) { write_all(parent_channel, bytes); }

SharedLastCall* last_call_for_parent() { return shared_with_parent; }

void end_worker(int status) { _exit(status); }

}  // namespace vksi

// Running a program of the user's, and ending all of it.

#include <fcntl.h>
#include <poll.h>
#include <sys/resource.h>
#include <sys/wait.h>
#include <unistd.h>

#include <cerrno>
#include <csignal>
#include <fstream>
#include <thread>

#include "base/os/child_process.hpp"
#include "base/os/system.hpp"

#ifdef __linux__
#include <sys/prctl.h>
#include <sys/syscall.h>
#endif

namespace vksi {
namespace {

std::atomic<pid_t> program = 0;

void pass_on(int number, siginfo_t* info, void*) {
    const int error = errno;
    const pid_t to = program;
    // What a key of the terminal sends, and what the program or we send to the group, has reached it already.
    const bool has_reached_it = info->si_pid == 0 ? number == SIGINT || number == SIGQUIT || number == SIGWINCH
                                                  : info->si_pid == to || info->si_pid == getpid();
    if (to > 0 && !has_reached_it) kill(to, number);
    errno = error;
}

// Returns only with an error.
int execute(std::vector<std::string>& command) {
    std::vector<char*> arguments = mapped(command, [](std::string& word) { return word.data(); });
    arguments.push_back(nullptr);
    undo_program_start();
    execvp(arguments.front(), arguments.data());
    return errno;
}

std::vector<pid_t> children() {
    std::vector<pid_t> found;
    std::error_code error;
    for (std::filesystem::directory_iterator it("/proc", error); !error && it != end(it); it.increment(error)) {
        const std::optional<int64_t> pid = parse_integer(it->path().filename().native());
        std::ifstream status(it->path() / "status");
        for (std::string line; pid && std::getline(status, line);) {
            if (line == cat("PPid:\t", getpid())) found.push_back(static_cast<pid_t>(*pid));
        }
    }
    return found;
}

}  // namespace

ProgramEnd run_program(std::vector<std::string> command, const std::function<void()>& meanwhile) {
    wait_for_last_worker();
    int errors[2] = {-1, -1};
    if (pipe(errors) != 0) return {std::errc{errno}};
    for (const int end : errors) fcntl(end, F_SETFD, FD_CLOEXEC);
    [[maybe_unused]] const pid_t parent = getpid();
    // Signals wait until there is a program to pass them to.
    sigset_t all, before;
    sigfillset(&all);
    pthread_sigmask(SIG_SETMASK, &all, &before);
    const pid_t child = fork();
    if (child == 0) {
        pthread_sigmask(SIG_SETMASK, &before, nullptr);
#ifdef __linux__
        // The one signal that cannot be passed on.
        prctl(PR_SET_PDEATHSIG, SIGKILL);
        if (getppid() != parent) _exit(1);
#endif
        const int error = execute(command);
        _exit(write(errors[1], &error, sizeof error) > 0 ? 127 : 126);
    }
    int error = child < 0 ? errno : 0;
    program = child;
    struct sigaction action {};
    action.sa_sigaction = pass_on;
    action.sa_flags = SA_SIGINFO | SA_RESTART;
    for (const int number : {SIGHUP, SIGINT, SIGQUIT, SIGTERM, SIGABRT, SIGALRM, SIGUSR1, SIGUSR2, SIGWINCH, SIGCONT})
        sigaction(number, &action, nullptr);
    pthread_sigmask(SIG_SETMASK, &before, nullptr);
    close(errors[1]);
    const bool started = child > 0 && read(errors[0], &error, sizeof error) <= 0;
    close(errors[0]);

    int status = 0;
    while (child > 0 && waitpid(child, &status, meanwhile ? WNOHANG : 0) == 0) {
        meanwhile();
        std::this_thread::sleep_for(std::chrono::milliseconds(10));
    }
    program = 0;
    if (!started) return {std::errc{error}};
    return {.killed = WIFSIGNALED(status), .code = WIFSIGNALED(status) ? WTERMSIG(status) : WEXITSTATUS(status)};
}

ProgramEnd become_program(std::vector<std::string> command) {
    pollfd self{-1, POLLIN, 0};
#ifdef SYS_pidfd_open
    // The end of a container's first process is the end of all the others.
    if (getpid() != 1) self.fd = static_cast<int>(syscall(SYS_pidfd_open, getpid(), 0));
#endif
    if (self.fd < 0) return run_program(std::move(command));
    wait_for_last_worker();
    // The copy is a grandchild in a session of its own, so that neither the program nor its signals meet it.
    const pid_t child = fork();
    if (child == 0) {
        if (setsid() < 0 || fork() != 0) _exit(0);
        close(STDIN_FILENO);
        close(STDOUT_FILENO);
        while (poll(&self, 1, -1) < 0 && errno == EINTR) {
        }
        return {};
    }
    if (child > 0) waitpid(child, nullptr, 0);
    return {std::errc{execute(command)}};
}

void exit_as(const ProgramEnd& end) {
    if (!end.killed) std::exit(end.code);
    forbid_core_files();
    std::signal(end.code, SIG_DFL);
    std::raise(end.code);
    std::_Exit(128 + end.code);
}

void forbid_core_files() {
    // Linux ignores a limit of 0 when cores are piped to a handler, but stops at 1, which is too small for a file.
    const rlimit one{1, 1};
    const rlimit zero{0, 0};
    if (setrlimit(RLIMIT_CORE, &one) != 0) setrlimit(RLIMIT_CORE, &zero);
}

void adopt_orphans() {
#ifdef __linux__
    prctl(PR_SET_CHILD_SUBREAPER, 1);
#endif
}

void end_descendants() {
    using namespace std::chrono_literals;
    kill(0, SIGTERM);
    std::vector<pid_t> asked;
    for (const auto start = std::chrono::steady_clock::now(); std::chrono::steady_clock::now() - start < 2s;) {
        const pid_t ended = waitpid(-1, nullptr, WNOHANG);
        if (ended < 0) return;
        if (ended > 0) continue;
        for (const pid_t child : children()) {
            if (getpgid(child) != getpgrp() && !contains(asked, child)) kill(asked.emplace_back(child), SIGTERM);
            if (std::chrono::steady_clock::now() - start > 1s) kill(child, SIGKILL);
        }
        std::this_thread::sleep_for(5ms);
    }
}

}  // namespace vksi

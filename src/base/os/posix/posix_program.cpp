#include <fcntl.h>
#include <poll.h>
#include <sys/wait.h>
#include <unistd.h>

#include <cerrno>
#include <csignal>
#include <thread>

#include "base/os/posix/posix_process.hpp"
#include "base/os/program.hpp"
#include "base/os/system.hpp"

#ifdef __linux__
#include <sys/prctl.h>
#include <sys/syscall.h>
#endif

namespace vksi {
namespace {

std::atomic<pid_t> program = 0;

std::string_view signal_name(int number) {
    constexpr std::pair<int, const char*> known[] = {
        {SIGSEGV, "SIGSEGV"}, {SIGABRT, "SIGABRT"}, {SIGBUS, "SIGBUS"},   {SIGILL, "SIGILL"},   {SIGFPE, "SIGFPE"},
        {SIGKILL, "SIGKILL"}, {SIGTRAP, "SIGTRAP"}, {SIGTERM, "SIGTERM"}, {SIGPIPE, "SIGPIPE"}, {SIGSYS, "SIGSYS"}};
    for (const auto& [value, name] : known) {
        if (value == number) return name;
    }
    return {};
}

// A key of the terminal signals the whole group, and so do the program and this process.
bool has_reached_program(int number, pid_t sender) {
    const bool is_from_terminal = sender == 0;
    if (is_from_terminal) return number == SIGINT || number == SIGQUIT || number == SIGWINCH;
    return sender == program || sender == getpid();
}

void pass_on(int number, siginfo_t* info, void*) {
    const int error = errno;
    const pid_t receiver = program;
    if (receiver > 0 && !has_reached_program(number, info->si_pid)) kill(receiver, number);
    errno = error;
}

void pass_signals_on() {
    struct sigaction action {};
    action.sa_sigaction = pass_on;
    action.sa_flags = SA_SIGINFO | SA_RESTART;
    for (const int number : {SIGHUP, SIGINT, SIGQUIT, SIGTERM, SIGABRT, SIGALRM, SIGUSR1, SIGUSR2, SIGWINCH, SIGCONT})
        sigaction(number, &action, nullptr);
}

// Returns only if it fails, with the error.
int execute(std::vector<std::string>& command) {
    std::vector<char*> arguments = mapped(command, [](std::string& word) { return word.data(); });
    arguments.push_back(nullptr);
    undo_program_start();
    execvp(arguments.front(), arguments.data());
    return errno;
}

// Runs in the forked child. If the program cannot be started, the error is written to `error_pipe`.
[[noreturn]] void execute_as_child(std::vector<std::string>& command, [[maybe_unused]] pid_t parent, int error_pipe) {
#ifdef __linux__
    // SIGKILL is the one signal that the parent cannot pass on.
    prctl(PR_SET_PDEATHSIG, SIGKILL);
    if (getppid() != parent) _exit(1);
#endif
    const int error = execute(command);
    const bool is_told = write(error_pipe, &error, sizeof error) > 0;
    _exit(is_told ? 127 : 126);
}

ProgramEnd wait_for(pid_t child, const std::function<void()>& meanwhile) {
    int status = 0;
    while (waitpid(child, &status, meanwhile ? WNOHANG : 0) == 0) {
        meanwhile();
        std::this_thread::sleep_for(std::chrono::milliseconds(10));
    }
    if (WIFSIGNALED(status)) return {.killed = true, .code = WTERMSIG(status)};
    return {.code = WEXITSTATUS(status)};
}

// Returns a descriptor that becomes readable when this process ends, or -1.
int open_own_process() {
#ifdef SYS_pidfd_open
    // The end of a container's first process is the end of all the others, so nobody could wait for it.
    if (getpid() != 1) return static_cast<int>(syscall(SYS_pidfd_open, getpid(), 0));
#endif
    return -1;
}

}  // namespace

ProcessEnding describe(const ProgramEnd& end) {
    if (!end.killed) return {cat("exit status ", end.code), end.code};
    const std::string_view name = signal_name(end.code);
    if (name.empty()) return {cat("signal ", end.code), std::nullopt};
    return {std::string(name), std::nullopt, name};
}

ProgramEnd run_program(std::vector<std::string> command, const std::function<void()>& meanwhile) {
    wait_for_last_worker();
    int error_pipe[2] = {-1, -1};
    if (pipe(error_pipe) != 0) return {std::errc{errno}};
    for (const int end : error_pipe) fcntl(end, F_SETFD, FD_CLOEXEC);

    // Signals wait until there is a program to pass them to.
    sigset_t all_signals;
    sigset_t usual_mask;
    sigfillset(&all_signals);
    pthread_sigmask(SIG_SETMASK, &all_signals, &usual_mask);
    const pid_t parent = getpid();
    const pid_t child = fork();
    if (child == 0) {
        pthread_sigmask(SIG_SETMASK, &usual_mask, nullptr);
        execute_as_child(command, parent, error_pipe[1]);
    }
    int error = child < 0 ? errno : 0;
    program = child;
    pass_signals_on();
    pthread_sigmask(SIG_SETMASK, &usual_mask, nullptr);

    // A program that starts closes the pipe without a word.
    close(error_pipe[1]);
    const bool has_started = child > 0 && read(error_pipe[0], &error, sizeof error) <= 0;
    close(error_pipe[0]);

    ProgramEnd end;
    if (child > 0) end = wait_for(child, meanwhile);
    program = 0;
    if (!has_started) return {std::errc{error}};
    return end;
}

ProgramEnd become_program(std::vector<std::string> command) {
    pollfd own_process{open_own_process(), POLLIN, 0};
    if (own_process.fd < 0) return run_program(std::move(command));
    wait_for_last_worker();
    // The copy is a grandchild in a session of its own, so that neither the program nor its signals meet it.
    const pid_t child = fork();
    if (child == 0) {
        if (setsid() < 0 || fork() != 0) _exit(0);
        close(STDIN_FILENO);
        close(STDOUT_FILENO);
        while (poll(&own_process, 1, -1) < 0 && errno == EINTR) {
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

}  // namespace vksi

#include <fcntl.h>
#include <poll.h>
#include <unistd.h>

#include <cerrno>
#include <csignal>
#include <cstdio>
#include <thread>

#include "base/os/posix/posix_process.hpp"

#ifdef __linux__
#include <sys/prctl.h>
#endif

namespace vksi {
namespace {

int parent_channel = -1;
SharedMemory* shared_with_parent = nullptr;

// The parent holds the other end of standard input open for as long as it lives, however it dies.
void watch_parent(int descriptor, bool is_launcher) {
    char ignored = 0;
    while (read(descriptor, &ignored, 1) < 0 && errno == EINTR) {
    }
    if (is_launcher) end_descendants();
    const bool leads_its_group = getpgrp() == getpid();
    kill(leads_its_group ? 0 : getpid(), SIGKILL);
}

std::string read_job() {
    std::string job;
    char buffer[65536];
    while (!unwrap_job(job)) {
        const ssize_t count = read(STDIN_FILENO, buffer, sizeof buffer);
        if (count <= 0) end_worker(2);
        job.append(buffer, static_cast<size_t>(count));
    }
    return job;
}

}  // namespace

std::string become_worker(const std::string& channel, std::string_view role) {
#ifdef __linux__
    // Having been started as /proc/self/exe, it would be listed as "exe".
    prctl(PR_SET_NAME, "vkscaleinfo");
#endif
    parent_channel = static_cast<int>(parse_integer(channel).value_or(-1));
    fcntl(parent_channel, F_SETFD, FD_CLOEXEC);
    shared_with_parent = map_shared_memory(shared_memory_descriptor);
    close(shared_memory_descriptor);
    forbid_core_files();
    // What a driver prints just before it crashes is the part worth seeing.
    std::setvbuf(stdout, nullptr, _IONBF, 0);

    std::string job = read_job();
    const bool is_launcher = role == launcher_argument;
    if (is_launcher) adopt_orphans();
    const int lifeline = private_duplicate(STDIN_FILENO);
    if (lifeline < 0) throw std::system_error(errno, std::generic_category());
    std::thread(watch_parent, lifeline, is_launcher).detach();
    return job;
}

void send_to_parent(std::string_view bytes) { write_all(parent_channel, bytes); }

bool is_output_blocked() {
    pollfd output{STDOUT_FILENO, POLLOUT, 0};
    return poll(&output, 1, 0) == 0;
}

SharedMemory* memory_shared_with_parent() { return shared_with_parent; }

void end_worker(int status) { _exit(status); }

}  // namespace vksi

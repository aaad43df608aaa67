#include "base/os/posix/posix_process.hpp"

#include <fcntl.h>
#include <sys/mman.h>
#include <sys/resource.h>
#include <sys/wait.h>
#include <unistd.h>

#include <cerrno>
#include <csignal>
#include <filesystem>
#include <fstream>
#include <thread>

#ifdef __linux__
#include <sys/prctl.h>
#endif

namespace vksi {
namespace {

bool is_own_child(const std::filesystem::path& process_folder) {
    const std::string own_line = cat("PPid:\t", getpid());
    std::ifstream status(process_folder / "status");
    for (std::string line; std::getline(status, line);) {
        if (line == own_line) return true;
    }
    return false;
}

std::vector<pid_t> list_children() {
    std::vector<pid_t> children;
    std::error_code error;
    for (std::filesystem::directory_iterator entry("/proc", error); !error && entry != end(entry);
         entry.increment(error)) {
        const std::optional<int64_t> pid = parse_integer(entry->path().filename().native());
        if (pid && is_own_child(entry->path())) children.push_back(static_cast<pid_t>(*pid));
    }
    return children;
}

}  // namespace

int private_duplicate(int descriptor) { return fcntl(descriptor, F_DUPFD_CLOEXEC, 10); }

SharedMemory* map_shared_memory(int descriptor) {
    void* const memory = mmap(nullptr, sizeof(SharedMemory), PROT_READ | PROT_WRITE, MAP_SHARED, descriptor, 0);
    return memory == MAP_FAILED ? nullptr : static_cast<SharedMemory*>(memory);
}

void write_all(int descriptor, std::string_view text) {
    while (!text.empty()) {
        const ssize_t count = write(descriptor, text.data(), text.size());
        if (count >= 0) {
            text.remove_prefix(static_cast<size_t>(count));
        } else if (errno != EINTR) {
            return;
        }
    }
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
    const auto start = std::chrono::steady_clock::now();
    const auto elapsed = [&] { return std::chrono::steady_clock::now() - start; };
    kill(0, SIGTERM);
    std::vector<pid_t> asked;
    while (elapsed() < 2s) {
        const pid_t ended = waitpid(-1, nullptr, WNOHANG);
        if (ended < 0) return;
        if (ended > 0) continue;
        for (const pid_t child : list_children()) {
            const bool has_left_the_group = getpgid(child) != getpgrp();
            if (has_left_the_group && !contains(asked, child)) {
                asked.push_back(child);
                kill(child, SIGTERM);
            }
            if (elapsed() > 1s) kill(child, SIGKILL);
        }
        std::this_thread::sleep_for(5ms);
    }
}

}  // namespace vksi

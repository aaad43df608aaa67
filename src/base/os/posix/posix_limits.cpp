#include <sys/resource.h>
#include <unistd.h>

#include <fstream>

#include "base/os/limits.hpp"
#include "base/text/text.hpp"

namespace vksi {
namespace {

std::optional<uint64_t> soft_limit(decltype(RLIMIT_AS) resource) {
    rlimit limit{};
    if (getrlimit(resource, &limit) != 0 || limit.rlim_cur == RLIM_INFINITY) return std::nullopt;
    return limit.rlim_cur;
}

// Returns the lowest limit of this control group and of those above it. Each file says "max" if there is none.
std::optional<uint64_t> task_limit_below(std::string_view root, std::string_view group) {
    std::optional<uint64_t> lowest;
    while (true) {
        uint64_t most = 0;
        if (std::ifstream(cat(root, group, "/pids.max")) >> most) lowest = std::min(most, lowest.value_or(most));
        const size_t slash = group.rfind('/');
        if (slash == std::string_view::npos) return lowest;
        group = group.substr(0, slash);
    }
}

// Containers and systemd limit tasks through a control group, of version 1 or 2.
std::optional<uint64_t> task_limit_of_control_group() {
    std::ifstream groups("/proc/self/cgroup");
    for (std::string line; std::getline(groups, line);) {
        const std::vector<std::string_view> fields = split(line, ':');
        if (fields.size() != 3) continue;
        if (fields[1] == "pids") return task_limit_below("/sys/fs/cgroup/pids", fields[2]);
        if (fields[1].empty()) return task_limit_below("/sys/fs/cgroup", fields[2]);
    }
    return std::nullopt;
}

std::optional<uint64_t> thread_limit() {
    const std::optional<uint64_t> of_group = task_limit_of_control_group();
    // The limit of a user does not bind root.
    const std::optional<uint64_t> of_user = getuid() == 0 ? std::nullopt : soft_limit(RLIMIT_NPROC);
    if (of_group && of_user) return std::min(*of_group, *of_user);
    return of_group ? of_group : of_user;
}

}  // namespace

ProcessLimits read_process_limits() {
    return {.threads = thread_limit(),
            .open_files = soft_limit(RLIMIT_NOFILE),
            .address_space_bytes = soft_limit(RLIMIT_AS),
            .data_bytes = soft_limit(RLIMIT_DATA),
            .file_bytes = soft_limit(RLIMIT_FSIZE)};
}

}  // namespace vksi

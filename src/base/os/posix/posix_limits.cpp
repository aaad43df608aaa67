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

// Containers and systemd limit tasks through a control group. Its file says "max" if there is no limit.
std::optional<uint64_t> task_limit_of_control_group() {
    constexpr std::string_view unified = "0::";
    std::ifstream groups("/proc/self/cgroup");
    for (std::string line; std::getline(groups, line);) {
        if (!line.starts_with(unified)) continue;
        uint64_t most = 0;
        if (std::ifstream(cat("/sys/fs/cgroup", line.substr(unified.size()), "/pids.max")) >> most) return most;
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

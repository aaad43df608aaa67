// Makes the system fail the tool itself, through LD_PRELOAD. PRELOADED_FAULT says how:
//   spawn           every process after the first SPAWNS_ALLOWED is refused, as when descriptors run out
//   throw           a wait for a worker throws, as a bug of the tool would, once the file "throw-now" exists
//   signal_in_sync  SIGTERM comes while an output is being written
//   kill_x          the server X_SERVER_PID dies as soon as XOpenDisplay has its connection

#include <dlfcn.h>
#include <poll.h>
#include <spawn.h>
#include <unistd.h>

#include <cerrno>
#include <csignal>
#include <cstdlib>
#include <optional>
#include <string_view>

namespace {

bool is_chosen(std::string_view fault) {
    const char* const chosen = std::getenv("PRELOADED_FAULT");
    return chosen && fault == chosen;
}

template <class Function>
Function* real(const char* name) {
    return reinterpret_cast<Function*>(dlsym(RTLD_NEXT, name));
}

int spawned = 0;

}  // namespace

// NOLINTBEGIN(readability-inconsistent-declaration-parameter-name): the C library's names are reserved ones

extern "C" __attribute__((visibility("default"))) int posix_spawn(pid_t* id, const char* path,
                                                                  const posix_spawn_file_actions_t* actions,
                                                                  const posix_spawnattr_t* attributes,
                                                                  char* const* arguments, char* const* variables) {
    ++spawned;
    const char* const allowed = std::getenv("SPAWNS_ALLOWED");
    if (is_chosen("spawn") && allowed && spawned > std::strtol(allowed, nullptr, 10)) return EMFILE;
    return real<decltype(posix_spawn)>("posix_spawn")(id, path, actions, attributes, arguments, variables);
}

extern "C" __attribute__((visibility("default"))) int poll(pollfd* files, nfds_t count, int timeout) {
    const bool is_the_tool = spawned > 0;
    if (is_chosen("throw") && is_the_tool && access("throw-now", F_OK) == 0) throw std::bad_optional_access();
    return real<decltype(poll)>("poll")(files, count, timeout);
}

extern "C" __attribute__((visibility("default"))) int fsync(int file) {
    if (is_chosen("signal_in_sync")) std::raise(SIGTERM);
    return real<decltype(fsync)>("fsync")(file);
}

// Xlib calls this when the server has accepted it, and before its first request.
extern "C" __attribute__((visibility("default"))) int xcb_get_file_descriptor(void* connection) {
    const char* const server = std::getenv("X_SERVER_PID");
    if (is_chosen("kill_x") && server) {
        kill(static_cast<pid_t>(std::strtol(server, nullptr, 10)), SIGKILL);
        usleep(100'000);
    }
    void* const xcb = dlopen("libxcb.so.1", RTLD_NOW);
    return reinterpret_cast<int (*)(void*)>(dlsym(xcb, "xcb_get_file_descriptor"))(connection);
}

// NOLINTEND(readability-inconsistent-declaration-parameter-name)

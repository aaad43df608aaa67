#include <dlfcn.h>
#include <sys/ioctl.h>
#include <sys/utsname.h>
#include <unistd.h>

#include <cerrno>
#include <csignal>
#include <cstdlib>
#include <fstream>

#include "base/os/system.hpp"

#ifdef __APPLE__
#include <mach-o/dyld.h>
#include <mach/mach.h>
#endif

namespace vksi {
namespace {

volatile std::sig_atomic_t caught_signal = 0;
// The handlers that are not in effect: ours before start_program(), and the inherited ones after it. A failed write is
// reported where it happens, and an inherited SIG_IGN for SIGCHLD would discard the worker's exit status.
std::pair<int, void (*)(int)> signal_handlers[] = {{SIGPIPE, SIG_IGN}, {SIGXFSZ, SIG_IGN}, {SIGCHLD, SIG_DFL}};

void swap_signal_handlers() {
    for (auto& [number, handler] : signal_handlers) handler = std::signal(number, handler);
}

std::FILE* file_of(Stream stream) { return stream == Stream::output ? stdout : stderr; }

std::string env_or(const std::string& name, const std::string& fallback) {
    const std::string value = get_env(name);
    return value.empty() ? fallback : value;
}

std::vector<std::string> loader_folders(std::string_view name) {
    const std::string home = get_env("HOME");
    std::string bases = cat(env_or("XDG_CONFIG_HOME", home + "/.config"), ":", env_or("XDG_CONFIG_DIRS", "/etc/xdg"),
                            ":/etc:", env_or("XDG_DATA_HOME", home + "/.local/share"), ":",
                            env_or("XDG_DATA_DIRS", "/usr/local/share:/usr/share"));
#ifdef __APPLE__
    // Homebrew's loader is built to look under its own prefix.
    bases += ":/opt/homebrew/etc:/opt/homebrew/share:/usr/local/etc";
#endif
    return mapped(split(bases, ':'), [&](std::string_view base) { return cat(base, "/vulkan/", name); });
}

}  // namespace

std::vector<std::string> start_program(int argc, char** argv) {
    swap_signal_handlers();
    return {argv + std::min(argc, 1), argv + argc};
}

void undo_program_start() { swap_signal_handlers(); }

std::string get_env(const std::string& name) {
    const char* const value = std::getenv(name.c_str());
    return value ? value : "";
}

void set_env(const std::string& name, const std::string& value) {
    if (value.empty()) {
        unsetenv(name.c_str());
    } else {
        setenv(name.c_str(), value.c_str(), 1);
    }
}

size_t room_in_environment() { return static_cast<size_t>(std::max(sysconf(_SC_ARG_MAX), 0L)) / 4; }

std::string os_description() {
    utsname kernel{};
    uname(&kernel);
    std::string description = cat(kernel.sysname, " ", kernel.release, " ", kernel.machine);
    std::ifstream release("/etc/os-release");
    constexpr std::string_view key = "PRETTY_NAME=";
    for (std::string line; std::getline(release, line);) {
        std::erase(line, '"');
        if (line.starts_with(key)) description = cat(line.substr(key.size()), ", ", description);
    }
    return description;
}

std::filesystem::path executable_path() {
    std::error_code error;
#ifdef __APPLE__
    std::string path(4096, '\0');
    auto size = static_cast<uint32_t>(path.size());
    _NSGetExecutablePath(path.data(), &size);
    return std::filesystem::canonical(path.c_str(), error);
#else
    return std::filesystem::read_symlink("/proc/self/exe", error);
#endif
}

std::optional<ResourceUse> measure_resource_use() {
    ResourceUse use;
#ifdef __APPLE__
    mach_task_basic_info info{};
    mach_msg_type_number_t count = MACH_TASK_BASIC_INFO_COUNT;
    if (task_info(mach_task_self(), MACH_TASK_BASIC_INFO, reinterpret_cast<task_info_t>(&info), &count) != KERN_SUCCESS)
        return std::nullopt;
    use = {info.resident_size, info.virtual_size};
#else
    uint64_t reserved_pages = 0;
    uint64_t resident_pages = 0;
    if (!(std::ifstream("/proc/self/statm") >> reserved_pages >> resident_pages)) return std::nullopt;
    const auto page_size = static_cast<uint64_t>(sysconf(_SC_PAGESIZE));
    use = {resident_pages * page_size, reserved_pages * page_size};
#endif
    std::error_code error;
    std::filesystem::directory_iterator entry("/dev/fd", error);
    for (; !error && entry != end(entry); entry.increment(error)) ++use.handles;
    if (error) return std::nullopt;
    return use;
}

bool is_terminal(Stream stream) { return isatty(fileno(file_of(stream))) != 0; }

std::optional<size_t> terminal_width(Stream stream) {
    winsize size{};
    if (ioctl(fileno(file_of(stream)), TIOCGWINSZ, &size) != 0 || size.ws_col == 0) return std::nullopt;
    return size.ws_col;
}

bool enable_escapes(Stream stream) { return is_terminal(stream) && get_env("TERM") != "dumb"; }

bool terminal_takes_utf8() { return has_text(lower(env_or("LC_ALL", env_or("LC_CTYPE", get_env("LANG")))), "utf"); }

bool write_to(Stream stream, std::string_view text) {
    return std::fwrite(text.data(), 1, text.size(), file_of(stream)) == text.size() &&
           std::fflush(file_of(stream)) == 0;
}

std::FILE* open_file(const std::filesystem::path& path, const char* mode) {
    return std::fopen(path.c_str(), cat(mode, "e").c_str());
}

bool flush_to_disk(std::FILE* file) { return std::fflush(file) == 0 && (fsync(fileno(file)) == 0 || errno == EINVAL); }

bool is_stream_path(const std::filesystem::path& path) {
    const std::string& text = path.native();
    std::error_code error;
    return text.starts_with("/dev/std") || text.starts_with("/dev/fd/") || text.starts_with("/proc/self/fd/") ||
           std::filesystem::is_other(path, error);
}

bool can_read_and_write(const std::filesystem::path& path) { return access(path.c_str(), R_OK | W_OK) == 0; }

void catch_interrupts() {
    for (const int number : {SIGINT, SIGTERM, SIGHUP}) {
        struct sigaction action {};
        // Under nohup a hang-up must stay ignored.
        if (number == SIGHUP && sigaction(number, nullptr, &action) == 0 && action.sa_handler == SIG_IGN) continue;
        action.sa_handler = [](int caught) { caught_signal = caught; };
        action.sa_flags = 0;  // no SA_RESTART, so that waiting on a pipe with no reader can be interrupted too
        sigaction(number, &action, nullptr);
    }
}

bool interrupted() { return caught_signal != 0; }

void exit_as_interrupted() {
    // Dying of the signal, rather than exiting, is what stops a shell loop around us.
    std::signal(caught_signal, SIG_DFL);
    std::raise(caught_signal);
    std::_Exit(128 + caught_signal);
}

struct DeferredInterrupts::Saved {
    sigset_t mask;
};

DeferredInterrupts::DeferredInterrupts() : saved_(std::make_unique<Saved>()) {
    sigset_t interrupts;
    sigemptyset(&interrupts);
    for (const int number : {SIGINT, SIGTERM, SIGHUP, SIGQUIT}) sigaddset(&interrupts, number);
    pthread_sigmask(SIG_BLOCK, &interrupts, &saved_->mask);
}

DeferredInterrupts::~DeferredInterrupts() { pthread_sigmask(SIG_SETMASK, &saved_->mask, nullptr); }

void* open_library(const std::string& name) { return dlopen(name.c_str(), RTLD_LAZY | RTLD_LOCAL); }

void* find_symbol(void* library, const char* name) { return dlsym(library, name); }

std::vector<std::string> vulkan_loader_names() {
#ifdef __APPLE__
    // A bare name is not looked for under Homebrew's prefix. MoltenVK also works without a loader.
    std::vector<std::string> names;
    for (const char* const file : {"libvulkan.1.dylib", "libMoltenVK.dylib"}) {
        for (const char* const folder : {"", "/usr/local/lib/", "/opt/homebrew/lib/"})
            names.push_back(cat(folder, file));
    }
    return names;
#else
    return {"libvulkan.so.1", "libvulkan.so"};
#endif
}

std::vector<std::string> standard_driver_locations() { return loader_folders("icd.d"); }

std::vector<std::string> standard_implicit_layer_locations() { return loader_folders("implicit_layer.d"); }

std::vector<std::string> standard_loader_settings_locations() { return loader_folders("loader_settings.d"); }

std::vector<std::string> standard_explicit_layer_folders() { return loader_folders("explicit_layer.d"); }

std::string library_holding(const void* address) {
    Dl_info found{};
    if (dladdr(address, &found) == 0 || !found.dli_fname) return "";
    return std::filesystem::path(found.dli_fname).filename().string();
}

}  // namespace vksi

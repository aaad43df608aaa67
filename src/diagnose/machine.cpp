#include "diagnose/machine.hpp"

#include <span>
#include <thread>

#include "base/os/environment.hpp"
#include "base/os/limits.hpp"
#include "base/text/unicode.hpp"

namespace vksi {
namespace {

constexpr uint64_t kib = 1024;
constexpr uint64_t gib = kib * kib * kib;

// Only the names of manifests and libraries are kept, since any folder could be somebody's name.
std::string file_names_in(const std::string& variable) {
    std::vector<std::string> names;
    for (const std::string& path : listed_in(variable)) {
        const std::string name = from_path(to_path(path).filename());
        const bool is_file = name.ends_with(".json") || has_text(name, ".so");
        names.push_back(is_file ? name : "...");
    }
    return join(names, std::string(1, path_list_separator));
}

Variables those_set(std::span<const char* const> names) {
    Variables variables;
    for (const char* const name : names) {
        if (!get_env(name).empty()) variables.push_back(repair_utf8(cat(name, "=", get_env(name))));
    }
    return variables;
}

Variables describe_environment() {
    std::vector<std::string> lists_of_paths = texts_of(driver_variable_names);
    append(lists_of_paths, {"VK_LAYER_PATH", "VK_ADD_LAYER_PATH", "LD_PRELOAD"});
    Variables variables;
    for (const std::string& name : lists_of_paths) {
        if (!get_env(name).empty()) variables.push_back(repair_utf8(cat(name, "=", file_names_in(name))));
    }
    append(variables, those_set(layer_enabling_variable_names));
    append(variables, choosing_variables());
    return variables;
}

std::string session_type() {
    if (!get_env("XDG_SESSION_TYPE").empty()) return get_env("XDG_SESSION_TYPE");
    if (!get_env("WAYLAND_DISPLAY").empty()) return "wayland";
    if (!get_env("DISPLAY").empty()) return "x11";
    return "";
}

// Each bound lies below the defaults of desktops and container engines, and well above what lavapipe needs.
std::vector<LowLimit> find_low_limits() {
    std::vector<LowLimit> low;
    const auto add_if_below = [&](LimitKind kind, std::optional<uint64_t> limit, uint64_t enough, uint64_t unit) {
        if (limit && *limit < enough) low.push_back({kind, static_cast<uint32_t>(*limit / unit)});
    };
    // A software driver starts several threads for each core.
    const uint64_t enough_threads = std::max(256U, 4 * std::thread::hardware_concurrency());
    const ProcessLimits limits = read_process_limits();
    add_if_below(LimitKind::processes, limits.threads, enough_threads, 1);
    add_if_below(LimitKind::open_files, limits.open_files, 256, 1);
    add_if_below(LimitKind::address_space, limits.address_space_bytes, 16 * gib, kib);
    add_if_below(LimitKind::data_size, limits.data_bytes, 4 * gib, kib);
    // Shared memory counts as a file, and so do the images that live in it.
    add_if_below(LimitKind::file_size, limits.file_bytes, gib, kib);
    return low;
}

}  // namespace

System describe_system() {
    return {.os = repair_utf8(os_description()),
            .session_type = repair_utf8(session_type()),
            .environment = describe_environment(),
            .low_limits = find_low_limits()};
}

Variables choosing_variables() { return those_set(choosing_variable_names); }

std::vector<std::string> find_unusable_devices([[maybe_unused]] const std::vector<Device>& gpus) {
#ifdef __linux__
    const bool has_nvidia_driver = find_by(gpus, &Device::driver_name, nvidia_driver_name) != nullptr;
    if (has_nvidia_driver && !can_read_and_write(nvidia_modeset_device)) return {nvidia_modeset_device};
#endif
    return {};
}

}  // namespace vksi

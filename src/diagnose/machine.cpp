#include "diagnose/run.hpp"

#include <span>

#include "base/os/environment.hpp"
#include "base/text/unicode.hpp"

namespace vksi {
namespace {

std::string file_name(std::string_view path) { return from_path(to_path(path).filename()); }

// Only the names of manifests and libraries are kept: any folder could be somebody's name.
std::string without_folders(const std::string& variable) {
    std::vector<std::string> names;
    for (const std::string& path : listed_in(variable)) {
        const bool is_file = path.ends_with(".json") || has_text(file_name(path), ".so");
        names.push_back(is_file ? file_name(path) : "...");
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

std::string session_type() {
    if (!get_env("XDG_SESSION_TYPE").empty()) return get_env("XDG_SESSION_TYPE");
    if (!get_env("WAYLAND_DISPLAY").empty()) return "wayland";
    return get_env("DISPLAY").empty() ? "" : "x11";
}

}  // namespace

Variables choosing_variables() { return those_set(choosing_variable_names); }

System describe_system() {
    System system{.os = repair_utf8(os_description()), .session_type = repair_utf8(session_type())};
    for (const std::string name : {"VK_DRIVER_FILES", "VK_ICD_FILENAMES", "VK_ADD_DRIVER_FILES", "VK_LAYER_PATH",
                                   "VK_ADD_LAYER_PATH", "LD_PRELOAD"}) {
        if (!get_env(name).empty()) system.environment.push_back(repair_utf8(cat(name, "=", without_folders(name))));
    }
    append(system.environment, those_set(layer_enabling_variable_names));
    append(system.environment, choosing_variables());
    return system;
}

std::string public_path(const std::string& path) {
    const std::string home = get_env("HOME");
    const std::string shown = home.size() > 1 && path.starts_with(home + "/") ? "~" + path.substr(home.size()) : path;
    const std::string folder = "/" + from_path(to_path(shown).parent_path()) + "/";
    bool personal = has_text(lower(folder), "/home/") || has_text(lower(folder), "users");
    for (const char* const variable : {"USER", "LOGNAME", "USERNAME"}) {
        personal = personal || (!get_env(variable).empty() && has_text(folder, get_env(variable)));
    }
    return repair_utf8(personal ? file_name(path) : shown);
}

}  // namespace vksi

#include "worker/machine.hpp"

namespace vksi {
namespace {

namespace fs = std::filesystem;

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

Variables those_set(const std::vector<std::string>& names) {
    Variables variables;
    for (const std::string& name : names) {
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

std::vector<std::string> listed_in(const std::string& variable, char separator) {
    const std::string value = get_env(variable);
    std::vector<std::string> items;
    for (const std::string_view item : split(value, separator)) {
        if (!item.empty()) items.emplace_back(item);
    }
    return items;
}

Variables merged(Variables variables, const Variables& later) {
    for (const std::string& variable : later) {
        std::erase_if(variables, [&](const std::string& it) {
            return it.starts_with(variable.substr(0, variable.find('=') + 1));
        });
        variables.push_back(variable);
    }
    return variables;
}

Variables choosing_variables() {
    return those_set({"VK_LOADER_LAYERS_DISABLE", "VK_LOADER_DRIVERS_SELECT", "VK_LOADER_DRIVERS_DISABLE",
                      "VK_LOADER_DEVICE_SELECT", "MESA_VK_DEVICE_SELECT", "MESA_VK_WSI_PRESENT_MODE",
                      "MESA_VK_WSI_DEBUG", "DRI_PRIME", "AMD_VULKAN_ICD", "__NV_PRIME_RENDER_OFFLOAD",
                      "__VK_LAYER_NV_optimus"});
}

System describe_system() {
    System system{.os = repair_utf8(os_description()), .session_type = repair_utf8(session_type())};
    for (const std::string name : {"VK_DRIVER_FILES", "VK_ICD_FILENAMES", "VK_ADD_DRIVER_FILES", "VK_LAYER_PATH",
                                   "VK_ADD_LAYER_PATH", "LD_PRELOAD"}) {
        if (!get_env(name).empty()) system.environment.push_back(repair_utf8(cat(name, "=", without_folders(name))));
    }
    for (const Variables& more : {those_set({"VK_INSTANCE_LAYERS", "VK_LOADER_LAYERS_ENABLE"}), choosing_variables()}) {
        system.environment.insert(system.environment.end(), more.begin(), more.end());
    }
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

std::vector<std::string> find_driver_manifests() {
    std::vector<std::string> locations = listed_in("VK_DRIVER_FILES");
    if (locations.empty()) locations = listed_in("VK_ICD_FILENAMES");
    if (locations.empty()) {
        locations = listed_in("VK_ADD_DRIVER_FILES");
        for (const std::string& location : standard_driver_locations()) locations.push_back(location);
    }
    return find_manifests(locations);
}

std::vector<std::string> find_manifests(const std::vector<std::string>& locations) {
    std::vector<std::string> manifests;
    for (const std::string& location : locations) {
        std::error_code error;
        std::vector<std::string> found;
        if (fs::is_regular_file(to_path(location), error)) found.push_back(location);
        for (fs::directory_iterator entry(to_path(location), error); !error && entry != fs::directory_iterator();
             entry.increment(error)) {
            if (entry->path().extension() == ".json") found.push_back(from_path(entry->path()));
        }
        std::sort(found.begin(), found.end());
        for (const std::string& manifest : found) add_once(manifests, manifest);
    }
    return manifests;
}

// Beside another driver, SwiftShader's refusal of Vulkan 1.4 would not show: the loader just goes on without it.
std::optional<uint32_t> newest_safe_minor() {
    const std::vector<std::string> manifests = find_driver_manifests();
    const bool in_company = manifests.size() > 1 && has_text(lower(join(manifests)), "swiftshader");
    return in_company ? std::optional(3U) : std::nullopt;
}

Variables variables_for_drivers(const std::vector<std::string>& manifests) {
    if (manifests.empty()) return {};
    const std::string list = join(manifests, std::string(1, path_list_separator));
    // The second is the name that loaders before 1.3.207 know.
    return {"VK_DRIVER_FILES=" + list, "VK_ICD_FILENAMES=" + list, "VK_ADD_DRIVER_FILES="};
}

WithVariables::WithVariables(const Variables& variables) {
    for (const std::string& variable : variables) {
        const std::string name = variable.substr(0, variable.find('='));
        before_.emplace_back(name, get_env(name));
        set_env(name, variable.substr(name.size() + 1));
    }
}

WithVariables::~WithVariables() {
    for (; !before_.empty(); before_.pop_back()) set_env(before_.back().first, before_.back().second);
}

}  // namespace vksi

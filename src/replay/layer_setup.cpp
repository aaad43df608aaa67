#include "replay/replay.hpp"

#include "base/os/environment.hpp"
#include "report/replay/recording.hpp"

namespace vksi {
namespace {

// Relative to the executable, so that an install can be moved, and outside the loader's own search path.
std::filesystem::path layer_folder() {
    return (executable_path().parent_path() / VKSCALEINFO_LAYER_FROM_BIN).lexically_normal();
}

// The loader ignores the variable that adds to a path when the one that replaces it is set.
std::string path_variable(const std::string& path) {
    return (get_env("VK_" + path).empty() ? "VK_ADD_" : "VK_") + path;
}

std::string setting(const std::string& variable, const std::vector<std::string>& items) {
    return cat(variable, "=", join(items, std::string(1, path_list_separator)));
}

std::string appending(const std::string& variable, const std::vector<std::string>& more) {
    std::vector<std::string> items = listed_in(variable);
    for (const std::string& item : more) add_once(items, item);
    return setting(variable, items);
}

}  // namespace

std::string replay_library() {
    std::string library = from_path(layer_folder() / VKSCALEINFO_LAYER_FILE);
    std::error_code error;
    if (!std::filesystem::exists(to_path(library), error))
        throw UserError(cat("a replay needs the replay layer, which is not at ", library));
    return library;
}

Variables listing_replay_layer() {
    const std::string variable = path_variable("LAYER_PATH");
    std::vector<std::string> folders = listed_in(variable);
    folders.insert(folders.begin(), from_path(layer_folder()));
    return {setting(variable, folders)};
}

Variables enabling_replay_layer() {
    // Last, so that the layers which the user names see the recorded driver, unless the user has given it a place.
    Variables variables{appending("VK_INSTANCE_LAYERS", {replay_layer_name})};
    // Loaders from 1.3.234 to 1.3.246 ignore that order, and take the layers as they find them.
    const std::vector<std::string> named = listed_in("VK_INSTANCE_LAYERS");
    const std::string path = path_variable("LAYER_PATH");
    std::vector<std::string> folders =
        path == "VK_LAYER_PATH" ? std::vector<std::string>{} : standard_explicit_layer_folders();
    folders.push_back(from_path(layer_folder()));
    variables.push_back(contains(named, replay_layer_name) && named.back() != replay_layer_name
                            ? listing_replay_layer().front()
                            : appending(path, folders));

    variables.push_back(
        appending(path_variable("IMPLICIT_LAYER_PATH"), {from_path(layer_folder() / "vulkan" / "implicit_layer.d")}));
#ifndef _WIN32
    // Loaders before 1.3.296 have no such variable.
    folders = get_env("XDG_DATA_DIRS").empty() ? std::vector<std::string>{"/usr/local/share", "/usr/share"}
                                               : std::vector<std::string>{};
    folders.push_back(from_path(layer_folder()));
    variables.push_back(appending("XDG_DATA_DIRS", folders));
#endif
    return variables;
}

}  // namespace vksi

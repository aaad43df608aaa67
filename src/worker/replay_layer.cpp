#include "worker/replay_layer.hpp"

#include "report/recording.hpp"
#include "worker/machine.hpp"

namespace vksi {
namespace {

// Relative to the executable, so that an install can be moved, and outside the loader's own search path.
std::filesystem::path layer_folder() {
    return (executable_path().parent_path() / VKSCALEINFO_LAYER_FROM_BIN).lexically_normal();
}

// The loader ignores the variable that adds to a path when the one that replaces it is set.
std::string adding_to(const std::string& path, const std::filesystem::path& folder) {
    return prepending(get_env("VK_" + path).empty() ? "VK_ADD_" + path : "VK_" + path, folder);
}

}  // namespace

std::string replay_library() {
    std::string library = from_path(layer_folder() / VKSCALEINFO_LAYER_FILE);
    std::error_code error;
    if (!std::filesystem::exists(to_path(library), error))
        throw UserError(cat("a replay needs the replay layer, which is not at ", library));
    return library;
}

Variables listing_replay_layer() { return {adding_to("LAYER_PATH", layer_folder())}; }

Variables enabling_replay_layer() {
    Variables variables = listing_replay_layer();
    // Last, so that the layers which the user names see the recorded driver, unless the user has given it a place.
    std::vector<std::string> layers = listed_in("VK_INSTANCE_LAYERS");
    add_once(layers, std::string(replay_layer_name));
    variables.push_back("VK_INSTANCE_LAYERS=" + join(layers, std::string(1, path_list_separator)));
    variables.push_back(adding_to("IMPLICIT_LAYER_PATH", layer_folder() / "vulkan" / "implicit_layer.d"));
#ifndef _WIN32
    // Loaders before 1.3.296 have no variable for implicit layers.
    variables.push_back(prepending("XDG_DATA_DIRS", layer_folder(), "/usr/local/share:/usr/share"));
#endif
    return variables;
}

}  // namespace vksi

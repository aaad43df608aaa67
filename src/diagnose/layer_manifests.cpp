#include "diagnose/layer_manifests.hpp"

#include "base/text/json.hpp"
#include "supervisor/manifests.hpp"

namespace vksi {
namespace {

// The loader's files hold either one item under the first key, or a list of them under the second.
std::vector<const Json*> one_or_many(const Json& file, const char* key_of_one, const char* key_of_many) {
    std::vector<const Json*> items{&member_of(file, key_of_one)};
    for (const Json& item : member_of(file, key_of_many)) items.push_back(&item);
    return items;
}

// Turns {"NAME": "value"} into NAME=value.
std::string read_switch(const Json& pair) {
    if (!pair.is_object() || pair.empty() || !pair.front().is_string()) return "";
    return cat(pair.begin().key(), "=", pair.front().get<std::string>());
}

ImplicitLayer read_layer(const Json& manifest) {
    ImplicitLayer layer{.name = manifest["name"].get<std::string>(),
                        .on = read_switch(member_of(manifest, "enable_environment")),
                        .off = read_switch(member_of(manifest, "disable_environment"))};
    // The loader takes any value for this variable, but an empty one would remove it.
    if (layer.off.ends_with('=')) layer.off += "1";
    for (const Json& extension : member_of(manifest, "instance_extensions")) {
        if (member_of(extension, "name") == "VK_KHR_display") layer.offers_display = true;
    }
    return layer;
}

}  // namespace

std::vector<ImplicitLayer> read_implicit_layers() {
    std::vector<std::string> locations = listed_in("VK_IMPLICIT_LAYER_PATH");
    append(locations, listed_in("VK_ADD_IMPLICIT_LAYER_PATH"));
    append(locations, standard_implicit_layer_locations());
    std::vector<ImplicitLayer> layers;
    for (const std::string& path : find_manifests(locations)) {
        const Json file = read_loader_file(path);
        for (const Json* const manifest : one_or_many(file, "layer", "layers")) {
            if (member_of(*manifest, "name").is_string()) layers.push_back(read_layer(*manifest));
        }
    }
    return layers;
}

std::vector<std::string> read_layers_forced_by_settings() {
    std::vector<std::string> forced;
    for (const std::string& path : find_manifests(standard_loader_settings_locations())) {
        const Json file = read_loader_file(path);
        for (const Json* const settings : one_or_many(file, "settings", "settings_array")) {
            for (const Json& layer : member_of(*settings, "layers")) {
                const Json& name = member_of(layer, "name");
                if (member_of(layer, "control") == "on" && name.is_string()) forced.push_back(name.get<std::string>());
            }
        }
    }
    return forced;
}

}  // namespace vksi

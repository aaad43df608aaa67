#include "diagnose/layer_switches.hpp"

#include "assess/origin.hpp"
#include "base/os/files.hpp"
#include "base/text/json.hpp"
#include "base/text/unicode.hpp"
#include "report/lookup.hpp"
#include "report/replay/recording.hpp"
#include "supervisor/supervisor.hpp"

namespace vksi {
namespace {

using Manifest = LayerSwitches::Manifest;

constexpr const char* named_layers = "VK_INSTANCE_LAYERS";
constexpr const char* enable_filter = "VK_LOADER_LAYERS_ENABLE";
constexpr const char* disable_filter = "VK_LOADER_LAYERS_DISABLE";

// Null if there is no such member.
const Json& member_of(const Json& object, const char* key) {
    static const Json null;
    return object.contains(key) ? object[key] : null;
}

std::string read_switch(const Json& pair) {
    const bool is_set = pair.is_object() && !pair.empty() && pair.front().is_string();
    return is_set ? cat(pair.begin().key(), "=", pair.front().get<std::string>()) : "";
}

// Null if it cannot be read.
Json read_loader_file(const std::string& path) {
    std::error_code error;
    if (!std::filesystem::is_regular_file(to_path(path), error)) return {};
    std::string text;
    try {
        text = read_file(path);
    } catch (const UserError&) {
        return {};
    }
    // The loader takes a description in any code page, and all that is wanted here is ASCII.
    std::erase_if(text, [](char it) { return static_cast<unsigned char>(it) > 0x7F; });
    return parse_json_leniently(text);
}

// The loader's settings, which vkconfig writes, can turn a layer on whatever the variables say.
void read_settings(const std::string& path, std::vector<std::string>& turned_on) {
    const Json file = read_loader_file(path);
    std::vector<const Json*> all{&member_of(file, "settings")};
    for (const Json& settings : member_of(file, "settings_array")) all.push_back(&settings);
    for (const Json* const settings : all) {
        for (const Json& layer : member_of(*settings, "layers")) {
            if (member_of(layer, "control") == "on" && member_of(layer, "name").is_string())
                turned_on.push_back(member_of(layer, "name").get<std::string>());
        }
    }
}

// What cannot be read costs nothing but the layer's own variables: the loader's filter can turn it off too.
void read_manifest(const std::string& path, std::vector<Manifest>& manifests) {
    const Json file = read_loader_file(path);
    std::vector<const Json*> layers{&member_of(file, "layer")};
    for (const Json& layer : member_of(file, "layers")) layers.push_back(&layer);
    for (const Json* const layer : layers) {
        const Json& name = member_of(*layer, "name");
        if (!name.is_string()) continue;
        Manifest manifest{name.get<std::string>(), read_switch(member_of(*layer, "enable_environment")),
                          read_switch(member_of(*layer, "disable_environment"))};
        // The loader takes any value for this one, but an empty one would remove the variable.
        if (manifest.off.ends_with('=')) manifest.off += "1";
        for (const Json& extension : member_of(*layer, "instance_extensions"))
            manifest.has_display |= member_of(extension, "name") == "VK_KHR_display";
        manifests.push_back(manifest);
    }
}

// The loader's patterns ignore case, and may have a star at either end.
bool matches_filter(std::string_view pattern, const std::string& layer) {
    if (pattern == "~all~") return true;
    const bool any_start = pattern.starts_with('*');
    if (any_start) pattern.remove_prefix(1);
    const bool any_end = pattern.ends_with('*');
    if (any_end) pattern.remove_suffix(1);
    const std::string part = lower(pattern);
    const std::string name = lower(layer);
    if (any_start) return any_end ? has_text(name, part) : name.ends_with(part);
    return any_end ? name.starts_with(part) : name == part;
}

bool is_in_filter(const char* filter, const std::string& layer) {
    const std::vector<std::string> patterns = listed_in(filter, ',');
    return std::ranges::any_of(patterns, [&](const std::string& it) { return matches_filter(it, layer); });
}

bool is_forced(const std::string& layer) {
    return contains(listed_in(named_layers), layer) || is_in_filter(enable_filter, layer);
}

bool is_on(const Manifest& manifest) {
    const bool enabled =
        manifest.on.empty() || manifest.on == cat(name_in(manifest.on), "=", get_env(name_in(manifest.on)));
    const bool disabled = (!manifest.off.empty() && !get_env(name_in(manifest.off)).empty()) ||
                          is_in_filter(disable_filter, manifest.name) ||
                          contains(listed_in(disable_filter, ','), "~implicit~");
    return (enabled && !disabled) || is_forced(manifest.name);
}

}  // namespace

LayerSwitches::LayerSwitches() {
    std::vector<std::string> locations = listed_in("VK_IMPLICIT_LAYER_PATH");
    append(locations, listed_in("VK_ADD_IMPLICIT_LAYER_PATH"));
    append(locations, standard_implicit_layer_locations());
    for (const std::string& path : find_manifests(locations)) read_manifest(path, manifests_);
    for (const std::string& path : find_manifests(standard_loader_settings_locations()))
        read_settings(path, on_by_settings_);
}

bool LayerSwitches::replaces_display() const {
    return std::ranges::any_of(manifests_, [](const Manifest& it) { return it.has_display && is_on(it); });
}

std::vector<std::string> LayerSwitches::suspects(const Report& report) const {
    if (!report.devices.empty()) return layers_in_play(report);
    const std::vector<std::string>& listed = report.system.layers;
    return filtered(
        listed.empty() ? sorted_set(mapped(manifests_, &Manifest::name)) : listed, [&](const std::string& it) {
            const Manifest* const manifest = find_by(manifests_, &Manifest::name, it);
            const bool asked_for =
                is_forced(it) || contains(on_by_settings_, it) || (report.validation && it == validation_layer_name);
            return !it.starts_with(replay_layer_name) && (asked_for || (manifest && is_on(*manifest)));
        });
}

Variables LayerSwitches::turning_off(const std::vector<std::string>& layers, const Report& report) const {
    Variables variables;
    const auto is_off = [&](const std::string& it) { return contains(layers, it); };
    std::vector<std::string> named = listed_in(named_layers);
    if (std::erase_if(named, is_off) > 0)
        variables.push_back(cat(named_layers, "=", join(named, std::string(1, path_list_separator))));
    // This filter overrides the other, and one of its patterns may stand for several layers.
    std::vector<std::string> enabled =
        filtered(suspects(report), [](const std::string& it) { return is_in_filter(enable_filter, it); });
    if (std::ranges::any_of(layers, [](const std::string& it) { return is_in_filter(enable_filter, it); })) {
        std::erase_if(enabled, is_off);
        variables.push_back(cat(enable_filter, "=", join(enabled, ",")));
    }
    std::vector<std::string> disabled;
    for (const std::string& layer : layers) {
        const Manifest* const manifest = find_by(manifests_, &Manifest::name, layer);
        if (manifest && !manifest->off.empty()) {
            // A layer's own variable also works with loaders before 1.3.234.
            add_once(variables, manifest->off);
        } else if (!is_forced(layer) && !(report.run.validate && layer == validation_layer_name)) {
            disabled.push_back(layer);
        }
    }
    return merged(variables, unlisting(disabled));
}

Variables LayerSwitches::unlisting(const std::vector<std::string>& layers) {
    if (layers.empty()) return {};
    std::vector<std::string> disabled = listed_in(disable_filter, ',');
    for (const std::string& layer : layers) add_once(disabled, layer);
    return {cat(disable_filter, "=", join(disabled, ","))};
}

Variables LayerSwitches::turning_on(const std::vector<std::string>& layers) const {
    Variables variables;
    for (const std::string& layer : layers) {
        const Manifest* const manifest = find_by(manifests_, &Manifest::name, layer);
        if (contains(listed_in(named_layers), layer)) {
            add_once(variables, repair_utf8(cat(named_layers, "=", get_env(named_layers))));
        } else if (is_in_filter(enable_filter, layer)) {
            add_once(variables, repair_utf8(cat(enable_filter, "=", get_env(enable_filter))));
        } else if (manifest && !manifest->on.empty()) {
            add_once(variables, manifest->on);
        }
    }
    return variables;
}

bool LayerSwitches::is_switch(const std::string& variable) const {
    return std::ranges::any_of(manifests_, [&](const Manifest& it) { return variable == it.on || variable == it.off; });
}

}  // namespace vksi

#include "diagnose/layer_switches.hpp"

#include "assess/origin.hpp"
#include "base/os/environment.hpp"
#include "base/text/unicode.hpp"
#include "report/replay/recording.hpp"

namespace vksi {
namespace {

constexpr const char* named_layers = "VK_INSTANCE_LAYERS";
constexpr const char* enable_filter = "VK_LOADER_LAYERS_ENABLE";
constexpr const char* disable_filter = "VK_LOADER_LAYERS_DISABLE";

// The loader's patterns ignore case, and may have a star at either end.
bool matches_pattern(std::string_view pattern, const std::string& layer) {
    if (pattern == "~all~") return true;
    const bool any_start = pattern.starts_with('*');
    if (any_start) pattern.remove_prefix(1);
    const bool any_end = pattern.ends_with('*');
    if (any_end) pattern.remove_suffix(1);
    const std::string part = lower(pattern);
    const std::string name = lower(layer);
    if (any_start && any_end) return has_text(name, part);
    if (any_start) return name.ends_with(part);
    if (any_end) return name.starts_with(part);
    return name == part;
}

bool is_in_filter(const char* filter, const std::string& layer) {
    return std::ranges::any_of(listed_in(filter, ','),
                               [&](const std::string& pattern) { return matches_pattern(pattern, layer); });
}

bool is_enabled_by_filter(const std::string& layer) { return is_in_filter(enable_filter, layer); }

bool is_forced(const std::string& layer) {
    return contains(listed_in(named_layers), layer) || is_enabled_by_filter(layer);
}

// "NAME=value", as the environment has it now.
std::string as_it_is_set(const std::string& name) { return cat(name, "=", get_env(name)); }

bool is_on(const ImplicitLayer& layer) {
    if (is_forced(layer.name)) return true;
    if (!layer.on.empty() && layer.on != as_it_is_set(name_in(layer.on))) return false;
    if (!layer.off.empty() && !get_env(name_in(layer.off)).empty()) return false;
    return !is_in_filter(disable_filter, layer.name) && !contains(listed_in(disable_filter, ','), "~implicit~");
}

}  // namespace

const ImplicitLayer* LayerSwitches::find_implicit(const std::string& name) const {
    return find_by(implicit_, &ImplicitLayer::name, name);
}

bool LayerSwitches::replaces_display() const {
    return std::ranges::any_of(implicit_,
                               [](const ImplicitLayer& layer) { return layer.offers_display && is_on(layer); });
}

bool LayerSwitches::would_be_loaded(const std::string& name, const Report& report) const {
    if (is_forced(name) || contains(forced_by_settings_, name)) return true;
    if (report.validation && name == validation_layer_name) return true;
    const ImplicitLayer* const layer = find_implicit(name);
    return layer && is_on(*layer);
}

LayerSwitches::Layers LayerSwitches::suspects(const Report& report) const {
    if (!report.devices.empty()) return layers_in_play(report);
    Layers installed = report.system.layers;
    // The run may have ended before the loader had listed them.
    if (installed.empty()) installed = sorted_set(mapped(implicit_, &ImplicitLayer::name));
    return filtered(installed, [&](const std::string& name) {
        return !name.starts_with(replay_layer_name) && would_be_loaded(name, report);
    });
}

Variables LayerSwitches::turning_off(const Layers& layers, const Report& report) const {
    const auto is_to_be_off = [&](const std::string& name) { return contains(layers, name); };
    Variables variables;

    Layers named = listed_in(named_layers);
    if (std::erase_if(named, is_to_be_off) > 0) {
        variables.push_back(cat(named_layers, "=", join(named, std::string(1, path_list_separator))));
    }
    // This filter overrides the other, and one of its patterns may stand for several layers.
    if (std::ranges::any_of(layers, is_enabled_by_filter)) {
        Layers enabled = filtered(suspects(report), is_enabled_by_filter);
        std::erase_if(enabled, is_to_be_off);
        variables.push_back(cat(enable_filter, "=", join(enabled, ",")));
    }

    Layers without_a_switch;
    for (const std::string& name : layers) {
        const ImplicitLayer* const layer = find_implicit(name);
        const bool came_by_option = report.run.validate && name == validation_layer_name;
        if (layer && !layer->off.empty()) {
            // A layer's own variable also works with loaders before 1.3.234.
            add_once(variables, layer->off);
        } else if (!is_forced(name) && !came_by_option) {
            without_a_switch.push_back(name);
        }
    }
    return merged(variables, unlisting(without_a_switch));
}

Variables LayerSwitches::unlisting(const Layers& layers) {
    if (layers.empty()) return {};
    Layers disabled = listed_in(disable_filter, ',');
    for (const std::string& name : layers) add_once(disabled, name);
    return {cat(disable_filter, "=", join(disabled, ","))};
}

Variables LayerSwitches::turning_on(const Layers& layers) const {
    Variables variables;
    for (const std::string& name : layers) {
        const ImplicitLayer* const layer = find_implicit(name);
        if (contains(listed_in(named_layers), name)) {
            add_once(variables, repair_utf8(as_it_is_set(named_layers)));
        } else if (is_enabled_by_filter(name)) {
            add_once(variables, repair_utf8(as_it_is_set(enable_filter)));
        } else if (layer && !layer->on.empty()) {
            add_once(variables, layer->on);
        }
    }
    return variables;
}

bool LayerSwitches::is_switch(const std::string& variable) const {
    return std::ranges::any_of(
        implicit_, [&](const ImplicitLayer& layer) { return variable == layer.on || variable == layer.off; });
}

}  // namespace vksi

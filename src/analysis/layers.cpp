#include "analysis/origin.hpp"

#include <initializer_list>

#include "report/recording.hpp"

namespace vksi {
namespace {

// By their beginnings, since many names end in an architecture.
bool is_one_of(std::string_view layer, std::initializer_list<std::string_view> names) {
    return std::ranges::any_of(names, [&](std::string_view name) { return layer.starts_with(name); });
}

// Installed on many machines, and off until somebody asks for them.
bool is_developer_tool(std::string_view layer) {
    return layer != "VK_LAYER_LUNARG_override" &&
           is_one_of(layer, {"VK_LAYER_KHRONOS_", "VK_LAYER_LUNARG_", "VK_LAYER_MESA_overlay",
                             "VK_LAYER_MESA_screenshot", "VK_LAYER_MESA_vram_report_limit", "VK_LAYER_INTEL_nullhw"});
}

}  // namespace

bool only_orders_gpus(std::string_view layer) {
    return is_one_of(layer, {"VK_LAYER_MESA_device_select", "VK_LAYER_NV_optimus", "VK_LAYER_AMD_switchable_graphics"});
}

bool is_known_to_present(std::string_view layer) { return is_one_of(layer, {"VK_LAYER_FROG_gamescope_wsi"}); }

std::vector<std::string> layers_in_play(const Report& report) {
    // Only a GPU can be asked which layers are active.
    const bool known = report.source != Source::vulkaninfo && !report.devices.empty();
    return filtered(known ? report.system.active_layers : report.system.layers, [&](const std::string& it) {
        return !it.starts_with(replay_layer_name) && (known || !is_developer_tool(it));
    });
}

std::vector<std::string> beyond_ordering(std::vector<std::string> layers) {
    std::erase_if(layers, only_orders_gpus);
    return layers;
}

}  // namespace vksi

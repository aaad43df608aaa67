#include "report/names/layer_names.hpp"

namespace vksi {
namespace {

// Compares only the beginnings, since many names end in an architecture.
bool is_one_of(std::string_view layer, std::initializer_list<std::string_view> names) {
    return std::ranges::any_of(names, [&](std::string_view name) { return layer.starts_with(name); });
}

bool only_orders_gpus(std::string_view layer) {
    return is_one_of(layer, {"VK_LAYER_MESA_device_select", "VK_LAYER_NV_optimus", "VK_LAYER_AMD_switchable_graphics"});
}

}  // namespace

bool is_known_to_present(std::string_view layer) { return is_one_of(layer, {"VK_LAYER_FROG_gamescope_wsi"}); }

bool is_developer_tool(std::string_view layer) {
    if (layer == "VK_LAYER_LUNARG_override") return false;
    return is_one_of(layer, {"VK_LAYER_KHRONOS_", "VK_LAYER_LUNARG_", "VK_LAYER_MESA_overlay",
                             "VK_LAYER_MESA_screenshot", "VK_LAYER_MESA_vram_report_limit", "VK_LAYER_INTEL_nullhw"});
}

std::vector<std::string> layers_in_play(const Report& report) {
    return filtered(report.system.active_layers,
                    [](const std::string& layer) { return !layer.starts_with(replay_layer_name); });
}

std::vector<std::string> beyond_ordering(std::vector<std::string> layers) {
    std::erase_if(layers, only_orders_gpus);
    return layers;
}

}  // namespace vksi

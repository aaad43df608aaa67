#pragma once

// What a layer's name says about it.

#include "report/report.hpp"

namespace vksi {

inline constexpr const char* validation_layer_name = "VK_LAYER_KHRONOS_validation";

// Such a layer can crash or hide a GPU, but does not touch what a surface reports.
bool only_orders_gpus(std::string_view layer);
// It presents in the driver's place, though its manifest lists no extension for that.
bool is_known_to_present(std::string_view layer);

// The layers that stood between the tool and the driver. Where that is not known, the installed ones that could have.
std::vector<std::string> layers_in_play(const Report& report);
std::vector<std::string> beyond_ordering(std::vector<std::string> layers);

}  // namespace vksi

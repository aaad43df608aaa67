#pragma once

// A GPU's own section of a dump: its properties, extensions and features.

#include "import/dump_surface.hpp"

namespace vksi {

struct DumpGpu {
    Device device;
    std::vector<DumpSurface> blocks;
    std::optional<bool> maintenance1_feature;
    std::optional<bool> latest_ready_feature;
    bool has_properties = false;
    // The features are the last part of a GPU's section.
    bool has_driver_name = false;
    bool has_driver_info = false;  // which may be empty
    bool has_features = false;
    // Vulkan 1.2's features come near the very end, if its properties were there.
    bool awaits_vulkan12_features = false;
};

// Takes the names under a heading such as "Device Extensions: count = 3". Returns nothing if any is missing.
std::optional<std::vector<std::string>> take_extensions(DumpLines& lines, const DumpLine& heading);

// Takes in one line of the GPU's section, and the list under it if that is needed. Returns false if it is damaged.
bool read_gpu_line(const DumpLine& line, DumpLines& lines, DumpGpu& gpu);

}  // namespace vksi

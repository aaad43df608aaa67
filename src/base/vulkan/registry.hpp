#pragma once

// Facts from Vulkan's registry, vk.xml. They are generated into registry_tables.cpp, which is checked in, so that a
// report has the same names whichever headers the tool was built with.

#include <cstddef>
#include <cstdint>
#include <span>
#include <string_view>

namespace vksi::registry {

struct Enumerant {
    int64_t value;
    std::string_view name;  // such as VK_FORMAT_B8G8R8A8_SRGB
    bool is_alias = false;  // an older name of the same value
};
using Enumerants = std::span<const Enumerant>;

Enumerants results();
Enumerants formats();
Enumerants color_spaces();
Enumerants device_types();
Enumerants transforms();
Enumerants composite_alphas();
Enumerants image_usages();
Enumerants image_usages_64();
Enumerants surface_counters();
Enumerants present_stages();
Enumerants swapchain_flags();

// A struct that can stand in a pNext chain.
struct ChainedStruct {
    uint32_t type;  // its sType
    std::string_view name;
    uint16_t size_64;      // with 64-bit pointers
    uint16_t size_32;      // with 32-bit pointers, as on Windows and Arm
    uint16_t size_32_x86;  // the same on x86 outside Windows, where a 64-bit member is aligned to 4 bytes

    constexpr size_t size() const {
        struct Sample {
            uint32_t first;
            uint64_t second;
        };
        if (sizeof(void*) == 8) return size_64;
        return offsetof(Sample, second) == 8 ? size_32 : size_32_x86;
    }
};

// Lists those that extend the structs of instances, devices, surfaces, swapchains and presents.
std::span<const ChainedStruct> chained_structs();

// Lists the device extensions whose commands take a surface or a swapchain, or whose structs extend one that does.
std::span<const std::string_view> presenting_extensions();

}  // namespace vksi::registry

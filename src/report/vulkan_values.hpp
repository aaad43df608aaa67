#pragma once

// Between the values of a report and Vulkan's own.

#include "base/vulkan.hpp"
#include "report/report.hpp"

namespace vksi {

inline Extent from_vk(VkExtent2D extent) { return {extent.width, extent.height}; }
inline Result from_vk(VkResult result) { return static_cast<Result>(result); }
inline VkExtent2D to_vk(Extent extent) { return {extent.width, extent.height}; }
inline VkPresentModeKHR to_vk(PresentMode mode) { return static_cast<VkPresentModeKHR>(mode); }

inline VkSurfaceFormatKHR to_vk(const SurfaceFormat& format) {
    // A name from a dump that has no value here stays an unknown value, and does not turn into "undefined".
    constexpr int64_t nameless = 0x7FFFFFFE;
    const int64_t unlisted_space = format.color_space == color_space_not_given ? 0 : nameless;
    return {static_cast<VkFormat>(format_names().value_of(format.format).value_or(nameless)),
            static_cast<VkColorSpaceKHR>(color_space_names().value_of(format.color_space).value_or(unlisted_space))};
}

}  // namespace vksi

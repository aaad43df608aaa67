#pragma once

// Between the values of a report and Vulkan's own.

#include <cstring>

#include "base/vulkan/vulkan.hpp"
#include "report/members.hpp"

namespace vksi {

inline Extent from_vk(VkExtent2D extent) { return {extent.width, extent.height}; }
inline Result from_vk(VkResult result) { return static_cast<Result>(result); }
inline VkExtent2D to_vk(Extent extent) { return {extent.width, extent.height}; }
inline VkPresentModeKHR to_vk(PresentMode mode) { return static_cast<VkPresentModeKHR>(mode); }

inline VkSurfaceFormatKHR to_vk(const SurfaceFormat& format) {
    // A name from a dump that has no value here stays an unknown value, and does not turn into "undefined".
    constexpr int64_t nameless = 0x7FFFFFFE;
    const int64_t unlisted_space = format.color_space == color_space_not_given ? 0 : nameless;
    return {static_cast<VkFormat>(names(ImageFormat{}).value_of(format.format).value_or(nameless)),
            static_cast<VkColorSpaceKHR>(names(ColorSpace{}).value_of(format.color_space).value_or(unlisted_space))};
}

// A driver may store any number in an enumeration, which C++ may not load as that type.
template <class Enum>
uint32_t raw_value(const Enum& stored) {
    uint32_t value = 0;
    std::memcpy(&value, &stored, sizeof value);
    return value;
}

// Reads every listed member that the Vulkan struct has. One that still holds the `unwritten` value is left empty, and
// if it may not be, the result is false.
bool read_members(const auto& vk, auto& into, std::optional<uint32_t> unwritten = {}) {
    bool whole = true;
    for_each_member(into, [&]<class Value>(const Member&, Value& value, auto find) {
        if constexpr (requires { find(vk); }) {
            using Plain = typename decltype(std::optional(value))::value_type;
            bool written = true;
            if constexpr (std::is_same_v<Plain, Extent>) {
                written = find(vk).width != unwritten && find(vk).height != unwritten;
                value = written ? Value(from_vk(find(vk))) : Value();
            } else {
                written = raw_value(find(vk)) != unwritten;
                value = written ? Value(Plain{raw_value(find(vk))}) : Value();
            }
            whole = whole && (written || Optional<Value>);
        }
    });
    return whole;
}

// Writes every listed member that is known and that the Vulkan struct has.
void write_members(const auto& from, auto& vk) {
    for_each_member(from, [&](const Member&, const auto& value, auto find) {
        if constexpr (requires { find(vk); }) {
            const std::optional known(value);
            // Numbers, masks and extents are laid out as Vulkan's are.
            static_assert(sizeof *known == sizeof find(vk));
            if (known) std::memcpy(&find(vk), &*known, sizeof *known);
        }
    });
}

}  // namespace vksi

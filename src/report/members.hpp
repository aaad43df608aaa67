#pragma once

// The one list of the capability members that a driver is asked for. The probe, the JSON, the dump reader, --details,
// diff and the replay layer all go by it.

#include <variant>

#include "report/report.hpp"

namespace vksi {

// The struct, const when it is written and not when it is read.
template <class Object, class Struct>
concept Is = std::is_same_v<std::remove_const_t<Object>, Struct>;

// In the JSON.
enum class Presence {
    required,  // always written; a file without it is refused
    always,    // always written, as null if empty
    sparse,    // left out when it has its default value
};

struct Member {
    Presence presence;
    const char* key;
    std::string_view name;   // Vulkan's
    std::string_view label;  // in --details, where two members with one label are a range
};

// Calls `visit` with the member, its value, and a function that finds it in any Vulkan struct which has it.
#define VKSI_MEMBER(presence, field, name, label)                         \
    visit(Member{Presence::presence, #field, #name, label}, answer.field, \
          [](auto& vk) -> decltype((vk.name)) { return vk.name; })

void for_each_member(Is<Capabilities> auto& answer, const auto& visit) {
    VKSI_MEMBER(required, min_image_count, minImageCount, "image count");
    VKSI_MEMBER(required, max_image_count, maxImageCount, "image count");
    VKSI_MEMBER(required, current_extent, currentExtent, "current extent");
    VKSI_MEMBER(required, min_image_extent, minImageExtent, "image extent");
    VKSI_MEMBER(required, max_image_extent, maxImageExtent, "image extent");
    VKSI_MEMBER(required, max_image_array_layers, maxImageArrayLayers, "array layers");
    VKSI_MEMBER(required, supported_transforms, supportedTransforms, "transforms");
    VKSI_MEMBER(required, current_transform, currentTransform, "current transform");
    VKSI_MEMBER(required, supported_composite_alpha, supportedCompositeAlpha, "composite alpha");
    VKSI_MEMBER(required, supported_usage_flags, supportedUsageFlags, "usage");
    VKSI_MEMBER(always, supported_surface_counters, supportedSurfaceCounters, "counters");
    VKSI_MEMBER(sparse, shared_present_usage_flags, sharedPresentSupportedUsageFlags, "shared usage");
}

void for_each_member(Is<Mode> auto& answer, const auto& visit) {
    VKSI_MEMBER(always, min_image_count, minImageCount, "image count");
    VKSI_MEMBER(always, max_image_count, maxImageCount, "image count");
    VKSI_MEMBER(sparse, min_image_extent, minImageExtent, "image extent");
    VKSI_MEMBER(sparse, max_image_extent, maxImageExtent, "image extent");
}

void for_each_member(Is<ScalingSupport> auto& answer, const auto& visit) {
    VKSI_MEMBER(always, methods, supportedPresentScaling, "scaling methods");
    VKSI_MEMBER(always, gravity_x, supportedPresentGravityX, "gravity X");
    VKSI_MEMBER(always, gravity_y, supportedPresentGravityY, "gravity Y");
    VKSI_MEMBER(sparse, min_extent, minScaledImageExtent, "scaled extent");
    VKSI_MEMBER(sparse, max_extent, maxScaledImageExtent, "scaled extent");
}

#undef VKSI_MEMBER

// Whether an answer may lack a member of this type.
template <class Value>
concept Optional = requires(const Value& value) {
    value.has_value();
};

// A queried value, in a form that can be shown and compared without knowing its type.
struct QueriedValue {
    using Names = std::vector<std::string>;
    using Value = std::variant<std::monostate, uint32_t, Extent, Names>;  // the first if it is not known

    std::string name;
    Value value;
    std::string_view label{};
    bool is_known() const { return value.index() != 0; }
};

inline QueriedValue::Value queried(uint32_t number) { return number; }
inline QueriedValue::Value queried(Extent extent) { return extent; }
inline QueriedValue::Value queried(Transform transform) { return QueriedValue::Names{to_text(transform)}; }

template <class Bit>
QueriedValue::Value queried(Flags<Bit> flags) {
    return texts_of(flags.list());
}

// The order of a list means nothing.
template <class Item>
QueriedValue::Value queried(const std::vector<Item>& items) {
    return sorted_set(texts_of(items));
}

QueriedValue::Value queried(const Optional auto& value) { return value ? queried(*value) : QueriedValue::Value{}; }

std::vector<QueriedValue> queried_values(const auto& members) {
    std::vector<QueriedValue> values;
    for_each_member(members, [&](const Member& member, const auto& value, auto) {
        values.push_back({std::string(member.name), queried(value), member.label});
    });
    return values;
}

// The values of one name that are known on both sides, and differ.
std::vector<std::pair<QueriedValue, QueriedValue>> differing(const std::vector<QueriedValue>& first,
                                                             const std::vector<QueriedValue>& second);

}  // namespace vksi

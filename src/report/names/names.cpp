#include "report/names/names.hpp"

#include <limits>

namespace vksi {

const std::vector<Name>& parse_enumerators(std::string_view list) {
    // Never freed, since a program under the replay layer may call Vulkan from its exit handlers.
    auto& names = *new std::vector<Name>;
    for (const std::string_view item : split(list, ',')) {
        const std::vector<std::string_view> sides = split(item, '=');
        std::string_view text = trim(sides.front());
        if (text.starts_with('_')) text.remove_prefix(1);
        if (text.ends_with('_')) text.remove_suffix(1);
        names.push_back({parse_integer(trim(sides.back())).value_or(names.empty() ? 0 : names.back().value + 1), text});
    }
    return names;
}

std::string NameTable::text_of(int64_t value) const {
    for (const Name& name : names) {
        if (name.value == value) return std::string(name.text);
    }
    return unknown == Unknown::hexadecimal ? "unknown_0x" + hex(static_cast<uint64_t>(value)) : cat("unknown_", value);
}

std::optional<int64_t> NameTable::value_of(std::string_view text) const {
    for (const Name& name : names) {
        if (name.text == text) return name.value;
    }
    if (const Name* const alias = find_by(aliases, &Name::text, text)) return alias->value;
    constexpr std::string_view prefix = "unknown_";
    if (unknown == Unknown::refused || !text.starts_with(prefix)) return std::nullopt;
    const std::optional<int64_t> value = parse_integer(text.substr(prefix.size()));
    const bool fits =
        value && *value >= std::numeric_limits<int32_t>::min() && *value <= std::numeric_limits<uint32_t>::max();
    return fits ? value : std::nullopt;
}

std::string NameTable::current_name(std::string_view text) const {
    const std::optional<int64_t> value = value_of(text);
    return value ? text_of(*value) : std::string(text);
}

std::string NameTable::choices() const { return join(mapped(names, &Name::text)); }

std::string canonical_name(std::string_view typed) {
    std::string text = lower(trim(typed));
    std::ranges::replace(text, '-', '_');
    std::string_view name = text;
    for (const std::string_view prefix :
         {"vk_", "khr_", "ext_", "present_mode_", "present_scaling_", "present_gravity_", "present_stage_",
          "swapchain_create_", "surface_transform_", "surface_counter_", "composite_alpha_", "image_usage_2_",
          "image_usage_", "format_", "color_space_", "colorspace_", "physical_device_type_"}) {
        if (name.starts_with(prefix)) name.remove_prefix(prefix.size());
    }
    for (const std::string_view suffix :
         {"_khr", "_ext", "_amd", "_arm", "_huawei", "_nv", "_qcom", "_bit", "_surface"}) {
        if (name.ends_with(suffix)) name.remove_suffix(suffix.size());
    }
    return std::string(name);
}

}  // namespace vksi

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
    constexpr std::string_view prefix = "unknown_";
    if (unknown == Unknown::refused || !text.starts_with(prefix)) return std::nullopt;
    const std::optional<int64_t> value = parse_integer(text.substr(prefix.size()));
    const bool fits =
        value && *value >= std::numeric_limits<int32_t>::min() && *value <= std::numeric_limits<uint32_t>::max();
    return fits ? value : std::nullopt;
}

std::string NameTable::choices() const { return join(mapped(names, &Name::text)); }

std::string canonical_name(std::string_view typed) {
    std::string text = lower(trim(typed));
    std::ranges::replace(text, '-', '_');
    std::string_view name = text;
    for (const std::string_view prefix :
         {"vk_", "khr_", "ext_", "present_mode_", "present_scaling_", "present_gravity_", "surface_transform_",
          "surface_counter_", "composite_alpha_", "image_usage_2_", "image_usage_", "format_", "color_space_",
          "colorspace_", "physical_device_type_"}) {
        if (name.starts_with(prefix)) name.remove_prefix(prefix.size());
    }
    for (const std::string_view suffix :
         {"_khr", "_ext", "_amd", "_arm", "_huawei", "_nv", "_qcom", "_bit", "_surface"}) {
        if (name.ends_with(suffix)) name.remove_suffix(suffix.size());
    }
    // The registry has renamed these.
    if (name == "shading_rate_image") return "fragment_shading_rate_attachment";
    return name == "dci_p3_linear" ? "display_p3_linear" : std::string(name);
}

NameTable names(Result) {
    static const std::vector<Name>& table = parse_enumerators(
        "VK_SUCCESS, VK_NOT_READY, VK_TIMEOUT, VK_INCOMPLETE = 5, VK_ERROR_OUT_OF_HOST_MEMORY = -1, "
        "VK_ERROR_OUT_OF_DEVICE_MEMORY = -2, VK_ERROR_INITIALIZATION_FAILED = -3, VK_ERROR_DEVICE_LOST = -4, "
        "VK_ERROR_MEMORY_MAP_FAILED = -5, VK_ERROR_LAYER_NOT_PRESENT = -6, VK_ERROR_EXTENSION_NOT_PRESENT = -7, "
        "VK_ERROR_FEATURE_NOT_PRESENT = -8, VK_ERROR_INCOMPATIBLE_DRIVER = -9, VK_ERROR_TOO_MANY_OBJECTS = -10, "
        "VK_ERROR_FORMAT_NOT_SUPPORTED = -11, VK_ERROR_UNKNOWN = -13, VK_ERROR_INVALID_EXTERNAL_HANDLE = -1000072003, "
        "VK_ERROR_SURFACE_LOST_KHR = -1000000000, VK_ERROR_NATIVE_WINDOW_IN_USE_KHR = -1000000001, "
        "VK_SUBOPTIMAL_KHR = 1000001003, VK_ERROR_OUT_OF_DATE_KHR = -1000001004, "
        "VK_ERROR_INCOMPATIBLE_DISPLAY_KHR = -1000003001, VK_ERROR_VALIDATION_FAILED_EXT = -1000011001, "
        "VK_ERROR_IMAGE_USAGE_NOT_SUPPORTED_KHR = -1000023000, VK_ERROR_NOT_PERMITTED_KHR = -1000174001, "
        "VK_ERROR_FULL_SCREEN_EXCLUSIVE_MODE_LOST_EXT = -1000255000, VK_ERROR_COMPRESSION_EXHAUSTED_EXT = -1000338000");
    return {table, NameTable::Unknown::decimal};
}

NameTable format_names() {
    static const std::vector<Name>& table = parse_enumerators(
        "undefined, r4g4b4a4_unorm_pack16 = 2, b4g4r4a4_unorm_pack16, r5g6b5_unorm_pack16, b5g6r5_unorm_pack16, "
        "r5g5b5a1_unorm_pack16, b5g5r5a1_unorm_pack16, a1r5g5b5_unorm_pack16, r8_unorm, r8_srgb = 15, r8g8_unorm, "
        "r8g8_srgb = 22, r8g8b8_unorm, r8g8b8_srgb = 29, b8g8r8_unorm, b8g8r8_srgb = 36, r8g8b8a8_unorm, "
        "r8g8b8a8_snorm, r8g8b8a8_srgb = 43, b8g8r8a8_unorm, b8g8r8a8_snorm, b8g8r8a8_srgb = 50, "
        "a8b8g8r8_unorm_pack32, a8b8g8r8_snorm_pack32, a8b8g8r8_srgb_pack32 = 57, a2r10g10b10_unorm_pack32, "
        "a2b10g10r10_unorm_pack32 = 64, r16g16b16a16_unorm = 91, r16g16b16a16_snorm, r16g16b16a16_sfloat = 97, "
        "b10g11r11_ufloat_pack32 = 122, e5b9g9r9_ufloat_pack32, a4r4g4b4_unorm_pack16 = 1000340000, "
        "a4b4g4r4_unorm_pack16");
    return {table, NameTable::Unknown::decimal};
}

NameTable color_space_names() {
    static const std::vector<Name>& table = parse_enumerators(
        "srgb_nonlinear, display_p3_nonlinear = 1000104001, extended_srgb_linear, display_p3_linear, "
        "dci_p3_nonlinear, bt709_linear, bt709_nonlinear, bt2020_linear, hdr10_st2084, dolbyvision, hdr10_hlg, "
        "adobergb_linear, adobergb_nonlinear, pass_through, extended_srgb_nonlinear, display_native = 1000213000");
    return {table, NameTable::Unknown::decimal};
}

}  // namespace vksi

#include "report/names.hpp"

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

std::string NameTable::choices() const {
    std::vector<std::string_view> texts;
    for (const Name& name : names) texts.push_back(name.text);
    return join(texts);
}

std::string canonical_name(std::string_view typed) {
    std::string text = lower(trim(typed));
    std::replace(text.begin(), text.end(), '-', '_');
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
    static constexpr Name table[] = {{0, "VK_SUCCESS"},
                                     {1, "VK_NOT_READY"},
                                     {2, "VK_TIMEOUT"},
                                     {5, "VK_INCOMPLETE"},
                                     {-1, "VK_ERROR_OUT_OF_HOST_MEMORY"},
                                     {-2, "VK_ERROR_OUT_OF_DEVICE_MEMORY"},
                                     {-3, "VK_ERROR_INITIALIZATION_FAILED"},
                                     {-4, "VK_ERROR_DEVICE_LOST"},
                                     {-5, "VK_ERROR_MEMORY_MAP_FAILED"},
                                     {-6, "VK_ERROR_LAYER_NOT_PRESENT"},
                                     {-7, "VK_ERROR_EXTENSION_NOT_PRESENT"},
                                     {-8, "VK_ERROR_FEATURE_NOT_PRESENT"},
                                     {-9, "VK_ERROR_INCOMPATIBLE_DRIVER"},
                                     {-10, "VK_ERROR_TOO_MANY_OBJECTS"},
                                     {-11, "VK_ERROR_FORMAT_NOT_SUPPORTED"},
                                     {-13, "VK_ERROR_UNKNOWN"},
                                     {-1000072003, "VK_ERROR_INVALID_EXTERNAL_HANDLE"},
                                     {-1000000000, "VK_ERROR_SURFACE_LOST_KHR"},
                                     {-1000000001, "VK_ERROR_NATIVE_WINDOW_IN_USE_KHR"},
                                     {1000001003, "VK_SUBOPTIMAL_KHR"},
                                     {-1000001004, "VK_ERROR_OUT_OF_DATE_KHR"},
                                     {-1000003001, "VK_ERROR_INCOMPATIBLE_DISPLAY_KHR"},
                                     {-1000011001, "VK_ERROR_VALIDATION_FAILED_EXT"},
                                     {-1000023000, "VK_ERROR_IMAGE_USAGE_NOT_SUPPORTED_KHR"},
                                     {-1000174001, "VK_ERROR_NOT_PERMITTED_KHR"},
                                     {-1000255000, "VK_ERROR_FULL_SCREEN_EXCLUSIVE_MODE_LOST_EXT"},
                                     {-1000338000, "VK_ERROR_COMPRESSION_EXHAUSTED_EXT"}};
    return {table, NameTable::Unknown::decimal};
}

NameTable format_names() {
    static constexpr Name table[] = {{0, "undefined"},
                                     {2, "r4g4b4a4_unorm_pack16"},
                                     {3, "b4g4r4a4_unorm_pack16"},
                                     {4, "r5g6b5_unorm_pack16"},
                                     {5, "b5g6r5_unorm_pack16"},
                                     {6, "r5g5b5a1_unorm_pack16"},
                                     {7, "b5g5r5a1_unorm_pack16"},
                                     {8, "a1r5g5b5_unorm_pack16"},
                                     {9, "r8_unorm"},
                                     {15, "r8_srgb"},
                                     {16, "r8g8_unorm"},
                                     {22, "r8g8_srgb"},
                                     {23, "r8g8b8_unorm"},
                                     {29, "r8g8b8_srgb"},
                                     {30, "b8g8r8_unorm"},
                                     {36, "b8g8r8_srgb"},
                                     {37, "r8g8b8a8_unorm"},
                                     {38, "r8g8b8a8_snorm"},
                                     {43, "r8g8b8a8_srgb"},
                                     {44, "b8g8r8a8_unorm"},
                                     {45, "b8g8r8a8_snorm"},
                                     {50, "b8g8r8a8_srgb"},
                                     {51, "a8b8g8r8_unorm_pack32"},
                                     {52, "a8b8g8r8_snorm_pack32"},
                                     {57, "a8b8g8r8_srgb_pack32"},
                                     {58, "a2r10g10b10_unorm_pack32"},
                                     {64, "a2b10g10r10_unorm_pack32"},
                                     {91, "r16g16b16a16_unorm"},
                                     {92, "r16g16b16a16_snorm"},
                                     {97, "r16g16b16a16_sfloat"},
                                     {122, "b10g11r11_ufloat_pack32"},
                                     {123, "e5b9g9r9_ufloat_pack32"},
                                     {1000340000, "a4r4g4b4_unorm_pack16"},
                                     {1000340001, "a4b4g4r4_unorm_pack16"}};
    return {table, NameTable::Unknown::decimal};
}

NameTable color_space_names() {
    static constexpr Name table[] = {{0, "srgb_nonlinear"},
                                     {1000104001, "display_p3_nonlinear"},
                                     {1000104002, "extended_srgb_linear"},
                                     {1000104003, "display_p3_linear"},
                                     {1000104004, "dci_p3_nonlinear"},
                                     {1000104005, "bt709_linear"},
                                     {1000104006, "bt709_nonlinear"},
                                     {1000104007, "bt2020_linear"},
                                     {1000104008, "hdr10_st2084"},
                                     {1000104009, "dolbyvision"},
                                     {1000104010, "hdr10_hlg"},
                                     {1000104011, "adobergb_linear"},
                                     {1000104012, "adobergb_nonlinear"},
                                     {1000104013, "pass_through"},
                                     {1000104014, "extended_srgb_nonlinear"},
                                     {1000213000, "display_native"}};
    return {table, NameTable::Unknown::decimal};
}

}  // namespace vksi

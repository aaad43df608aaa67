#include "report/names.hpp"

#include <array>
#include <limits>

namespace vksi {
namespace {

// For an enumeration that counts from zero.
template <class... Texts>
constexpr std::array<Name, sizeof...(Texts)> in_order(Texts... texts) {
    int64_t value = 0;
    return {Name{value++, texts}...};
}

}  // namespace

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

NameTable names(Scaling) {
    static constexpr Name table[] = {{0, "none"}, {1, "one_to_one"}, {2, "aspect_ratio_stretch"}, {4, "stretch"}};
    return {table, NameTable::Unknown::hexadecimal};
}

NameTable names(Gravity) {
    static constexpr Name table[] = {{0, "none"}, {1, "min"}, {2, "max"}, {4, "centered"}};
    return {table, NameTable::Unknown::hexadecimal};
}

NameTable names(PresentMode) {
    static constexpr Name table[] = {{0, "immediate"},
                                     {1, "mailbox"},
                                     {2, "fifo"},
                                     {3, "fifo_relaxed"},
                                     {1000111000, "shared_demand_refresh"},
                                     {1000111001, "shared_continuous_refresh"},
                                     {1000361000, "fifo_latest_ready"}};
    return {table, NameTable::Unknown::decimal};
}

NameTable names(Transform) {
    static constexpr Name table[] = {{1, "identity"},
                                     {2, "rotate_90"},
                                     {4, "rotate_180"},
                                     {8, "rotate_270"},
                                     {0x10, "horizontal_mirror"},
                                     {0x20, "horizontal_mirror_rotate_90"},
                                     {0x40, "horizontal_mirror_rotate_180"},
                                     {0x80, "horizontal_mirror_rotate_270"},
                                     {0x100, "inherit"}};
    return {table, NameTable::Unknown::hexadecimal};
}

NameTable names(CompositeAlpha) {
    static constexpr Name table[] = {{1, "opaque"}, {2, "pre_multiplied"}, {4, "post_multiplied"}, {8, "inherit"}};
    return {table, NameTable::Unknown::hexadecimal};
}

NameTable names(Usage) {
    static constexpr Name table[] = {{1, "transfer_src"},
                                     {2, "transfer_dst"},
                                     {4, "sampled"},
                                     {8, "storage"},
                                     {0x10, "color_attachment"},
                                     {0x20, "depth_stencil_attachment"},
                                     {0x40, "transient_attachment"},
                                     {0x80, "input_attachment"},
                                     {0x100, "fragment_shading_rate_attachment"},
                                     {0x200, "fragment_density_map"},
                                     {0x400, "video_decode_dst"},
                                     {0x800, "video_decode_src"},
                                     {0x1000, "video_decode_dpb"},
                                     {0x2000, "video_encode_dst"},
                                     {0x4000, "video_encode_src"},
                                     {0x8000, "video_encode_dpb"},
                                     {0x40000, "invocation_mask"},
                                     {0x80000, "attachment_feedback_loop"},
                                     {0x100000, "sample_weight"},
                                     {0x200000, "sample_block_match"},
                                     {0x400000, "host_transfer"},
                                     {0x800000, "tensor_aliasing"},
                                     {0x2000000, "video_encode_quantization_delta_map"},
                                     {0x4000000, "video_encode_emphasis_map"},
                                     {0x8000000, "tile_memory"}};
    return {table, NameTable::Unknown::hexadecimal};
}

NameTable names(Counter) {
    static constexpr Name table[] = {{1, "vblank"}};
    return {table, NameTable::Unknown::hexadecimal};
}

NameTable names(DeviceType) {
    static constexpr Name table[] = {
        {0, "other"}, {1, "integrated_gpu"}, {2, "discrete_gpu"}, {3, "virtual_gpu"}, {4, "cpu"}};
    return {table, NameTable::Unknown::decimal};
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

NameTable names(Source) {
    static constexpr auto table = in_order("probe", "replay", "vulkaninfo", "example");
    return {table};
}

NameTable names(SurfaceKind) {
    static constexpr auto table =
        in_order("xcb", "xlib", "wayland", "headless", "display", "win32", "metal", "android", "unknown");
    return {table};
}

NameTable names(SurfaceStatus) {
    static constexpr auto table =
        in_order("probed", "unavailable", "cannot_present", "failed", "crashed", "timed_out", "skipped");
    return {table};
}

NameTable names(CapabilityQuery) {
    static constexpr auto table = in_order("khr", "2khr", "2ext");
    return {table};
}

NameTable names(ScalingStatus) {
    static constexpr auto table = in_order("reported", "no_extension", "not_written", "not_queried", "failed");
    return {table};
}

NameTable names(CaseKind) {
    static constexpr auto table = in_order("matrix", "plain", "mode_list", "smallest", "largest", "present", "resize",
                                           "recreate", "retired", "fence", "switch", "release", "deferred");
    return {table};
}

NameTable names(Outcome) {
    static constexpr auto table =
        in_order("created", "rejected", "crashed", "timed_out", "skipped", "passed", "failed");
    return {table};
}

NameTable names(Symptom) {
    static constexpr auto table = in_order("call_failed", "too_few_images", "wrong_image", "acquire_stalled",
                                           "acquire_unsignalled", "out_of_date", "no_recovery", "fence_unsignalled",
                                           "fence_order", "image_lost", "spare_image_lost", "growth");
    return {table};
}

NameTable names(PictureVerdict) {
    static constexpr auto table = in_order("match", "mismatch", "observed", "unavailable");
    return {table};
}

NameTable names(AfterResize) {
    static constexpr auto table = in_order("success", "suboptimal", "out_of_date");
    return {table};
}

NameTable names(ObservedScaling) {
    static constexpr auto table =
        in_order("one_to_one", "aspect_ratio_stretch", "stretch", "aspect_ratio_fill", "other");
    return {table};
}

NameTable names(MismatchSource) {
    static constexpr auto table = in_order("created", "resized");
    return {table};
}

NameTable names(Phase) {
    static constexpr auto table = in_order("query", "short_array", "create", "picture", "lifecycle");
    return {table};
}

NameTable names(FailureKind) {
    static constexpr auto table = in_order("failed", "crashed", "timed_out", "display_lost");
    return {table};
}

NameTable names(Severity) {
    static constexpr auto table = in_order("warning", "error");
    return {table};
}

NameTable names(Origin) {
    static constexpr auto table = in_order("driver", "layer", "unclear");
    return {table};
}

NameTable names(Recurrence) {
    static constexpr auto table = in_order("again", "gone", "varies", "not_offered", "unchecked");
    return {table};
}

NameTable names(ChangeKind) {
    static constexpr auto table = in_order("regression", "fix", "changed");
    return {table};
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

#pragma once

// Enumerations whose values have public names, as in the JSON and on the command line.

#include <span>

#include "base/text.hpp"

namespace vksi {

struct Name {
    int64_t value;
    std::string_view text;
};

struct NameTable {
    std::span<const Name> names;
    // A driver may return values that are newer than this tool. They are kept as unknown_0x... or unknown_N.
    enum class Unknown { refused, decimal, hexadecimal } unknown = Unknown::refused;

    std::string text_of(int64_t value) const;
    std::optional<int64_t> value_of(std::string_view text) const;
    std::string choices() const;
};

// Reads "a, b = 4, switch_". An underscore at either end only serves to make a name an identifier.
const std::vector<Name>& parse_enumerators(std::string_view list);

// Declares an enumeration whose enumerators are its public names.
#define VKSI_ENUM(Enum, ...) VKSI_OPEN_ENUM(Enum, refused, __VA_ARGS__)
// The same for one of Vulkan's, with Vulkan's values.
#define VKSI_OPEN_ENUM(Enum, unknown, ...)                                     \
    enum class Enum : uint32_t { __VA_ARGS__ };                                \
    inline NameTable names(Enum) {                                             \
        static const std::vector<Name>& all = parse_enumerators(#__VA_ARGS__); \
        return {all, NameTable::Unknown::unknown};                             \
    }

VKSI_OPEN_ENUM(Scaling, hexadecimal, none = 0, one_to_one = 1, aspect_ratio_stretch = 2, stretch = 4)
VKSI_OPEN_ENUM(Gravity, hexadecimal, none = 0, min = 1, max = 2, centered = 4)
VKSI_OPEN_ENUM(PresentMode, decimal, immediate, mailbox, fifo, fifo_relaxed, shared_demand_refresh = 1000111000,
               shared_continuous_refresh, fifo_latest_ready = 1000361000)
VKSI_OPEN_ENUM(Transform, hexadecimal, identity = 1, rotate_90 = 2, rotate_180 = 4, rotate_270 = 8,
               horizontal_mirror = 0x10, horizontal_mirror_rotate_90 = 0x20, horizontal_mirror_rotate_180 = 0x40,
               horizontal_mirror_rotate_270 = 0x80, inherit = 0x100)
VKSI_OPEN_ENUM(CompositeAlpha, hexadecimal, opaque = 1, pre_multiplied = 2, post_multiplied = 4, inherit = 8)
VKSI_OPEN_ENUM(Usage, hexadecimal, transfer_src = 1, transfer_dst = 2, sampled = 4, storage = 8,
               color_attachment = 0x10, depth_stencil_attachment = 0x20, transient_attachment = 0x40,
               input_attachment = 0x80, fragment_shading_rate_attachment = 0x100, fragment_density_map = 0x200,
               video_decode_dst = 0x400, video_decode_src = 0x800, video_decode_dpb = 0x1000, video_encode_dst = 0x2000,
               video_encode_src = 0x4000, video_encode_dpb = 0x8000, invocation_mask = 0x40000,
               attachment_feedback_loop = 0x80000, sample_weight = 0x100000, sample_block_match = 0x200000,
               host_transfer = 0x400000, tensor_aliasing = 0x800000, video_encode_quantization_delta_map = 0x2000000,
               video_encode_emphasis_map = 0x4000000, tile_memory = 0x8000000)
VKSI_OPEN_ENUM(Counter, hexadecimal, vblank = 1)
VKSI_OPEN_ENUM(DeviceType, decimal, other, integrated_gpu, discrete_gpu, virtual_gpu, cpu)

// Only those that the code names. Their public names are Vulkan's own.
enum class Result : int32_t {
    success = 0,
    incomplete = 5,
    out_of_host_memory = -1,
    out_of_device_memory = -2,
    initialization_failed = -3,
    device_lost = -4,
    extension_not_present = -7,
    incompatible_driver = -9,
    out_of_date = -1000001004,
    validation_failed = -1000011001,
};
NameTable names(Result);

template <class Enum>
concept Named = std::is_enum_v<Enum> && requires(Enum value) {
    names(value);
};

template <Named Enum>
std::string to_text(Enum value) {
    return names(value).text_of(static_cast<int64_t>(value));
}

template <Named Enum>
std::optional<Enum> from_text(std::string_view text) {
    const std::optional<int64_t> value = names(Enum{}).value_of(text);
    return value ? std::optional(static_cast<Enum>(*value)) : std::nullopt;
}

template <Named Enum>
std::vector<Enum> every() {
    return mapped(names(Enum{}).names, [](const Name& name) { return static_cast<Enum>(name.value); });
}

template <Named Enum>
bool is_known(Enum value) {
    return contains(every<Enum>(), value);
}

// Our spelling of a typed or a Vulkan name: "VK_PRESENT_MODE_FIFO_KHR" and "Fifo" both give "fifo".
std::string canonical_name(std::string_view typed);

template <class Bit>
struct Flags {
    uint32_t bits = 0;

    // Every bit that this tool knows.
    static Flags all() {
        Flags flags;
        for (const Bit bit : every<Bit>()) flags.add(bit);
        return flags;
    }
    bool has_unknown() const { return (bits & ~all().bits) != 0; }
    bool has(Bit bit) const { return (bits & static_cast<uint32_t>(bit)) != 0; }
    void add(Bit bit) { bits |= static_cast<uint32_t>(bit); }
    std::vector<Bit> list() const {
        std::vector<Bit> set;
        for (uint32_t bit = 1; bit != 0; bit <<= 1U) {
            if ((bits & bit) != 0) set.push_back(static_cast<Bit>(bit));
        }
        return set;
    }
    bool operator==(const Flags&) const = default;
};

template <class Bit>
std::string to_text(Flags<Bit> flags) {
    return flags.bits == 0 ? "none" : join(flags.list());
}

// Formats and colour spaces stay text in a report, since a vulkaninfo dump can name ones that have no value here.
NameTable format_names();
NameTable color_space_names();
// The same as values, where they become part of a case's name.
enum class ImageFormat : uint32_t {};
enum class ColorSpace : uint32_t {};
inline NameTable names(ImageFormat) { return format_names(); }
inline NameTable names(ColorSpace) { return color_space_names(); }

inline bool is_shared(PresentMode mode) {
    return mode == PresentMode::shared_demand_refresh || mode == PresentMode::shared_continuous_refresh;
}

// Also takes short forms and other common names: "cen", "center" and "centre" all give "centered".
std::string typed_name(std::string_view typed);

// "did you mean 'fifo'?", or the choices if none is near.
std::string suggest(std::string_view typed, const std::vector<std::string>& choices);
// Empty if none is near.
std::string did_you_mean(std::string_view typed, const std::vector<std::string>& choices);

// Throws a UserError with a suggestion.
template <Named Enum>
Enum parse_typed(std::string_view typed, std::string_view what) {
    if (const std::optional<Enum> value = from_text<Enum>(typed_name(typed))) return *value;
    std::vector<std::string> choices = texts_of(every<Enum>());
    std::erase(choices, "unknown");
    throw UserError(cat("unknown ", what, " '", typed, "'; ", suggest(typed_name(typed), choices)));
}

}  // namespace vksi

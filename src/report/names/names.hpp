#pragma once

// Enumerations whose values have public names, as in the JSON and on the command line.

#include <span>

#include "base/text/text.hpp"

namespace vksi {

struct Name {
    int64_t value;
    std::string_view text;
};

struct NameTable {
    std::span<const Name> names;
    // A driver may return values that are newer than this tool. They are kept as unknown_0x... or unknown_N.
    enum class Unknown { refused, decimal, hexadecimal } unknown = Unknown::refused;
    std::span<const Name> aliases{};  // are read, and never written

    std::string text_of(int64_t value) const;
    std::optional<int64_t> value_of(std::string_view text) const;
    // Turns an alias, or an unknown_N that has a name by now, into that name. Any other text is left as it is.
    std::string current_name(std::string_view text) const;
    std::string choices() const;
};

// Reads "a, b = 4, switch_". An underscore at either end only serves to make a name an identifier.
const std::vector<Name>& parse_enumerators(std::string_view list);

// Declares an enumeration whose enumerators are its public names.
#define VKSI_ENUM(Enum, ...) VKSI_OPEN_ENUM(Enum, refused, __VA_ARGS__)
// Declares one of Vulkan's enumerations, with Vulkan's values. It lists those that the probe knows how to try.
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

// The names of the enumerations from here on come from Vulkan's registry. Each lists only the values that the code
// needs.
enum class Transform : uint32_t { identity = 1, rotate_90 = 2, inherit = 0x100 };
enum class CompositeAlpha : uint32_t { opaque = 1 };
enum class Usage : uint32_t { transfer_src = 1, transfer_dst = 2, sampled = 4, color_attachment = 0x10 };
enum class Counter : uint32_t { vblank = 1 };
enum class DeviceType : uint32_t { cpu = 4 };
// Formats and colour spaces are values only in a case's name. Elsewhere in a report they stay text, since a dump can
// name ones that have no value here.
enum class ImageFormat : uint32_t {};
enum class ColorSpace : uint32_t {};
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
NameTable names(Transform);
NameTable names(CompositeAlpha);
NameTable names(Usage);
NameTable names(Counter);
NameTable names(DeviceType);
NameTable names(ImageFormat);
NameTable names(ColorSpace);
// Unlike the others, a result keeps its whole Vulkan name.
NameTable names(Result);
NameTable usage_64_names();
NameTable present_stage_names();
NameTable swapchain_flag_names();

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

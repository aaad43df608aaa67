#pragma once

// Every enumeration of the report with its public names. Those that mirror Vulkan have Vulkan's values.

#include <span>

#include "base/text.hpp"

namespace vksi {

enum class Scaling : uint32_t { none = 0, one_to_one = 1, aspect_ratio_stretch = 2, stretch = 4 };
enum class Gravity : uint32_t { none = 0, min = 1, max = 2, centered = 4 };
enum class PresentMode : uint32_t {
    immediate = 0,
    mailbox = 1,
    fifo = 2,
    fifo_relaxed = 3,
    shared_demand_refresh = 1000111000,
    shared_continuous_refresh = 1000111001,
    fifo_latest_ready = 1000361000,
};
enum class Transform : uint32_t { identity = 1 };
enum class CompositeAlpha : uint32_t { opaque = 1, pre_multiplied = 2, post_multiplied = 4, inherit = 8 };
enum class Usage : uint32_t { transfer_src = 1, transfer_dst = 2, sampled = 4, color_attachment = 16 };
enum class Counter : uint32_t { vblank = 1 };
enum class DeviceType : uint32_t { other = 0 };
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

enum class Source { probe, replay, vulkaninfo, example };
enum class SurfaceKind { xcb, xlib, wayland, headless, display, win32, metal, android, unknown };
enum class SurfaceStatus { probed, unavailable, cannot_present, failed, crashed, timed_out, skipped };
enum class CapabilityQuery { khr, khr2, ext2 };
enum class ScalingStatus { reported, no_extension, not_written, not_queried, failed };
enum class CaseKind {
    matrix,
    plain,
    // Of --thorough.
    mode_list,
    smallest,
    largest,
    // The scenarios of --lifecycle.
    present,
    resize,
    recreate,
    retired,
    fence,
    switch_mode,
    release,
    deferred,
};
// A scenario has the last two in place of the first two.
enum class Outcome { created, rejected, crashed, timed_out, skipped, passed, failed };
enum class Symptom {
    call_failed,
    too_few_images,
    wrong_image,
    acquire_stalled,
    acquire_unsignalled,
    out_of_date,
    no_recovery,
    fence_unsignalled,
    fence_order,
    image_lost,
    spare_image_lost,
    growth,
};
enum class PictureVerdict { match, mismatch, observed, unavailable };
enum class AfterResize { success, suboptimal, out_of_date };  // from best to worst
enum class ObservedScaling { one_to_one, aspect_ratio_stretch, stretch, aspect_ratio_fill, other };
enum class MismatchSource { created, resized };
enum class Phase { query, short_array, create, picture, lifecycle };
enum class FailureKind { failed, crashed, timed_out, display_lost };
enum class Severity { warning, error };
enum class Origin { driver, layer, unclear };
enum class Recurrence { again, gone, varies, not_offered, unchecked };
enum class ChangeKind { regression, fix, changed };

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

// The argument only selects the table.
NameTable names(Scaling), names(Gravity), names(PresentMode), names(Transform), names(CompositeAlpha), names(Usage),
    names(Counter), names(DeviceType), names(Result), names(Source), names(SurfaceKind), names(SurfaceStatus),
    names(CapabilityQuery), names(ScalingStatus), names(CaseKind), names(Outcome), names(PictureVerdict),
    names(AfterResize), names(ObservedScaling), names(MismatchSource), names(Phase), names(FailureKind),
    names(Severity), names(Origin), names(Recurrence), names(ChangeKind), names(Symptom);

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
    std::vector<Enum> values;
    for (const Name& name : names(Enum{}).names) values.push_back(static_cast<Enum>(name.value));
    return values;
}

template <Named Enum>
bool is_known(Enum value) {
    return !to_text(value).starts_with("unknown_");
}

// Our spelling of a typed or a Vulkan name: "VK_PRESENT_MODE_FIFO_KHR" and "Fifo" both give "fifo".
std::string canonical_name(std::string_view typed);

template <class Bit>
struct Flags {
    uint32_t bits = 0;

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

inline bool is_shared(PresentMode mode) {
    return mode == PresentMode::shared_demand_refresh || mode == PresentMode::shared_continuous_refresh;
}

}  // namespace vksi

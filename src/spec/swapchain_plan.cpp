#include "spec/swapchain_plan.hpp"

#include "phrases/phrases.hpp"
#include "report/lookup.hpp"

namespace vksi {
namespace {

struct Range {
    Extent least;
    Extent most;

    bool empty() const { return !fits_within(least, most); }
    bool holds(Extent extent) const { return fits_within(least, extent) && fits_within(extent, most); }
    Extent clamp(Extent extent) const {
        return {std::clamp(extent.width, least.width, most.width),
                std::clamp(extent.height, least.height, most.height)};
    }
    Range within(const Range& other) const {
        return {{std::max(least.width, other.least.width), std::max(least.height, other.least.height)},
                {std::min(most.width, other.most.width), std::min(most.height, other.most.height)}};
    }
};

// The VUIDs name the generic range (07781). A mode may have its own, so stay inside both where they overlap.
Range plain_range(const Capabilities& capabilities, const Mode& mode) {
    const Range generic{capabilities.min_image_extent, capabilities.max_image_extent};
    const Range both =
        generic.within({mode.min_image_extent.value_or(generic.least), mode.max_image_extent.value_or(generic.most)});
    return both.empty() ? generic : both;
}

Range scaled_range(const Range& plain, const ScalingSupport& scaling, std::vector<std::string>& remarks) {
    const Extent least = scaling.min_extent.value_or(undetermined_extent);
    const Extent most = scaling.max_extent.value_or(undetermined_extent);
    if (least == undetermined_extent || most == undetermined_extent) {
        remarks.emplace_back("minScaledImageExtent is 0xFFFFFFFF, so the extents without scaling were used");
    }
    return {least == undetermined_extent ? plain.least : least, most == undetermined_extent ? plain.most : most};
}

uint32_t pick_image_count(const Capabilities& capabilities, const Mode& mode, std::vector<std::string>& remarks) {
    if (is_shared(mode.mode)) return 1;
    const uint32_t least = std::max({1U, capabilities.min_image_count, mode.min_image_count.value_or(0)});
    const auto allows = [least](uint32_t most) { return most == 0 || least <= most; };
    if (allows(capabilities.max_image_count) && allows(mode.max_image_count.value_or(0))) return least;
    remarks.emplace_back("no image count suits both the mode and the surface, so the surface's was used");
    return std::max(1U, capabilities.min_image_count);
}

// Unknown formats count as the widest there is.
uint64_t bytes_per_pixel(const std::string& format) {
    if (has_text(format, "r16g16b16a16")) return 8;
    return has_text(format, "_pack") || has_text(format, "g8") ? 4 : 16;
}

std::optional<Extent> largest_extent(const Range& range, const ImageChoice& image, uint32_t image_count) {
    const uint64_t pixels =
        std::min(memory_cap_bytes / image_count, image.max_bytes) / bytes_per_pixel(image.format.format);
    const auto affordable = [&](uint32_t side) {
        const Extent extent = range.clamp({side, side});
        return uint64_t{extent.width} * extent.height <= pixels;
    };
    if (!affordable(0)) return std::nullopt;
    uint32_t side = 0;
    for (uint32_t step = 1U << 31U; step != 0; step >>= 1U) {
        if (affordable(side + step)) side += step;
    }
    return range.clamp({side, side});
}

Extent extent_unlike(Extent window, const Range& range, std::vector<std::string>& remarks) {
    for (const Extent wish : {Extent{200, 120}, Extent{window.width / 2, window.height / 2},
                              Extent{window.width + 64, window.height + 32}}) {
        if (range.clamp(wish) != window) return range.clamp(wish);
    }
    remarks.emplace_back("the driver allows a scaled image only at the window's size");
    return window;
}

// The preferred bit if it is offered, otherwise the lowest offered one whose meaning is known.
template <class Bit>
std::optional<Bit> pick_bit(Flags<Bit> offered, Bit preferred) {
    const std::vector<Bit> bits = offered.list();
    if (contains(bits, preferred) && is_known(preferred)) return preferred;
    return !bits.empty() && is_known(bits.front()) ? std::optional(bits.front()) : std::nullopt;
}

Plan impossible(std::string_view why) {
    return {.why_not = {ReasonCode::no_valid_swapchain, cat("no valid swapchain exists: ", why)}};
}

}  // namespace

std::optional<Flags<Usage>> pick_usage(const Capabilities& capabilities, PresentMode mode, bool for_copying) {
    const Flags<Usage> offered = is_shared(mode) ? capabilities.shared_present_usage_flags.value_or(Flags<Usage>{})
                                                 : capabilities.supported_usage_flags;
    if (for_copying) {
        // Overlays draw into the images, and take colour attachment usage for granted.
        Flags<Usage> usage{offered.bits & static_cast<uint32_t>(Usage::color_attachment)};
        usage.add(Usage::transfer_dst);
        return offered.has(Usage::transfer_dst) ? std::optional(usage) : std::nullopt;
    }
    for (const Usage usage : {Usage::color_attachment, Usage::transfer_dst, Usage::transfer_src, Usage::sampled}) {
        if (offered.has(usage)) return Flags<Usage>{static_cast<uint32_t>(usage)};
    }
    return std::nullopt;
}

std::vector<SurfaceFormat> rank_formats(const std::vector<SurfaceFormat>& listed, bool extra_color_spaces) {
    std::vector<SurfaceFormat> ranked;
    for (const char* const name : {"b8g8r8a8_unorm", "r8g8b8a8_unorm", "b8g8r8a8_srgb", "r8g8b8a8_srgb",
                                   "a2r10g10b10_unorm_pack32", "a2b10g10r10_unorm_pack32"}) {
        const SurfaceFormat preferred{name, "srgb_nonlinear"};
        if (contains(listed, preferred)) ranked.push_back(preferred);
    }
    // Higher values belong to extensions that are not enabled.
    constexpr int64_t last_core_format = 184;
    for (const SurfaceFormat& format : listed) {
        const int64_t value = names(ImageFormat{}).value_of(format.format).value_or(0);
        const int64_t space = names(ColorSpace{}).value_of(format.color_space).value_or(-1);
        const bool space_enabled = space == 0 || (extra_color_spaces && space / 1000 == 1000104);
        if (value > 0 && value <= last_core_format && space_enabled) add_once(ranked, format);
    }
    return ranked;
}

Plan plan_swapchain(const Capabilities& capabilities, const Mode& mode, const ImageChoice& image, Scaling scaling,
                    CaseKind variant, std::optional<Extent> wanted) {
    std::vector<std::string> remarks;
    const auto transform = pick_bit(capabilities.supported_transforms, capabilities.current_transform);
    const auto alpha = pick_bit(capabilities.supported_composite_alpha, CompositeAlpha::opaque);
    if (!transform || !alpha) return impossible("the surface offers no known transform or composite alpha");
    if (capabilities.max_image_array_layers == 0) return impossible("the surface allows no image layer");
    const uint32_t count = pick_image_count(capabilities, mode, remarks);
    if (capabilities.max_image_count != 0 && count > capabilities.max_image_count) {
        return impossible("the surface's image counts contradict each other");
    }

    const bool scaled = scaling != Scaling::none;
    const Range plain = plain_range(capabilities, mode);
    const Range offered = scaled ? scaled_range(plain, mode.scaling, remarks) : plain;
    const Range range = offered.within({{1, 1}, image.max_extent});
    if (range.empty()) return impossible(cat("no image can be made between ", offered.least, " and ", offered.most));

    const Extent window =
        capabilities.current_extent == undetermined_extent ? Extent{256, 256} : capabilities.current_extent;
    std::optional<Extent> extent;
    if (wanted) {
        if (!range.holds(*wanted)) return impossible(cat("an image of ", *wanted, " is outside the allowed range"));
        extent = wanted;
    } else if (variant == CaseKind::smallest) {
        extent = range.least;
    } else if (variant == CaseKind::largest) {
        extent = largest_extent(range, image, count);
        if (!extent)
            return {.why_not = {ReasonCode::not_applicable,
                                "even the smallest scaled extent needs more memory than this tool allows itself"}};
        if (extent != range.most)
            remarks.push_back(cat("limited by the memory cap of ", memory_cap_bytes >> 20U, " MiB"));
    } else {
        extent = scaled ? extent_unlike(window, range, remarks) : range.clamp(window);
    }
    return {CreateInfo{image.format, *extent, count, image.usage, *transform, *alpha}, join(remarks, "; ")};
}

}  // namespace vksi

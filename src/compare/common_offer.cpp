#include "compare/common_offer.hpp"

namespace vksi {
namespace {

template <class Item>
void keep_shared(std::optional<std::vector<Item>>& shared, const std::vector<Item>& offered) {
    if (!shared) {
        shared.emplace();
        for (const Item& item : offered) add_once(*shared, item);
    }
    std::erase_if(*shared, [&](const Item& item) { return !contains(offered, item); });
}

// A vulkaninfo that prints no colour spaces is from the time when there was only this one.
SurfaceFormat with_color_space(SurfaceFormat format) {
    if (format.color_space == color_space_not_given) format.color_space = "srgb_nonlinear";
    return format;
}

bool is_fully_described(const Surface* surface) {
    return surface->status == SurfaceStatus::probed && surface->capabilities && surface->formats &&
           surface->listed_modes;
}

// Whether the report lacks surfaces or modes for another reason than that the user has just left them out.
bool is_narrower_than_asked(const Report& report, const Selection& asked) {
    const auto narrows = [&](const Selection& filter) { return filter != asked && filter != Selection{filter.gpu}; };
    return report.partial || std::ranges::any_of(report.run.filters, narrows);
}

enum class ScalingOffer { everywhere, in_part, nowhere, unknown };

ScalingOffer scaling_offer_of(const GpuVerdict& verdict, const std::vector<const Surface*>& surfaces) {
    bool some_offer = false;
    bool some_lack = false;
    bool some_are_silent = surfaces.empty();
    for (const Surface* surface : surfaces) {
        if (surface->present_modes.empty()) {
            // With a list of modes, it is only that a filter names none of them.
            some_lack = some_lack || surface->listed_modes;
            some_are_silent = some_are_silent || !surface->listed_modes;
        }
        for (const Mode& mode : surface->present_modes) {
            if (offers_methods(mode)) {
                some_offer = true;
            } else if (is_answered(mode)) {
                some_lack = true;
            } else {
                some_are_silent = true;
            }
        }
    }
    if (some_offer) return some_lack || some_are_silent ? ScalingOffer::in_part : ScalingOffer::everywhere;
    return some_are_silent && !verdict.lacks_extension ? ScalingOffer::unknown : ScalingOffer::nowhere;
}

// The size that one window happened to have is no limit of the driver.
bool is_size_of_window(const Surface& surface, Extent extent) {
    return extent == undetermined_extent || (surface.capabilities && surface.capabilities->current_extent == extent);
}

}  // namespace

std::vector<const Surface*> surfaces_for_programs(const Device& device) {
    std::vector<const Surface*> windows;
    std::vector<const Surface*> others;
    for (const Surface& surface : device.surfaces) {
        if (contains({SurfaceStatus::unavailable, SurfaceStatus::cannot_present}, surface.status)) continue;
        if (surface.reason.code == ReasonCode::skipped_by_name) continue;
        std::vector<const Surface*>& group = facts_of(surface.kind).is_window ? windows : others;
        group.push_back(&surface);
    }
    return windows.empty() ? others : windows;
}

void CommonOfferFinder::ImageCounts::narrow(ImageCounts other) {
    least = std::max(least, other.least);
    if (most == 0 || (other.most != 0 && other.most < most)) most = other.most;
}

void CommonOfferFinder::add(const Assessment& run, const Device& device) {
    const std::vector<const Surface*> surfaces = surfaces_for_programs(device);
    for (const Surface* surface : surfaces) add_surface(*surface);
    const bool told_all = !surfaces.empty() && std::ranges::all_of(surfaces, is_fully_described);
    if (!told_all || is_narrower_than_asked(run.report(), asked_)) ++common_.unknown;

    CommonScaling& scaling = common_.scaling;
    const ScalingOffer offer = scaling_offer_of(run.verdict_of(device), surfaces);
    ++scaling.of;
    if (offer == ScalingOffer::everywhere || offer == ScalingOffer::in_part) ++scaling.gpus;
    if (offer == ScalingOffer::in_part) ++scaling.in_part;
    if (offer == ScalingOffer::unknown) ++scaling.unknown;
}

void CommonOfferFinder::add_surface(const Surface& surface) {
    if (surface.listed_modes) keep_shared(common_.present_modes, *surface.listed_modes);
    if (surface.formats) keep_shared(common_.formats, mapped(*surface.formats, with_color_space));
    if (const std::optional<Capabilities>& offered = surface.capabilities) {
        keep_shared(common_.composite_alpha, offered->supported_composite_alpha.list());
        if (!counts_of_surfaces_) counts_of_surfaces_ = ImageCounts{};
        counts_of_surfaces_->narrow({offered->min_image_count, offered->max_image_count});
    }
    for (const Mode& mode : surface.present_modes) {
        if (mode.min_image_count && mode.max_image_count)
            counts_of_modes_[mode.mode].narrow({*mode.min_image_count, *mode.max_image_count});
        if (offers_methods(mode)) add_scaling(surface, mode);
    }
}

void CommonOfferFinder::add_scaling(const Surface& surface, const Mode& mode) {
    CommonScaling& shared = common_.scaling;
    const ScalingSupport& offered = mode.scaling;
    if (!std::exchange(has_scaling_, true)) {
        shared.methods = offered.methods;
        shared.gravity_x = offered.gravity_x;
        shared.gravity_y = offered.gravity_y;
    }
    shared.methods.bits &= offered.methods.bits;
    shared.gravity_x.bits &= offered.gravity_x.bits;
    shared.gravity_y.bits &= offered.gravity_y.bits;

    if (offered.min_extent && is_size_of_window(surface, *offered.min_extent)) {
        shared.min_extent_is_window = true;
    } else if (offered.min_extent) {
        const Extent least = shared.min_extent.value_or(*offered.min_extent);
        shared.min_extent = {std::max(least.width, offered.min_extent->width),
                             std::max(least.height, offered.min_extent->height)};
    }
    if (offered.max_extent && is_size_of_window(surface, *offered.max_extent)) {
        shared.max_extent_is_window = true;
    } else if (offered.max_extent) {
        const Extent most = shared.max_extent.value_or(*offered.max_extent);
        shared.max_extent = {std::min(most.width, offered.max_extent->width),
                             std::min(most.height, offered.max_extent->height)};
    }
}

CommonOffer CommonOfferFinder::finish() && {
    if (common_.scaling.min_extent_is_window) common_.scaling.min_extent.reset();
    if (common_.scaling.max_extent_is_window) common_.scaling.max_extent.reset();
    if (!counts_of_surfaces_) return std::move(common_);

    ImageCounts counts = *counts_of_surfaces_;
    for (const PresentMode mode : common_.present_modes.value_or(std::vector<PresentMode>{})) {
        // A shared mode always has one image, whatever the others need.
        if (!is_shared(mode)) counts.narrow(counts_of_modes_[mode]);
    }
    common_.min_image_count = counts.least;
    common_.max_image_count = counts.most;
    return std::move(common_);
}

}  // namespace vksi

#include "spec/geometry.hpp"

#include <cmath>

namespace vksi {
namespace {

struct Sighting {
    Extent image;
    Extent window;
    Rect rect;
};

bool close_to(int32_t a, int32_t b) { return std::abs(int64_t{a} - b) <= tolerance_px; }

bool same_size(const Rect& a, const Rect& b) { return close_to(a.width, b.width) && close_to(a.height, b.height); }

int32_t start_on_axis(Gravity gravity, double spare) {
    return static_cast<int32_t>(std::lround(gravity == Gravity::max        ? spare
                                            : gravity == Gravity::centered ? spare / 2
                                                                           : 0));
}

struct Anchor {
    Gravity gravity = Gravity::none;
    int32_t offset = 0;
};

// The gravity, and the shift if none fits without one, that puts every sighting where it is on one axis.
std::optional<Anchor> find_anchor(ObservedScaling fit, Gravity asked, const std::vector<Sighting>& sightings,
                                  int32_t Rect::*start) {
    const auto miss = [&](Gravity gravity, const Sighting& sighting) {
        return sighting.rect.*start - place_image(fit, gravity, gravity, sighting.image, sighting.window).*start;
    };
    const auto explains = [&](Anchor anchor) {
        return std::ranges::all_of(
            sightings, [&](const Sighting& it) { return close_to(miss(anchor.gravity, it), anchor.offset); });
    };
    const bool has_room = std::ranges::any_of(
        sightings, [&](const Sighting& it) { return miss(Gravity::min, it) != miss(Gravity::max, it); });
    for (const bool shifted : {false, true}) {
        for (const Gravity gravity : {asked, Gravity::min, Gravity::centered, Gravity::max}) {
            const Anchor anchor{gravity, shifted ? miss(gravity, sightings.front()) : 0};
            if (gravity != Gravity::none && explains(anchor))
                return Anchor{has_room ? gravity : Gravity::none, anchor.offset};
        }
    }
    return std::nullopt;
}

}  // namespace

ObservedScaling fit_of(Scaling scaling) {
    if (scaling == Scaling::stretch) return ObservedScaling::stretch;
    return scaling == Scaling::aspect_ratio_stretch ? ObservedScaling::aspect_ratio_stretch
                                                    : ObservedScaling::one_to_one;
}

Rect place_image(ObservedScaling fit, Gravity x, Gravity y, Extent image, Extent window) {
    double across = static_cast<double>(window.width) / image.width;
    double down = static_cast<double>(window.height) / image.height;
    if (fit == ObservedScaling::aspect_ratio_stretch) across = down = std::min(across, down);
    if (fit == ObservedScaling::aspect_ratio_fill) across = down = std::max(across, down);
    if (fit == ObservedScaling::one_to_one) across = down = 1;
    const double width = image.width * across;
    const double height = image.height * down;
    return {start_on_axis(x, window.width - width), start_on_axis(y, window.height - height),
            static_cast<int32_t>(std::lround(width)), static_cast<int32_t>(std::lround(height))};
}

bool frame_matches(const Combination& asked, const Frame& frame) {
    if (!frame.seen || !frame.intact) return false;
    const Rect expected =
        place_image(fit_of(asked.scaling), asked.gravity_x, asked.gravity_y, frame.image, frame.window);
    const bool placed = close_to(frame.seen->x, expected.x) && close_to(frame.seen->y, expected.y);
    return same_size(*frame.seen, expected) && (placed || asked.gravity_x == Gravity::none);
}

std::optional<ObservedPlacement> classify(const Combination& asked, const std::vector<Frame>& frames) {
    std::vector<Sighting> sightings;
    for (const Frame& frame : frames) {
        if (!frame.seen) continue;
        if (!frame.intact) return ObservedPlacement{};
        sightings.push_back({frame.image, frame.window, *frame.seen});
    }
    if (sightings.empty()) return std::nullopt;
    for (const ObservedScaling fit : {fit_of(asked.scaling), ObservedScaling::one_to_one, ObservedScaling::stretch,
                                      ObservedScaling::aspect_ratio_stretch, ObservedScaling::aspect_ratio_fill}) {
        const bool sized = std::ranges::all_of(sightings, [&](const Sighting& it) {
            return same_size(it.rect, place_image(fit, Gravity::min, Gravity::min, it.image, it.window));
        });
        if (!sized) continue;
        const std::optional<Anchor> x = find_anchor(fit, asked.gravity_x, sightings, &Rect::x);
        const std::optional<Anchor> y = find_anchor(fit, asked.gravity_y, sightings, &Rect::y);
        if (!x || !y) return asked.gravity_x == Gravity::none ? ObservedPlacement{fit} : ObservedPlacement{};
        const Offset offset{x->offset, y->offset};
        return ObservedPlacement{fit, x->gravity, y->gravity,
                                 offset == Offset{} ? std::nullopt : std::optional(offset)};
    }
    return ObservedPlacement{};
}

}  // namespace vksi

#include "spec/swapchain_plan.hpp"

#include "report/lookup.hpp"

namespace vksi {
namespace {

Attempt planned(const Combination& combination, CaseKind variant, const Reason& reason) {
    return {.combination = combination, .variant = variant, .reason = reason};
}

// The modes that a swapchain of this one may be created for, and what all of them offer.
struct ModeList {
    std::vector<PresentMode> modes{};  // empty if no valid list exists
    ScalingSupport common{};
    uint32_t min_image_count = 0;
};

// The list may hold only reported (07762), compatible (07763) modes, and must hold this one (07764).
// A shared mode needs another image count and usage than the rest, so the two kinds are never mixed.
ModeList compatible_list(const Mode& mode, const std::vector<Mode>& usable) {
    ModeList list{.common = mode.scaling};
    for (const PresentMode name : mode.compatible_modes.value_or(std::vector<PresentMode>{})) {
        const Mode* const other = find_by(usable, &Mode::mode, name);
        if (!other || other->scaling.status != mode.scaling.status || is_shared(name) != is_shared(mode.mode)) {
            continue;
        }
        add_once(list.modes, name);
        list.common.methods.bits &= other->scaling.methods.bits;
        list.common.gravity_x.bits &= other->scaling.gravity_x.bits;
        list.common.gravity_y.bits &= other->scaling.gravity_y.bits;
        list.min_image_count = std::max(list.min_image_count, other->min_image_count.value_or(0));
    }
    return contains(list.modes, mode.mode) ? list : ModeList{};
}

}  // namespace

std::vector<Combination> legal_combinations(const ScalingSupport& support) {
    if (support.status != ScalingStatus::reported) return {Combination{}};
    constexpr Gravity gravities[] = {Gravity::min, Gravity::centered, Gravity::max};
    std::vector<Combination> legal;
    for (const Scaling scaling :
         {Scaling::none, Scaling::one_to_one, Scaling::aspect_ratio_stretch, Scaling::stretch}) {
        if (scaling != Scaling::none && !support.methods.has(scaling)) continue;
        legal.push_back({scaling});
        for (const Gravity x : gravities) {
            for (const Gravity y : gravities) {
                if (support.gravity_x.has(x) && support.gravity_y.has(y)) legal.push_back({scaling, x, y});
            }
        }
    }
    return legal;
}

void plan_attempts(Mode& mode, bool may_scale, const Reason& reason) {
    if (may_scale) mode.control = planned({}, CaseKind::plain, reason);
    for (const Combination& combination : legal_combinations(may_scale ? mode.scaling : ScalingSupport{})) {
        mode.attempts.push_back(planned(combination, CaseKind::matrix, reason));
    }
}

void plan_thorough_attempts(Mode& mode, const std::vector<Mode>& usable, const Reason& reason) {
    if (!mode.control || mode.scaling.status != ScalingStatus::reported) return;
    if (const ModeList list = compatible_list(mode, usable); !list.modes.empty()) {
        for (const Combination& combination : legal_combinations(list.common)) {
            mode.thorough.push_back(planned(combination, CaseKind::mode_list, reason));
            mode.thorough.back().mode_list = list.modes;
        }
    }
    for (const Combination& combination : legal_combinations(mode.scaling)) {
        if (combination.scaling == Scaling::none || combination.gravity_x != Gravity::none) continue;
        mode.thorough.push_back(planned(combination, CaseKind::smallest, reason));
        mode.thorough.push_back(planned(combination, CaseKind::largest, reason));
    }
}

std::vector<ListedValue> listed_values(const Surface& surface) {
    std::vector<ListedValue> values;
    for (const SurfaceFormat& it : surface.formats.value_or(std::vector<SurfaceFormat>{})) {
        const ListedValue value{from_text<ImageFormat>(it.format), from_text<ColorSpace>(it.color_space)};
        if (value.format && value.color_space) add_once(values, value);
    }
    const Capabilities capabilities = surface.capabilities.value_or(Capabilities{});
    for (const CompositeAlpha it : capabilities.supported_composite_alpha.list())
        values.push_back({.composite_alpha = it});
    for (const Transform it : capabilities.supported_transforms.list()) values.push_back({.transform = it});
    return values;
}

void plan_scenarios(Mode& mode, const std::vector<Mode>& usable, const Reason& reason) {
    const bool has_maintenance1 = mode.control.has_value();
    const ModeList list = compatible_list(mode, usable);
    for (const Combination& combination : legal_combinations(has_maintenance1 ? mode.scaling : ScalingSupport{})) {
        if (combination.gravity_x != Gravity::none) continue;
        for (const Scenario& scenario : scenarios) {
            if (scenario.needs != Scenario::nothing && !has_maintenance1) continue;
            if (scenario.needs == Scenario::separate_images && is_shared(mode.mode)) continue;
            Attempt attempt = planned(combination, scenario.name, reason);
            if (scenario.needs == Scenario::other_modes && !mode.compatible_modes) {
                attempt.reason = {ReasonCode::no_answer, "the driver did not say which modes are compatible"};
            } else if (scenario.needs == Scenario::other_modes) {
                if (list.modes.size() < 2 || !contains(legal_combinations(list.common), combination)) continue;
                attempt.mode_list = list.modes;
                attempt.requested_images = list.min_image_count;
            }
            mode.lifecycle.push_back(attempt);
        }
    }
}

}  // namespace vksi

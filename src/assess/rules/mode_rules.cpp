// Rules on what a driver reports for one present mode.

#include "assess/rules/rule_context.hpp"

namespace vksi {
namespace {

void shared_image_count(const RuleContext& context) {
    const Mode& mode = *context.mode;
    if (!is_shared(mode.mode) || !mode.min_image_count || !mode.max_image_count) return;
    if (*mode.min_image_count == 1 && *mode.max_image_count == 1) return;
    context.flag("the image counts of a shared present mode are not both 1",
                 cat("minImageCount ", *mode.min_image_count, ", maxImageCount ", *mode.max_image_count), "1 and 1");
}

// The scaled extents mean nothing without a method, and may be undetermined.
void scaled_extent_range(const RuleContext& context) {
    const Mode& mode = *context.mode;
    const ScalingSupport& scaling = mode.scaling;
    if (scaling.status != ScalingStatus::reported || scaling.methods.bits == 0) return;
    if (!scaling.min_extent || !scaling.max_extent) return;
    std::optional<Extent> least = mode.min_image_extent;
    std::optional<Extent> most = mode.max_image_extent;
    if (context.surface->capabilities && !context.surface->unsteady) {
        least = least.value_or(context.surface->capabilities->min_image_extent);
        most = most.value_or(context.surface->capabilities->max_image_extent);
    }
    // A minimised window allows no image, so there is no range to enclose.
    if (!least || !most || !fits_within({1, 1}, *most)) return;
    const bool low_enough = scaling.min_extent == undetermined_extent || fits_within(*scaling.min_extent, *least);
    const bool high_enough = fits_within(*most, *scaling.max_extent);
    if (low_enough && high_enough) return;

    std::vector<std::string> members;
    if (!low_enough) members.emplace_back("minScaledImageExtent");
    if (!high_enough) members.emplace_back("maxScaledImageExtent");
    const std::string seen = cat(*scaling.min_extent, " to ", *scaling.max_extent);
    const std::string expected = cat("at least ", *least, " to ", *most);
    if (low_enough) {
        context.with_detail(members)
            .grouped_by(cat("max ", *scaling.max_extent, " ", *most))
            .flag(cat("maxScaledImageExtent ", *scaling.max_extent, " is below maxImageExtent ", *most), seen,
                  expected);
    } else {
        context.with_detail(members)
            .grouped_by(cat("min ", *scaling.min_extent, " ", *least))
            .flag(cat("minScaledImageExtent ", *scaling.min_extent, " is above minImageExtent ", *least), seen,
                  expected);
    }
}

void compatible_scaling_differs(const RuleContext& context) {
    const Mode& mode = *context.mode;
    if (mode.scaling.status != ScalingStatus::reported || !mode.compatible_modes) return;
    std::vector<QueriedValue> own = queried_values(mode.scaling);
    // Extents count only beside a method, and only if the window held still between the two queries.
    const bool extents_count = mode.scaling.methods.bits != 0 && !context.surface->unsteady;
    std::erase_if(own, [&](const QueriedValue& member) {
        return !was_read_whole(*context.surface, member.name) ||
               (!extents_count && std::holds_alternative<Extent>(member.value));
    });
    std::vector<std::string> members;
    std::string seen, expected;
    for (const Mode& other : context.surface->present_modes) {
        if (other.scaling.status != ScalingStatus::reported || !contains(*mode.compatible_modes, other.mode)) continue;
        for (const auto& [ours, theirs] : differing(own, queried_values(other.scaling))) {
            if (members.empty()) {
                seen = cat(other.mode, " has ", theirs);
                expected = cat(ours, ", as ", mode.mode, " has");
            }
            members.push_back(ours.name);
        }
    }
    if (members.empty()) return;
    context.about(members.front())
        .with_detail(members)
        .grouped_by(members.front())
        .flag("compatible modes differ in " + members.front(), seen, expected);
}

void compatible_list_omits_mode(const RuleContext& context) {
    const Mode& mode = *context.mode;
    if (!was_read_whole(*context.surface, "pPresentModes")) return;
    if (mode.compatible_modes && !contains(*mode.compatible_modes, mode.mode)) {
        context.with_detail({"short_array", "whole_list"})
            .flag("a mode is missing from its own list of compatible modes", as_set(*mode.compatible_modes),
                  cat(mode.mode, " among them"));
    } else if (mode.compatible_short_array && mode.compatible_short_array->first != mode.mode) {
        const std::optional<PresentMode> first = mode.compatible_short_array->first;
        context.about("short array")
            .with_detail({"short_array"})
            .flag("with room for one compatible mode, the driver does not give the queried one",
                  first ? cat(*first) : "none", cat(mode.mode));
    }
}

void compatible_list_count(const RuleContext& context) {
    if (contains(context.mode->not_written, compatibility_struct)) return;
    for (const auto& answer : {context.mode->compatible_short_array, context.mode->compatible_roomy_array}) {
        if (!answer || (answer->count == answer->written && answer->written <= answer->capacity)) continue;
        const std::string seen =
            cat("count ", answer->count, ", ", answer->written, " written into room for ", answer->capacity);
        const std::string expected = "a count of the entries written, within the room";
        if (answer->written > answer->capacity) {
            context.about("overrun")
                .with_detail({"count", "overrun"})
                .flag("the list of compatible modes overruns its array", seen, expected);
        } else {
            context.with_detail({"count"}).flag("presentModeCount is not the number of modes written", seen, expected);
        }
        return;
    }
}

void compatible_mode_unlisted(const RuleContext& context) {
    const auto& listed = context.surface->listed_modes;
    if (!listed || !context.mode->compatible_modes || !was_read_whole(*context.surface, "Present Modes")) return;
    const auto strangers =
        filtered(*context.mode->compatible_modes, [&](PresentMode mode) { return !contains(*listed, mode); });
    if (strangers.empty()) return;
    context.with_detail(texts_of(strangers))
        .with_remark("")
        .flag(cat("the compatible modes hold ", join(strangers), ", which the surface does not list"), join(strangers),
              cat("some of ", as_set(*listed)));
}

}  // namespace

std::vector<Rule> mode_rules() {
    using enum Severity;
    constexpr std::string_view scaling = "VkSurfacePresentScalingCapabilitiesKHR";
    return {
        {"shared-image-count", error, on_mode | in_dump, "VkSurfacePresentModeKHR", shared_image_count,
         "A shared swapchain has one image, so a program that follows these counts makes an invalid one."},
        {"scaled-extent-range", error, on_mode | in_dump, scaling, scaled_extent_range,
         "A size that is valid without scaling becomes invalid once a program asks for it."},
        {"compatible-scaling-differs", error, on_mode | in_dump | compares_modes | needs_mode_list, scaling,
         compatible_scaling_differs,
         "Scaling that is valid in one mode may be invalid after a program switches to the other."},
        {"compatible-list-omits-mode", error, on_mode | in_dump | needs_mode_list, compatibility_struct,
         compatible_list_omits_mode, "A program that passes this list on to its swapchain makes an invalid one."},
        {"compatible-list-count", error, on_mode | needs_mode_list, compatibility_struct, compatible_list_count,
         "A program reads modes that were never written, misses some, or has memory overwritten."},
        {"compatible-mode-unlisted", warning, on_mode | in_dump | needs_mode_list, compatibility_struct,
         compatible_mode_unlisted, "A program that passes this list on to its swapchain makes an invalid one."},
    };
}

}  // namespace vksi

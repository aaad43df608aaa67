// What differs between two values, and the words for each side. compare.cpp decides whether that is better or worse.

#include "analysis/compare.hpp"

#include "base/vulkan.hpp"

namespace vksi {
namespace {

using Values = std::vector<QueriedValue>;
using Names = QueriedValue::Names;

QueriedValue::Value queried_support(const std::optional<Support>& it) {
    if (!it) return {};
    return Names{it->usable() ? "supported" : it->extension ? "listed, feature off" : "absent"};
}

bool looked_for(const Device& device, std::string_view name) {
    using namespace extension;
    const size_t size = set_sizes[std::clamp(device.extension_set.value_or(1), 1U, current_set) - 1];
    return contains(device.extensions, name) || !contains(std::span(of_presenting).subspan(size), name);
}

Values values_of(const Device& device, const Device& other, bool with_queues) {
    Values values{{"swapchain_maintenance1", queried_support(device.swapchain_maintenance1)},
                  {"fifo_latest_ready", queried_support(device.fifo_latest_ready)}};
    const Names extensions = filtered(device.extensions, [&](const std::string& it) { return looked_for(other, it); });
    if (!device.extensions.empty()) values.push_back({"extensions", queried(extensions)});
    if (with_queues) values.push_back({"queue families", queried(device.queue_family_count)});
    return values;
}

bool lacks_color_spaces(const Surface& surface) {
    return surface.formats && find_by(*surface.formats, &SurfaceFormat::color_space, color_space_not_given);
}

Values values_of(const Surface& surface, const Surface& other, bool with_queues) {
    Values values = surface.capabilities ? queried_values(*surface.capabilities) : Values{};
    // A query that agrees with the first has nothing of its own to tell.
    for (const Capabilities& query : surface.other_capabilities) {
        for (const auto& [own, first] : differing(queried_values(query), Values(values)))
            values.push_back({cat(own.name, " by ", upper(to_text(query.query))), own.value});
    }
    if (surface.formats) {
        Names names;
        const bool bare = lacks_color_spaces(surface) || lacks_color_spaces(other);
        for (const SurfaceFormat& it : *surface.formats) names.push_back(bare ? it.format : to_text(it));
        values.push_back({"formats", queried(names)});
    }
    if (queried(surface.formats_2khr) != queried(surface.formats))
        values.push_back({"formats by 2KHR", queried(surface.formats_2khr)});
    if (queried(surface.listed_modes_2ext) != queried(surface.listed_modes))
        values.push_back({"present modes by 2EXT", queried(surface.listed_modes_2ext)});
    for (const ExtensionFlag& it : surface.abilities) values.push_back({it.name, Names{it.value ? "true" : "false"}});
    if (with_queues) values.push_back({"presenting queue families", queried(surface.present_queue_families)});
    return values;
}

Values values_of(const Mode& mode) {
    Values values = queried_values(mode);
    values.push_back({"compatible modes", queried(mode.compatible_modes)});
    if (mode.scaling.status == ScalingStatus::reported) append(values, queried_values(mode.scaling));
    return values;
}

// An extent that follows the window says nothing about the driver.
bool is_the_windows(const QueriedValue& it, const Surface* surface) {
    if (!surface || !surface->capabilities || !facts_of(surface->kind).is_window) return false;
    const Extent current = surface->capabilities->current_extent;
    const Extent window = surface->unsteady ? current : surface->window.value_or(current);
    return window != undetermined_extent && it.value == queried(window);
}

Change list_change(std::string subject, const Names& before, const Names& after) {
    Change change{.subject = std::move(subject),
                  .before = to_text(QueriedValue{"", before}),
                  .after = to_text(QueriedValue{"", after})};
    std::ranges::copy_if(after, std::back_inserter(change.added),
                         [&](const std::string& it) { return !contains(before, it); });
    std::ranges::copy_if(before, std::back_inserter(change.removed),
                         [&](const std::string& it) { return !contains(after, it); });
    return change;
}

bool shows_placement(const Picture& it) {
    return it.verdict == PictureVerdict::mismatch || it.verdict == PictureVerdict::observed;
}

}  // namespace

std::vector<Change> capability_changes(const Located& before, const Located& after, bool with_queues) {
    const auto values = [&](const Located& it, const Located& other) {
        return it.mode      ? values_of(*it.mode)
               : it.surface ? values_of(*it.surface, *other.surface, with_queues)
                            : values_of(*it.device, *other.device, with_queues);
    };
    std::vector<Change> changes;
    for (const auto& [old, now] : differing(values(before, after), values(after, before))) {
        const bool was_the_windows = is_the_windows(old, before.surface),
                   follows_window = is_the_windows(now, after.surface);
        if (was_the_windows && follows_window) continue;
        if (std::holds_alternative<Names>(old.value) && std::holds_alternative<Names>(now.value)) {
            changes.push_back(list_change(old.name, std::get<Names>(old.value), std::get<Names>(now.value)));
        } else {
            changes.push_back({.subject = old.name,
                               .before = was_the_windows ? "the window's size" : to_text(old),
                               .after = follows_window ? "the window's size" : to_text(now)});
        }
    }
    return changes;
}

std::string state_of(const Attempt& attempt) {
    if (attempt.outcome == Outcome::rejected && attempt.result) return cat("rejected (", *attempt.result, ")");
    if (attempt.outcome == Outcome::skipped && attempt.reason) return cat("skipped (", attempt.reason.text, ")");
    if (attempt.symptom)
        return cat("failed (", *attempt.symptom, attempt.result ? cat(", ", *attempt.result) : "", ")");
    return to_text(attempt.outcome);
}

bool looks_alike(const Picture& a, const Picture& b) {
    return a.verdict == b.verdict && (!shows_placement(a) || a.seen == b.seen) &&
           (a.verdict != PictureVerdict::observed || a.after_resize == b.after_resize);
}

std::string state_of(const Picture& picture) {
    const bool add_result = picture.verdict == PictureVerdict::observed && picture.after_resize;
    const std::string seen = cat(" (", picture.seen ? to_text(*picture.seen) : "nothing",
                                 add_result ? cat("; ", *picture.after_resize) : "", ")");
    return cat(picture.simulated ? "simulated " : "", picture.verdict, shows_placement(picture) ? seen : "");
}

std::string state_of(const Finding& finding) {
    const bool has_values = finding.degree > 0 || !finding.symptoms.empty();
    return cat(finding.message, has_values ? cat(" (", finding.seen, ")") : "",
               finding.intermittent ? ", intermittent" : "",
               finding.origin == Origin::layer ? ", caused by a layer" : "");
}

std::string describe_scaling(const Device& device, const Mode& mode) {
    const ScalingSupport& it = mode.scaling;
    if (it.status != ScalingStatus::reported) return to_text(scaling_status(device, mode));
    const bool gravity = it.gravity_x.bits != 0 || it.gravity_y.bits != 0;
    return cat("reported (", it.methods, gravity ? cat("; gravity X ", it.gravity_x, "; gravity Y ", it.gravity_y) : "",
               ")");
}

}  // namespace vksi

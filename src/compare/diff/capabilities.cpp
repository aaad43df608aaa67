#include "compare/diff/capabilities.hpp"

#include "base/vulkan/vulkan.hpp"
#include "phrases/phrases.hpp"

namespace vksi {
namespace {

using Values = std::vector<QueriedValue>;
using Names = QueriedValue::Names;

QueriedValue::Value queried_support(const std::optional<Support>& support) {
    if (!support) return {};
    if (support->usable()) return Names{"supported"};
    return Names{support->extension ? "listed, feature off" : "absent"};
}

// Whether the run behind this GPU would have listed the extension if the driver had it.
bool looked_for(const Device& device, std::string_view name) {
    using namespace extension;
    const size_t known = set_sizes[std::clamp(device.extension_set.value_or(1), 1U, current_set) - 1];
    const auto added_since = std::span(of_presenting).subspan(known);
    return contains(device.extensions, name) || !contains(added_since, name);
}

Values values_of(const Device& device, const Device& other, bool with_queues) {
    Values values{{"swapchain_maintenance1", queried_support(device.swapchain_maintenance1)},
                  {"fifo_latest_ready", queried_support(device.fifo_latest_ready)}};
    if (!device.extensions.empty()) {
        const auto is_comparable = [&](const std::string& name) { return looked_for(other, name); };
        values.push_back({"extensions", queried(filtered(device.extensions, is_comparable))});
    }
    if (with_queues) values.push_back({"queue families", queried(device.queue_family_count)});
    return values;
}

bool lacks_color_spaces(const Surface& surface) {
    return surface.formats && find_by(*surface.formats, &SurfaceFormat::color_space, color_space_not_given);
}

Values capabilities_of(const Surface& surface) {
    if (!surface.capabilities) return {};
    const Values of_first_query = queried_values(*surface.capabilities);
    Values values = of_first_query;
    // A query that agrees with the first has nothing of its own to tell.
    for (const Capabilities& answer : surface.other_capabilities) {
        for (const auto& [own, first] : differing(queried_values(answer), of_first_query)) {
            values.push_back({cat(own.name, " by ", upper(to_text(answer.query))), own.value});
        }
    }
    return values;
}

Values values_of(const Surface& surface, const Surface& other, bool with_queues) {
    Values values = capabilities_of(surface);
    if (surface.formats) {
        const bool has_color_spaces = !lacks_color_spaces(surface) && !lacks_color_spaces(other);
        const Names names =
            has_color_spaces ? texts_of(*surface.formats) : mapped(*surface.formats, &SurfaceFormat::format);
        values.push_back({"formats", queried(names)});
    }
    if (queried(surface.formats_2khr) != queried(surface.formats)) {
        values.push_back({"formats by 2KHR", queried(surface.formats_2khr)});
    }
    if (queried(surface.listed_modes_2ext) != queried(surface.listed_modes)) {
        values.push_back({"present modes by 2EXT", queried(surface.listed_modes_2ext)});
    }
    for (const ExtensionFlag& flag : surface.abilities) {
        values.push_back({flag.name, Names{flag.value ? "true" : "false"}});
    }
    for (const ExtensionMask& mask : surface.extension_masks) values.push_back({mask.name, queried(mask.bits)});
    if (with_queues) values.push_back({"presenting queue families", queried(surface.present_queue_families)});
    return values;
}

Values values_of(const Mode& mode) {
    Values values = queried_values(mode);
    values.push_back({"compatible modes", queried(mode.compatible_modes)});
    if (mode.scaling.status == ScalingStatus::reported) append(values, queried_values(mode.scaling));
    return values;
}

// The values of the innermost part, as far as they can be compared with those of `other`.
Values values_of(const Located& part, const Located& other, bool with_queues) {
    if (part.mode) return values_of(*part.mode);
    if (part.surface) return values_of(*part.surface, *other.surface, with_queues);
    return values_of(*part.device, *other.device, with_queues);
}

bool is_window_size(const QueriedValue& queried_value, const Surface* surface) {
    if (!surface || !surface->capabilities || !facts_of(surface->kind).is_window) return false;
    Extent window = surface->capabilities->current_extent;
    if (surface->window && !surface->unsteady) window = *surface->window;
    return window != undetermined_extent && queried_value.value == queried(window);
}

}  // namespace

std::vector<ValueChange> capability_changes(const Located& before, const Located& after, bool with_queues) {
    const Values old_values = values_of(before, after, with_queues);
    const Values new_values = values_of(after, before, with_queues);
    std::vector<ValueChange> changes;
    for (const auto& [old, now] : differing(old_values, new_values)) {
        const ValueChange change{old, now, is_window_size(old, before.surface), is_window_size(now, after.surface)};
        if (!change.was_window_size || !change.is_window_size) changes.push_back(change);
    }
    return changes;
}

}  // namespace vksi

#include "probe/queries/mode_queries.hpp"

#include "probe/queries/querying.hpp"
#include "probe/queries/sentinel.hpp"
#include "report/lookup.hpp"

namespace vksi {
namespace {

struct ModeAnswer {
    VkSurfaceCapabilitiesKHR capabilities;
    VkSurfacePresentScalingCapabilitiesEXT scaling;
    uint32_t compatible_count;
};

// `compatible` has room for `capacity` modes. If it is null, the driver only counts them.
ModeAnswer ask(const WindowSurface& target, Surface& surface, PresentMode mode, uint32_t capacity,
               VkPresentModeKHR* compatible) {
    VkSurfacePresentModeEXT which{VK_STRUCTURE_TYPE_SURFACE_PRESENT_MODE_EXT, nullptr, to_vk(mode)};
    const VkPhysicalDeviceSurfaceInfo2KHR info{VK_STRUCTURE_TYPE_PHYSICAL_DEVICE_SURFACE_INFO_2_KHR, &which,
                                               target.surface};
    auto output = filled_with_sentinel<VkSurfaceCapabilities2KHR>(VK_STRUCTURE_TYPE_SURFACE_CAPABILITIES_2_KHR);
    auto scaling = filled_with_sentinel<VkSurfacePresentScalingCapabilitiesEXT>(
        VK_STRUCTURE_TYPE_SURFACE_PRESENT_SCALING_CAPABILITIES_EXT);
    VkSurfacePresentModeCompatibilityEXT list{VK_STRUCTURE_TYPE_SURFACE_PRESENT_MODE_COMPATIBILITY_EXT, nullptr,
                                              capacity, compatible};
    chain(output, list);
    chain(output, scaling);
    query_capabilities2(target, surface, info, output);
    return {output.surfaceCapabilities, scaling, list.presentModeCount};
}

ScalingSupport read_scaling(const VkSurfacePresentScalingCapabilitiesEXT& answer) {
    ScalingSupport support{.status = ScalingStatus::reported};
    const bool has_masks = read_members(answer, support, sentinel);
    // Without a method the extents have no meaning, so a driver may leave them out.
    const bool has_extents = support.methods.bits == 0 || (support.min_extent && support.max_extent);
    if (has_masks && has_extents) return support;
    return {ScalingStatus::not_written,
            {ReasonCode::no_answer, "the driver has the extension but left the struct unwritten"}};
}

void read_answer(const ModeAnswer& answer, Mode& mode) {
    read_members(answer.capabilities, mode, sentinel);
    mode.scaling = read_scaling(answer.scaling);
}

// Returns the compatible modes, and notes in `behaviour` what the driver did with an array of this capacity.
std::vector<PresentMode> ask_compatible(const WindowSurface& target, Surface& surface, PresentMode mode,
                                        uint32_t capacity, std::optional<ArrayAnswer>& behaviour) {
    GuardedArray<VkPresentModeKHR> array(capacity);
    const uint32_t count = ask(target, surface, mode, capacity, array.items.data()).compatible_count;
    ArrayAnswer answer = array.answer(count, VK_SUCCESS);
    std::vector<PresentMode> modes;
    for (uint32_t i = 0; i < std::min({answer.count, answer.written, capacity}); ++i) {
        modes.push_back(static_cast<PresentMode>(raw_value(array.items[i])));
    }
    if (!modes.empty()) answer.first = modes.front();
    behaviour = answer;
    return modes;
}

std::optional<ScalingSupport> reason_not_to_ask(const Gpu& gpu, PresentMode mode) {
    // The instance may owe its extension to another driver, and the loader may then invent an answer for this one.
    if (!gpu.description.swapchain_maintenance1.value_or(Support{}).extension) {
        return ScalingSupport{ScalingStatus::no_extension, no_extension_reason};
    }
    if (!gpu.instance.has_maintenance1()) {
        return ScalingSupport{
            ScalingStatus::not_queried,
            {ReasonCode::unsupported, "the loader offers no surface_maintenance1; it may be older than the driver"}};
    }
    if (const Reason why = gpu.why_not_query(mode)) return ScalingSupport{ScalingStatus::not_queried, why};
    return std::nullopt;
}

}  // namespace

Mode query_mode(WindowSurface& target, Surface& surface, PresentMode present_mode) {
    ProbeContext& context = target.gpu.context;
    const ScopedPlace within(context, {context.place().device, {surface.kind, present_mode}});
    Mode mode{.mode = present_mode};
    if (const std::optional<ScalingSupport> unasked = reason_not_to_ask(target.gpu, present_mode)) {
        mode.scaling = *unasked;
        return mode;
    }
    uint32_t count = sentinel;
    const Reason problem = try_query(target, [&] {
        const ModeAnswer answer = ask(target, surface, present_mode, sentinel, nullptr);
        read_answer(answer, mode);
        count = answer.compatible_count;
    });
    if (problem) {
        const bool was_asked = problem.code != ReasonCode::too_many_timeouts;
        mode.scaling = {was_asked ? ScalingStatus::failed : ScalingStatus::not_queried, problem};
        return mode;
    }
    if (mode.scaling.status == ScalingStatus::not_written)
        mode.not_written.emplace_back("VkSurfacePresentScalingCapabilitiesKHR");
    if (count == sentinel) {
        mode.not_written.emplace_back(compatibility_struct);
        return mode;
    }
    if (count > 1) {
        const ScopedPlace short_array(context, Phase::short_array);
        try_query(target, [&] { ask_compatible(target, surface, present_mode, 1, mode.compatible_short_array); });
    }
    // This comes last, since layers remember the last list that they saw. The spare room shows whether the count is
    // updated.
    try_query(target, [&] {
        mode.compatible_modes =
            ask_compatible(target, surface, present_mode, std::min(count, 64U) + 2, mode.compatible_roomy_array);
    });
    if (count > 0 && mode.compatible_roomy_array && mode.compatible_roomy_array->written == 0)
        note_unwritten_mode_list(mode, count);
    return mode;
}

void refresh_mode(WindowSurface& target, Mode& mode) {
    Surface unreported;
    const auto capacity = static_cast<uint32_t>(mode.compatible_modes.value_or(std::vector<PresentMode>{}).size());
    GuardedArray<VkPresentModeKHR> array(capacity);
    read_answer(ask(target, unreported, mode.mode, capacity, capacity > 0 ? array.items.data() : nullptr), mode);
}

}  // namespace vksi

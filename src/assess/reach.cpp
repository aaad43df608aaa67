#include "assess/reach.hpp"

#include "assess/rules/rules.hpp"
#include "spec/selection.hpp"

namespace vksi {
namespace {

// Whether the case was begun, even if a finding of the desktop then left it unchecked.
bool was_begun(const CaseResult& result) {
    if (result.name.variant == CaseKind::picture) return result.picture.has_value();
    return result.ending && result.ending->outcome != Outcome::skipped;
}

// Whether any case in `scope` was begun. If a check is given, only its cases count.
bool began_any(const Assessment& assessment, const Device& device, const CaseId& scope, std::optional<Check> check) {
    return std::ranges::any_of(assessment.cases_in(device.index, scope), [&](const CaseResult* result) {
        return was_begun(*result) && (!check || check_of(result->name.variant) == check);
    });
}

bool can_show(const Report& report, const Fault& fault) {
    if (has_trait(fault, on_validation) && !report.validation) return false;
    if (report.source != Source::vulkaninfo) return true;
    // Of the structs that a driver may leave unwritten, a dump shows only this one.
    return has_trait(fault, in_dump) || fault.topic == compatibility_struct;
}

bool asked_for_feature(const Device& device, const Fault& fault) {
    const std::optional<Support>& support =
        fault.topic == "swapchain_maintenance1" ? device.swapchain_maintenance1 : device.fifo_latest_ready;
    return support && (support->feature || !support->extension);
}

bool made_queries(const Located& here, const Fault& fault) {
    const Surface* const surface = here.surface;
    if (!surface || surface->status != SurfaceStatus::probed) return false;
    const bool has_every_mode =
        !surface->listed_modes || surface->present_modes.size() >= surface->listed_modes->size();
    if (has_trait(fault, compares_modes) && !has_every_mode) return false;
    if (fault.name.mode) {
        if (!here.mode) return false;
        const ScalingStatus status = here.mode->scaling.status;
        return status != ScalingStatus::not_queried && status != ScalingStatus::failed;
    }
    if (fault.call != VulkanCall::vkGetPhysicalDeviceSurfaceCapabilities2EXT) return true;
    // Only that query gives the counters.
    return surface->capabilities && surface->capabilities->supported_surface_counters;
}

}  // namespace

bool is_on_the_way_to_a_swapchain(const CallId& call) {
    return call == VulkanCall::vkCreateDevice || call == VulkanCall::vkDestroyDevice ||
           call == VulkanCall::vkGetPhysicalDeviceImageFormatProperties;
}

bool reached(const Assessment& assessment, const Device* device, const Fault& fault) {
    const Report& report = assessment.report();
    if (!can_show(report, fault)) return false;
    if (!fault.device) {
        if (report.devices.empty()) return false;
        if (!fault.name.kind) return true;
        return selects(report.run, fault.name) && assessment.summary().surfaces_probed > 0;
    }
    if (!device) return false;

    if (is_single_case(fault.name)) {
        const CaseResult* const result = assessment.result_of(device->index, case_at(fault));
        return result && was_begun(*result);
    }
    if (fault.phase == Phase::picture) return began_any(assessment, *device, fault.name, Check::picture);
    if (fault.phase == Phase::lifecycle) return began_any(assessment, *device, fault.name, Check::lifecycle);
    if (is_on_the_way_to_a_swapchain(fault.call)) return began_any(assessment, *device, fault.name, std::nullopt);
    if (has_trait(fault, on_device)) return asked_for_feature(*device, fault);
    return !fault.name.kind || made_queries(locate(device, fault.name), fault);
}

}  // namespace vksi

#include "layer/answers/surface_answers.hpp"

#include "layer/answers/request.hpp"
#include "layer/answers/surface_state.hpp"
#include "layer/dispatch/log.hpp"
#include "layer/dispatch/pnext_filter.hpp"
#include "layer/faults/faults.hpp"
#include "report/extension_members.hpp"
#include "report/lookup.hpp"

namespace vksi::layer {
namespace {

template <PFN_CreateAnySurface Functions::*create, SurfaceKind kind>
VkResult VKAPI_CALL create_surface(VkInstance instance, const void* info, const VkAllocationCallbacks* allocator,
                                   VkSurfaceKHR* surface) {
    if (const SurfaceMapping* const mapping = find_by(recording()->surfaces, &SurfaceMapping::real_kind, kind)) {
        const SurfaceKind recorded = mapping->recorded.kind;
        if (const std::optional<VulkanCall> call = facts_of(recorded).create_function)
            VKSI_RETURN_IF_FAULT(repeat_failure(*call, {recorded}));
    }
    VKSI_TRY((next_dispatch(instance).*create)(instance, info, allocator, surface));
    track_surface(instance, *surface, kind, info);
    return VK_SUCCESS;
}

void VKAPI_CALL destroy_surface(VkInstance instance, VkSurfaceKHR surface, const VkAllocationCallbacks* allocator) {
    if (const std::shared_ptr<SurfaceState> state = surface ? state_of(instance, surface) : nullptr) {
        repeat_failure(VulkanCall::vkDestroySurfaceKHR, {state->recorded.kind});
        const std::lock_guard lock(state->lock);
        if (state->user)
            refuse(VulkanCall::vkDestroySurfaceKHR,
                   {"its swapchain is still there", "VUID-vkDestroySurfaceKHR-surface-01266", true});
    }
    forget_surface(instance, surface);
    next_dispatch(instance).DestroySurfaceKHR(instance, surface, allocator);
}

// The recorded GPU's queue families are not reproduced. Scaling is a blit, so of the real ones only those that draw do.
VkResult VKAPI_CALL get_support(VkPhysicalDevice gpu, uint32_t family, VkSurfaceKHR handle, VkBool32* supported) {
    const std::shared_ptr<SurfaceState> surface = state_of(gpu, handle);
    VKSI_RETURN_IF_FAULT(surface->repeat_failure(VulkanCall::vkGetPhysicalDeviceSurfaceSupportKHR));
    const std::lock_guard lock(surface->lock);
    VKSI_TRY(next_dispatch(gpu).GetPhysicalDeviceSurfaceSupportKHR(gpu, family, handle, supported));
    uint32_t count = 0;
    next_dispatch(gpu).GetPhysicalDeviceQueueFamilyProperties(gpu, &count, nullptr);
    std::vector<VkQueueFamilyProperties> families(count);
    next_dispatch(gpu).GetPhysicalDeviceQueueFamilyProperties(gpu, &count, families.data());
    const bool draws = family < count && (families[family].queueFlags & VK_QUEUE_GRAPHICS_BIT) != 0;
    if (!draws || surface->recorded.status == SurfaceStatus::cannot_present) *supported = VK_FALSE;
    return VK_SUCCESS;
}

// Repeats a recorded mishandling of an array of this size.
template <class Item>
VkResult answer_as_recorded(const std::vector<Item>& items, const std::optional<ArrayAnswer>& answer, uint32_t* count,
                            Item* out) {
    if (!out || !answer || answer->capacity != *count) return answer_list(items, count, out);
    // Only our own probe leaves room behind its arrays. A program would overrun its own if it believed a larger count.
    constexpr size_t room_in_probe = 64;
    const bool overruns = std::max(answer->written, answer->count) > *count;
    if (overruns && !recording()->for_own_probe) return answer_list(items, count, out);
    std::copy_n(items.begin(), std::min<size_t>({answer->written, items.size(), *count + room_in_probe}), out);
    *count = answer->count;
    return static_cast<VkResult>(answer->result);
}

Phase phase_of(const void* array, uint32_t capacity, size_t length) {
    return array && capacity < length ? Phase::short_array : Phase::query;
}

// One query of a surface's capabilities.
class CapabilityQueryCall {
  public:
    CapabilityQueryCall(VkPhysicalDevice gpu, VkSurfaceKHR handle) : surface(state_of(gpu, handle)), gpu_(gpu) {
        surface->ask_about_real_modes(gpu);
    }

    VkResult ask(VulkanCall call, std::optional<PresentMode> mode = {}, Phase phase = Phase::query) {
        VKSI_RETURN_IF_FAULT(surface->repeat_failure(call, mode, phase));
        VKSI_TRY(logged(call, surface->look(gpu_, real_)));
        surface->events.note_query();
        effects_ = surface->events.effects();
        surface->tell(offered());
        return VK_SUCCESS;
    }
    RecordedCapabilities offered() const { return {surface->mapping, real_, effects_}; }
    bool was_written(std::string_view name) const { return !contains(surface->recorded.not_written, name); }

    std::shared_ptr<SurfaceState> surface;

  private:
    VkPhysicalDevice gpu_;
    VkSurfaceCapabilitiesKHR real_{};
    EventEffects effects_;
};

VkResult VKAPI_CALL get_capabilities(VkPhysicalDevice gpu, VkSurfaceKHR surface, VkSurfaceCapabilitiesKHR* out) {
    CapabilityQueryCall query(gpu, surface);
    VKSI_RETURN_IF_FAULT(query.ask(VulkanCall::vkGetPhysicalDeviceSurfaceCapabilitiesKHR));
    if (query.was_written("VkSurfaceCapabilitiesKHR")) *out = query.offered().capabilities();
    return VK_SUCCESS;
}

VkResult VKAPI_CALL get_capabilities_2ext(VkPhysicalDevice gpu, VkSurfaceKHR surface, VkSurfaceCapabilities2EXT* out) {
    CapabilityQueryCall query(gpu, surface);
    VKSI_RETURN_IF_FAULT(query.ask(VulkanCall::vkGetPhysicalDeviceSurfaceCapabilities2EXT));
    if (!query.was_written("VkSurfaceCapabilities2EXT")) return VK_SUCCESS;
    Capabilities answer = query.surface->recorded.capabilities.value_or(Capabilities{});
    read_members(query.offered().capabilities(CapabilityQuery::_2ext), answer);
    out->supportedSurfaceCounters = 0;
    write_members(answer, *out);
    return VK_SUCCESS;
}

void write_compatibility(const RecordedCapabilities& offered, VkPresentModeKHR which,
                         VkSurfacePresentModeCompatibilityEXT& out) {
    const Mode& mode = offered.recorded(which);
    const bool nothing_written = mode.scaling.status == ScalingStatus::not_written && !mode.compatible_modes;
    if (nothing_written || contains(mode.not_written, compatibility_struct)) {
        // Some drivers count the modes, and never write them.
        if (mode.compatible_roomy_array && !out.pPresentModes)
            out.presentModeCount = mode.compatible_roomy_array->count;
        if (mode.compatible_roomy_array)
            out.presentModeCount = std::min(out.presentModeCount, mode.compatible_roomy_array->count);
        return;
    }
    std::vector<VkPresentModeKHR> modes = offered.compatible_modes(which);
    if (out.pPresentModes && out.presentModeCount < modes.size()) {
        const std::optional<PresentMode> first = mode.compatible_short_array.value_or(ArrayAnswer{}).first;
        std::stable_partition(modes.begin(), modes.end(),
                              [&](VkPresentModeKHR listed) { return listed == (first ? to_vk(*first) : which); });
    }
    answer_as_recorded(modes, out.presentModeCount == 1 ? mode.compatible_short_array : mode.compatible_roomy_array,
                       &out.presentModeCount, out.pPresentModes);
}

void write_abilities(const Surface& surface, void* chain) {
    for (const FlagStruct& asked : flag_structs) {
        auto* const out = find_in_chain<ExtensionStruct>(chain, static_cast<VkStructureType>(asked.type));
        for (size_t i = 0; out && i < asked.members.size() && !asked.members[i].empty(); ++i) {
            const ExtensionFlag* const recorded = find_by(surface.abilities, &ExtensionFlag::name, asked.members[i]);
            // The real driver has to serve these, so a program is promised none that it lacks.
            if (!recorded || (recorded->value && !recording()->for_own_probe)) continue;
            out->words[i] = recorded->value ? VK_TRUE : VK_FALSE;
        }
    }
}

constexpr VkStructureType mode_type = VK_STRUCTURE_TYPE_SURFACE_PRESENT_MODE_EXT;
constexpr VkStructureType scaling_type = VK_STRUCTURE_TYPE_SURFACE_PRESENT_SCALING_CAPABILITIES_EXT;
constexpr VkStructureType compatibility_type = VK_STRUCTURE_TYPE_SURFACE_PRESENT_MODE_COMPATIBILITY_EXT;
constexpr VkStructureType shared_type = VK_STRUCTURE_TYPE_SHARED_PRESENT_SURFACE_CAPABILITIES_KHR;

// The real driver fills the structs that the layer does not implement.
VkResult pass_on(VkPhysicalDevice gpu, SurfaceState& surface, VkPhysicalDeviceSurfaceInfo2KHR info, void* chain) {
    VkSurfaceCapabilities2KHR out{VK_STRUCTURE_TYPE_SURFACE_CAPABILITIES_2_KHR, chain, {}};
    const ScopedPNextFilter query(&info, ScopedPNextFilter::input, {mode_type});
    const ScopedPNextFilter answers(&out, ScopedPNextFilter::output, {scaling_type, compatibility_type, shared_type});
    const PFN_vkGetPhysicalDeviceSurfaceCapabilities2KHR real =
        next_dispatch(gpu).GetPhysicalDeviceSurfaceCapabilities2KHR;
    const std::lock_guard lock(surface.lock);
    VKSI_TRY(out.pNext && real ? real(gpu, &info, &out) : VK_SUCCESS);
    auto* const flags =
        find_in_chain<ExtensionStruct>(out.pNext, static_cast<VkStructureType>(swapchain_flags_member.type));
    // VK_KHR_extended_flags gives the usage once more, where the recorded driver's limit must hold too.
    auto* const usage = find_in_chain<Usage64>(out.pNext, usage_64_type);
    if (usage && surface.recorded.capabilities && was_read_whole(surface.recorded, "supportedUsageFlags")) {
        usage->usage = surface.recorded.capabilities->supported_usage_flags.bits;
    }
    if (flags && recording()->maintenance1_feature)
        flags->words[swapchain_flags_member.word] |= VK_SWAPCHAIN_CREATE_DEFERRED_MEMORY_ALLOCATION_BIT_EXT;
    return VK_SUCCESS;
}

VkResult VKAPI_CALL get_capabilities2(VkPhysicalDevice gpu, const VkPhysicalDeviceSurfaceInfo2KHR* info,
                                      VkSurfaceCapabilities2KHR* out) {
    // VK_GOOGLE_surfaceless_query
    if (!info->surface) return next_dispatch(gpu).GetPhysicalDeviceSurfaceCapabilities2KHR(gpu, info, out);
    const auto* const which = find_in_chain<const VkSurfacePresentModeEXT>(info->pNext, mode_type);
    auto* const scaling = find_in_chain<VkSurfacePresentScalingCapabilitiesEXT>(out->pNext, scaling_type);
    auto* const list = find_in_chain<VkSurfacePresentModeCompatibilityEXT>(out->pNext, compatibility_type);
    auto* const shared = find_in_chain<VkSharedPresentSurfaceCapabilitiesKHR>(out->pNext, shared_type);
    CapabilityQueryCall query(gpu, info->surface);
    constexpr VulkanCall call = VulkanCall::vkGetPhysicalDeviceSurfaceCapabilities2KHR;
    if (which) {
        const size_t length = query.offered().compatible_modes(which->presentMode).size();
        VKSI_RETURN_IF_FAULT(
            query.ask(call, static_cast<PresentMode>(which->presentMode),
                      list ? phase_of(list->pPresentModes, list->presentModeCount, length) : Phase::query));
    } else {
        VKSI_RETURN_IF_FAULT(query.ask(call));
    }
    VKSI_TRY(pass_on(gpu, *query.surface, *info, out->pNext));

    const RecordedCapabilities offered = query.offered();
    write_abilities(query.surface->recorded, out->pNext);
    if (shared && query.was_written("VkSharedPresentSurfaceCapabilitiesKHR"))
        shared->sharedPresentSupportedUsageFlags = offered.shared_usage();
    if (which) {
        out->surfaceCapabilities = offered.capabilities(which->presentMode);
    } else if (query.was_written("VkSurfaceCapabilities2KHR")) {
        out->surfaceCapabilities = offered.capabilities(CapabilityQuery::_2khr);
    }
    // Old versions of vulkaninfo name no mode.
    static std::once_flag said;
    if (!which && scaling) {
        std::call_once(said, refuse, call,
                       BrokenRule{"it asks about scaling without a mode, and gets fifo's",
                                  cat("VUID-", call, "-pNext-07777"), true});
    }
    const VkPresentModeKHR mode = which ? which->presentMode : VK_PRESENT_MODE_FIFO_KHR;
    if (scaling && offered.recorded(mode).scaling.status != ScalingStatus::not_written) {
        void* const following = scaling->pNext;
        *scaling = offered.scaling(mode);
        scaling->pNext = following;
    }
    if (list) write_compatibility(offered, mode, *list);
    return VK_SUCCESS;
}

VkResult VKAPI_CALL get_formats(VkPhysicalDevice gpu, VkSurfaceKHR handle, uint32_t* count, VkSurfaceFormatKHR* out) {
    const std::shared_ptr<SurfaceState> surface = state_of(gpu, handle);
    const std::vector<VkSurfaceFormatKHR> formats = surface->formats(gpu);
    VKSI_RETURN_IF_FAULT(surface->repeat_failure(VulkanCall::vkGetPhysicalDeviceSurfaceFormatsKHR, {},
                                                 phase_of(out, *count, formats.size())));
    return answer_as_recorded(formats, surface->recorded.formats_short_array, count, out);
}

VkResult VKAPI_CALL get_formats2(VkPhysicalDevice gpu, const VkPhysicalDeviceSurfaceInfo2KHR* info, uint32_t* count,
                                 VkSurfaceFormat2KHR* out) {
    const std::shared_ptr<SurfaceState> surface = state_of(gpu, info->surface);
    VKSI_RETURN_IF_FAULT(surface->repeat_failure(VulkanCall::vkGetPhysicalDeviceSurfaceFormats2KHR));
    std::vector<VkSurfaceFormat2KHR> formats;
    for (const VkSurfaceFormatKHR& format : surface->formats(gpu, true)) {
        void* const chain = out && formats.size() < *count ? out[formats.size()].pNext : nullptr;
        formats.push_back({VK_STRUCTURE_TYPE_SURFACE_FORMAT_2_KHR, chain, format});
    }
    return answer_list(formats, count, out);
}

VkResult VKAPI_CALL get_modes(VkPhysicalDevice gpu, VkSurfaceKHR handle, uint32_t* count, VkPresentModeKHR* out) {
    const std::shared_ptr<SurfaceState> surface = state_of(gpu, handle);
    const std::vector<VkPresentModeKHR> modes = surface->modes(gpu);
    VKSI_RETURN_IF_FAULT(surface->repeat_failure(VulkanCall::vkGetPhysicalDeviceSurfacePresentModesKHR, {},
                                                 phase_of(out, *count, modes.size())));
    return answer_as_recorded(modes, surface->recorded.modes_short_array, count, out);
}

}  // namespace

PFN_vkVoidFunction find_surface_addition(std::string_view name) {
    if (name == "vkGetPhysicalDeviceSurfaceCapabilities2KHR") return entry_point<get_capabilities2>();
    if (name == "vkGetPhysicalDeviceSurfaceCapabilities2EXT") return entry_point<get_capabilities_2ext>();
    if (name == "vkGetPhysicalDeviceSurfaceFormats2KHR") return entry_point<get_formats2>();
    return nullptr;
}

void install_surface_answers(Functions& functions) {
#define VKSI_INSTALL(name, kind) functions.name = create_surface<&Functions::name, SurfaceKind::kind>;
    VKSI_INSTALL(CreateXcbSurfaceKHR, xcb)
    VKSI_INSTALL(CreateXlibSurfaceKHR, xlib)
    VKSI_INSTALL(CreateWaylandSurfaceKHR, wayland)
    VKSI_INSTALL(CreateWin32SurfaceKHR, win32)
    VKSI_INSTALL(CreateMetalSurfaceEXT, metal)
    VKSI_INSTALL(CreateHeadlessSurfaceEXT, headless)
    VKSI_INSTALL(CreateDisplayPlaneSurfaceKHR, display)
#undef VKSI_INSTALL
    functions.DestroySurfaceKHR = destroy_surface;
    functions.GetPhysicalDeviceSurfaceSupportKHR = get_support;
    functions.GetPhysicalDeviceSurfaceCapabilitiesKHR = get_capabilities;
    functions.GetPhysicalDeviceSurfaceFormatsKHR = get_formats;
    functions.GetPhysicalDeviceSurfacePresentModesKHR = get_modes;
}

}  // namespace vksi::layer

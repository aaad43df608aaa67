// Answers surface queries from the recording. What a report leaves out comes from the real surface.

#include "replay/recording.hpp"

namespace vksi::layer {
namespace {

const Surface& recorded(VkSurfaceKHR surface) { return *recording.surfaces.at(surface).recorded; }

template <PFN_CreateAnySurface Functions::*create>
VkResult VKAPI_CALL create_surface(VkInstance instance, const void* info, const VkAllocationCallbacks* allocator,
                                   VkSurfaceKHR* surface) {
    const Surface* const source = locate(recording.device, recording.name).surface;
    if (!source || !(next.*create)) return VK_ERROR_INITIALIZATION_FAILED;
    const VkResult result = (next.*create)(instance, info, allocator, surface);
    if (result == VK_SUCCESS) recording.surfaces[*surface] = {source};
    return result;
}

// The recorded GPU's queue families are not reproduced. Family 0, which the probe prefers, speaks for the real ones.
VkResult VKAPI_CALL get_support(VkPhysicalDevice gpu, uint32_t, VkSurfaceKHR surface, VkBool32* supported) {
    const VkResult result = next.GetPhysicalDeviceSurfaceSupportKHR(gpu, 0, surface, supported);
    if (recorded(surface).status == SurfaceStatus::cannot_present) *supported = VK_FALSE;
    return result;
}

// Extents that were the recorded window's size follow the real window.
class Answers {
  public:
    Answers(VkPhysicalDevice gpu, VkSurfaceKHR surface) : surface_(recorded(surface)) {
        result = get_real_capabilities(gpu, surface, real_);
    }

    VkExtent2D extent(Extent was) const {
        const Extent window = surface_.capabilities ? surface_.capabilities->current_extent : undetermined_extent;
        const bool plausible = fits_within({1, 1}, window) && fits_within(window, {4096, 4096}) &&
                               surface_.window.value_or(window) == window;
        return plausible && was == window && from_vk(real_.currentExtent) != undetermined_extent ? real_.currentExtent
                                                                                                 : to_vk(was);
    }

    // Into VkSurfaceCapabilitiesKHR or VkSurfaceCapabilities2EXT.
    void write(CapabilityQuery query, auto& out) const {
        const Capabilities* it = find_by(surface_.other_capabilities, &Capabilities::query, query);
        if (!it && surface_.capabilities) it = &*surface_.capabilities;
        out.minImageCount = it ? it->min_image_count : real_.minImageCount;
        out.maxImageCount = it ? it->max_image_count : real_.maxImageCount;
        out.currentExtent = it ? extent(it->current_extent) : real_.currentExtent;
        out.minImageExtent = it ? extent(it->min_image_extent) : real_.minImageExtent;
        out.maxImageExtent = it ? extent(it->max_image_extent) : real_.maxImageExtent;
        out.maxImageArrayLayers = it ? it->max_image_array_layers : real_.maxImageArrayLayers;
        out.supportedTransforms = it ? it->supported_transforms.bits : real_.supportedTransforms;
        out.currentTransform =
            it ? static_cast<VkSurfaceTransformFlagBitsKHR>(it->current_transform) : real_.currentTransform;
        out.supportedCompositeAlpha = it ? it->supported_composite_alpha.bits : real_.supportedCompositeAlpha;
        out.supportedUsageFlags = it ? it->supported_usage_flags.bits : real_.supportedUsageFlags;
    }

    bool was_written(std::string_view name) const {
        return result == VK_SUCCESS && !contains(surface_.not_written, name);
    }

    VkResult result;

  private:
    const Surface& surface_;
    VkSurfaceCapabilitiesKHR real_{};
};

// Repeats a recorded mishandling of an array of this size. The probe keeps spare room behind its arrays.
template <class Item>
VkResult answer_as_recorded(std::vector<Item> items, const std::optional<ArrayAnswer>& answer, uint32_t* count,
                            Item* out) {
    if (!out || !answer || answer->capacity != *count || recording.name.combination)
        return answer_list(items, count, out);
    std::copy_n(items.begin(), std::min<size_t>({answer->written, items.size(), size_t{*count} + 64}), out);
    *count = answer->count;
    return static_cast<VkResult>(answer->result);
}

std::vector<VkPresentModeKHR> to_vk_modes(const std::vector<PresentMode>& modes) {
    std::vector<VkPresentModeKHR> values;
    values.reserve(modes.size());
    for (const PresentMode mode : modes) values.push_back(to_vk(mode));
    return values;
}

VkResult VKAPI_CALL get_capabilities(VkPhysicalDevice gpu, VkSurfaceKHR surface, VkSurfaceCapabilitiesKHR* out) {
    const Answers answers(gpu, surface);
    if (answers.was_written("VkSurfaceCapabilitiesKHR")) answers.write(CapabilityQuery::khr, *out);
    return answers.result;
}

VkResult VKAPI_CALL get_capabilities_2ext(VkPhysicalDevice gpu, VkSurfaceKHR surface, VkSurfaceCapabilities2EXT* out) {
    const Answers answers(gpu, surface);
    if (!answers.was_written("VkSurfaceCapabilities2EXT")) return answers.result;
    answers.write(CapabilityQuery::ext2, *out);
    out->supportedSurfaceCounters = recorded(surface)
                                        .capabilities.value_or(Capabilities{})
                                        .supported_surface_counters.value_or(Flags<Counter>{})
                                        .bits;
    return answers.result;
}

void write_compatibility(const Mode& mode, VkSurfacePresentModeCompatibilityEXT& out) {
    const bool nothing_written = mode.scaling.status == ScalingStatus::not_written && !mode.compatible_modes;
    if (nothing_written || contains(mode.not_written, "VkSurfacePresentModeCompatibilityKHR")) return;
    std::vector<VkPresentModeKHR> modes = to_vk_modes(mode.compatible_modes.value_or(std::vector{mode.mode}));
    if (out.pPresentModes && out.presentModeCount < modes.size()) {
        const PresentMode first =
            mode.compatible_short_array ? mode.compatible_short_array->first.value_or(mode.mode) : mode.mode;
        std::stable_partition(modes.begin(), modes.end(), [&](VkPresentModeKHR it) { return it == to_vk(first); });
    }
    answer_as_recorded(modes, out.presentModeCount == 1 ? mode.compatible_short_array : mode.compatible_roomy_array,
                       &out.presentModeCount, out.pPresentModes);
}

void write_mode(const Answers& answers, const Mode& mode, VkSurfaceCapabilities2KHR& out) {
    VkSurfaceCapabilitiesKHR& plain = out.surfaceCapabilities;
    plain.minImageCount = mode.min_image_count.value_or(is_shared(mode.mode) ? 1 : plain.minImageCount);
    plain.maxImageCount = mode.max_image_count.value_or(is_shared(mode.mode) ? 1 : plain.maxImageCount);
    if (mode.min_image_extent) plain.minImageExtent = answers.extent(*mode.min_image_extent);
    if (mode.max_image_extent) plain.maxImageExtent = answers.extent(*mode.max_image_extent);
    auto* const scaling = find_in_chain<VkSurfacePresentScalingCapabilitiesEXT>(
        out.pNext, VK_STRUCTURE_TYPE_SURFACE_PRESENT_SCALING_CAPABILITIES_EXT);
    if (scaling && mode.scaling.status != ScalingStatus::not_written) {
        scaling->supportedPresentScaling = mode.scaling.methods.bits;
        scaling->supportedPresentGravityX = mode.scaling.gravity_x.bits;
        scaling->supportedPresentGravityY = mode.scaling.gravity_y.bits;
        scaling->minScaledImageExtent =
            mode.scaling.min_extent ? answers.extent(*mode.scaling.min_extent) : plain.minImageExtent;
        scaling->maxScaledImageExtent =
            mode.scaling.max_extent ? answers.extent(*mode.scaling.max_extent) : plain.maxImageExtent;
    }
    if (auto* const list = find_in_chain<VkSurfacePresentModeCompatibilityEXT>(
            out.pNext, VK_STRUCTURE_TYPE_SURFACE_PRESENT_MODE_COMPATIBILITY_EXT)) {
        write_compatibility(mode, *list);
    }
}

void write_abilities(const Surface& surface, void* chain) {
    for (const AbilityStruct& asked : ability_structs) {
        auto* const out = find_in_chain<AbilityAnswer>(chain, static_cast<VkStructureType>(asked.type));
        for (size_t i = 0; out && i < asked.members.size() && !asked.members[i].empty(); ++i) {
            if (const Ability* const it = find_by(surface.abilities, &Ability::name, asked.members[i]))
                out->members[i] = it->value ? VK_TRUE : VK_FALSE;
        }
    }
}

VkResult VKAPI_CALL get_capabilities2(VkPhysicalDevice gpu, const VkPhysicalDeviceSurfaceInfo2KHR* info,
                                      VkSurfaceCapabilities2KHR* out) {
    const Surface& surface = recorded(info->surface);
    const Answers answers(gpu, info->surface);
    const auto* const which =
        find_in_chain<const VkSurfacePresentModeEXT>(info->pNext, VK_STRUCTURE_TYPE_SURFACE_PRESENT_MODE_EXT);
    if (answers.result != VK_SUCCESS) return answers.result;
    if (which || answers.was_written("VkSurfaceCapabilities2KHR")) {
        answers.write(which ? CapabilityQuery::khr : CapabilityQuery::khr2, out->surfaceCapabilities);
    }
    auto* const shared = find_in_chain<VkSharedPresentSurfaceCapabilitiesKHR>(
        out->pNext, VK_STRUCTURE_TYPE_SHARED_PRESENT_SURFACE_CAPABILITIES_KHR);
    if (shared && answers.was_written("VkSharedPresentSurfaceCapabilitiesKHR")) {
        const Flags<Usage> usual{VK_IMAGE_USAGE_COLOR_ATTACHMENT_BIT};
        shared->sharedPresentSupportedUsageFlags =
            surface.capabilities.value_or(Capabilities{}).shared_present_usage_flags.value_or(usual).bits;
    }
    write_abilities(surface, out->pNext);
    if (which) {
        const Mode unrecorded{.mode = static_cast<PresentMode>(which->presentMode)};
        const Mode* const mode = find_by(surface.present_modes, &Mode::mode, unrecorded.mode);
        write_mode(answers, mode ? *mode : unrecorded, *out);
    }
    return VK_SUCCESS;
}

std::vector<VkSurfaceFormatKHR> formats_of(VkPhysicalDevice gpu, VkSurfaceKHR surface,
                                           const std::optional<std::vector<SurfaceFormat>>& listed) {
    if (!listed) return fetch_list<VkSurfaceFormatKHR>(next.GetPhysicalDeviceSurfaceFormatsKHR, gpu, surface);
    std::vector<VkSurfaceFormatKHR> formats;
    for (const SurfaceFormat& format : *listed) formats.push_back(to_vk(format));
    return formats;
}

VkResult VKAPI_CALL get_formats(VkPhysicalDevice gpu, VkSurfaceKHR surface, uint32_t* count, VkSurfaceFormatKHR* out) {
    return answer_as_recorded(formats_of(gpu, surface, recorded(surface).formats),
                              recorded(surface).formats_short_array, count, out);
}

VkResult VKAPI_CALL get_formats2(VkPhysicalDevice gpu, const VkPhysicalDeviceSurfaceInfo2KHR* info, uint32_t* count,
                                 VkSurfaceFormat2KHR* out) {
    const Surface& surface = recorded(info->surface);
    std::vector<VkSurfaceFormat2KHR> formats;
    for (const VkSurfaceFormatKHR& format :
         formats_of(gpu, info->surface, surface.formats_2khr ? surface.formats_2khr : surface.formats)) {
        formats.push_back({VK_STRUCTURE_TYPE_SURFACE_FORMAT_2_KHR, nullptr, format});
    }
    return answer_list(formats, count, out);
}

VkResult VKAPI_CALL get_modes(VkPhysicalDevice, VkSurfaceKHR handle, uint32_t* count, VkPresentModeKHR* out) {
    const Surface& surface = recorded(handle);
    std::vector<PresentMode> detailed;
    for (const Mode& mode : surface.present_modes) detailed.push_back(mode.mode);
    return answer_as_recorded(to_vk_modes(surface.listed_modes.value_or(detailed)), surface.modes_short_array, count,
                              out);
}

}  // namespace

VkResult get_real_capabilities(VkPhysicalDevice gpu, VkSurfaceKHR surface, VkSurfaceCapabilitiesKHR& real) {
    std::optional<VkSurfaceCapabilitiesKHR>& last = recording.surfaces.at(surface).real_capabilities;
    if (recording.creating && last) {
        real = *last;
        return VK_SUCCESS;
    }
    const VkResult result = next.GetPhysicalDeviceSurfaceCapabilitiesKHR(gpu, surface, &real);
    last = result == VK_SUCCESS ? std::optional(real) : std::nullopt;
    return result;
}

void install_surface_answers() {
#define VKSI_INSTALL(name) overrides.name = create_surface<&Functions::name>;
    VKSI_SURFACE_CREATORS(VKSI_INSTALL)
#undef VKSI_INSTALL
    overrides.GetPhysicalDeviceSurfaceSupportKHR = get_support;
    overrides.GetPhysicalDeviceSurfaceCapabilitiesKHR = get_capabilities;
    overrides.GetPhysicalDeviceSurfaceCapabilities2KHR = get_capabilities2;
    overrides.GetPhysicalDeviceSurfaceCapabilities2EXT = get_capabilities_2ext;
    overrides.GetPhysicalDeviceSurfaceFormatsKHR = get_formats;
    overrides.GetPhysicalDeviceSurfaceFormats2KHR = get_formats2;
    overrides.GetPhysicalDeviceSurfacePresentModesKHR = get_modes;
}

}  // namespace vksi::layer

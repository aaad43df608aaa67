#include "layer/answers/recorded_capabilities.hpp"

#include "report/lookup.hpp"

namespace vksi::layer {

VkExtent2D RecordedCapabilities::extent(Extent was, VkExtent2D real_limit) const {
    const Surface& surface = mapping_.recorded;
    const Extent window = surface.capabilities ? surface.capabilities->current_extent : undetermined_extent;
    // A size that was not its window's is the driver's fault, to be repeated.
    const bool was_the_windows =
        fits_within({1, 1}, window) && fits_within(window, {4096, 4096}) && surface.window.value_or(window) == window;
    if (was != window || !(was_the_windows || (mapping_.takes_real_extent && window != undetermined_extent)))
        return to_vk(was);
    if (from_vk(real_.currentExtent) != undetermined_extent) return real_.currentExtent;
    return mapping_.takes_real_extent ? real_limit : to_vk(was);
}

VkSurfaceCapabilitiesKHR RecordedCapabilities::before_events(CapabilityQuery query) const {
    const Surface& surface = mapping_.recorded;
    const Capabilities* known = find_by(surface.other_capabilities, &Capabilities::query, query);
    if (!known && surface.capabilities) known = &*surface.capabilities;
    if (!known) return real_;
    VkSurfaceCapabilitiesKHR answer{};
    write_members(*known, answer);
    answer.currentExtent =
        mapping_.takes_real_extent ? real_.currentExtent : extent(known->current_extent, real_.currentExtent);
    answer.minImageExtent = extent(known->min_image_extent, real_.minImageExtent);
    answer.maxImageExtent = extent(known->max_image_extent, real_.maxImageExtent);
    // A dump's mask that holds an unknown name says nothing against any other bit.
    if (!was_read_whole(surface, "supportedTransforms")) answer.supportedTransforms |= real_.supportedTransforms;
    if (!was_read_whole(surface, "currentTransform")) answer.currentTransform = real_.currentTransform;
    if (!was_read_whole(surface, "supportedCompositeAlpha"))
        answer.supportedCompositeAlpha |= real_.supportedCompositeAlpha;
    if (!was_read_whole(surface, "supportedUsageFlags")) answer.supportedUsageFlags |= real_.supportedUsageFlags;
    return answer;
}

void RecordedCapabilities::apply_size_effects(VkSurfaceCapabilitiesKHR& answer) const {
    if (effects_.hides_extent) {
        answer.currentExtent = to_vk(undetermined_extent);
        answer.minImageExtent = {1, 1};
        // A program that clamps 0xFFFFFFFF to this must not fill the memory.
        answer.maxImageExtent = {std::max(real_.currentExtent.width, 4096U),
                                 std::max(real_.currentExtent.height, 4096U)};
    }
    if (effects_.minimised) {
        answer.currentExtent = {};
        answer.minImageExtent = {};
        answer.maxImageExtent = {};
    }
}

VkSurfaceCapabilitiesKHR RecordedCapabilities::capabilities(CapabilityQuery query) const {
    VkSurfaceCapabilitiesKHR answer = before_events(query);
    apply_size_effects(answer);
    if (effects_.transform) {
        answer.supportedTransforms |= raw_value(answer.currentTransform) | raw_value(*effects_.transform);
        answer.currentTransform = static_cast<VkSurfaceTransformFlagBitsKHR>(*effects_.transform);
    }
    return answer;
}

VkExtent2D RecordedCapabilities::upright_extent(const VkSwapchainCreateInfoKHR& asked) const {
    const VkExtent2D swapped{asked.imageExtent.height, asked.imageExtent.width};
    const bool rotates_itself = effects_.transform && asked.preTransform == VK_SURFACE_TRANSFORM_ROTATE_90_BIT_KHR;
    return rotates_itself && from_vk(swapped) == from_vk(capabilities().currentExtent) ? swapped : asked.imageExtent;
}

VkSurfaceCapabilitiesKHR RecordedCapabilities::capabilities(VkPresentModeKHR mode) const {
    const Mode& known = recorded(mode);
    VkSurfaceCapabilitiesKHR own = capabilities();
    if (is_shared(static_cast<PresentMode>(mode))) own.minImageCount = own.maxImageCount = 1;
    write_members(known, own);
    if (known.min_image_extent) own.minImageExtent = extent(*known.min_image_extent, real_.minImageExtent);
    if (known.max_image_extent) own.maxImageExtent = extent(*known.max_image_extent, real_.maxImageExtent);
    apply_size_effects(own);
    return own;
}

VkSurfacePresentScalingCapabilitiesEXT RecordedCapabilities::scaling(VkPresentModeKHR mode) const {
    const ScalingSupport& known = recorded(mode).scaling;
    VkSurfacePresentScalingCapabilitiesEXT answer{VK_STRUCTURE_TYPE_SURFACE_PRESENT_SCALING_CAPABILITIES_EXT};
    write_members(known, answer);
    answer.minScaledImageExtent =
        known.min_extent ? extent(*known.min_extent, real_.minImageExtent) : capabilities(mode).minImageExtent;
    answer.maxScaledImageExtent =
        known.max_extent ? extent(*known.max_extent, real_.maxImageExtent) : capabilities(mode).maxImageExtent;
    return answer;
}

std::vector<VkPresentModeKHR> RecordedCapabilities::compatible_modes(VkPresentModeKHR mode) const {
    const std::optional<std::vector<PresentMode>>& listed = recorded(mode).compatible_modes;
    return listed ? to_vk(*listed) : std::vector{mode};
}

VkImageUsageFlags RecordedCapabilities::shared_usage() const {
    const Flags<Usage> usual{VK_IMAGE_USAGE_COLOR_ATTACHMENT_BIT};
    return mapping_.recorded.capabilities.value_or(Capabilities{}).shared_present_usage_flags.value_or(usual).bits;
}

const Mode& RecordedCapabilities::recorded(VkPresentModeKHR mode) const {
    const Mode* const found = find_by(mapping_.recorded.present_modes, &Mode::mode, static_cast<PresentMode>(mode));
    return found ? *found : never_destroyed<Mode>();
}

std::vector<VkPresentModeKHR> to_vk(const std::vector<PresentMode>& modes) {
    return mapped(modes, [](PresentMode mode) { return to_vk(mode); });
}

}  // namespace vksi::layer

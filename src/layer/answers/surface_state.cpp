#include "layer/answers/surface_state.hpp"

#include "layer/answers/instance_answers.hpp"
#include "layer/dispatch/log.hpp"
#include "layer/faults/faults.hpp"
#include "report/lookup.hpp"

namespace vksi::layer {
namespace {

using Surfaces = Registry<std::pair<const void*, VkSurfaceKHR>, SurfaceState>;

const SurfaceMapping& mapping_for(const SurfaceMapping& unrecorded) {
    const SurfaceMapping* const found =
        find_by(recording()->surfaces, &SurfaceMapping::real_kind, unrecorded.real_kind);
    return found ? *found : unrecorded;
}

Mode ask_about_mode(VkPhysicalDevice gpu, VkSurfaceKHR surface, VkPresentModeKHR mode) {
    VkSurfacePresentModeEXT which{VK_STRUCTURE_TYPE_SURFACE_PRESENT_MODE_EXT, nullptr, mode};
    const VkPhysicalDeviceSurfaceInfo2KHR info{VK_STRUCTURE_TYPE_PHYSICAL_DEVICE_SURFACE_INFO_2_KHR, &which, surface};
    std::vector<VkPresentModeKHR> compatible(16, mode);
    VkSurfacePresentModeCompatibilityEXT list{VK_STRUCTURE_TYPE_SURFACE_PRESENT_MODE_COMPATIBILITY_EXT, nullptr,
                                              static_cast<uint32_t>(compatible.size()), compatible.data()};
    VkSurfacePresentScalingCapabilitiesEXT scaling{VK_STRUCTURE_TYPE_SURFACE_PRESENT_SCALING_CAPABILITIES_EXT, &list};
    VkSurfaceCapabilities2KHR out{VK_STRUCTURE_TYPE_SURFACE_CAPABILITIES_2_KHR, &scaling};
    Mode answer{.mode = static_cast<PresentMode>(mode)};
    if (next_dispatch(gpu).GetPhysicalDeviceSurfaceCapabilities2KHR(gpu, &info, &out) != VK_SUCCESS) return answer;
    read_members(out.surfaceCapabilities, answer);
    read_members(scaling, answer.scaling);
    answer.compatible_modes.emplace();
    for (size_t i = 0; i < std::min<size_t>(list.presentModeCount, compatible.size()); ++i)
        add_once(*answer.compatible_modes, static_cast<PresentMode>(compatible[i]));
    // Left empty, these follow the window.
    for (std::optional<Extent>* const extent :
         {&answer.min_image_extent, &answer.max_image_extent, &answer.scaling.min_extent, &answer.scaling.max_extent}) {
        if (*extent == from_vk(out.surfaceCapabilities.currentExtent)) extent->reset();
    }
    return answer;
}

std::vector<VkSurfaceFormatKHR> offered_formats(const std::optional<std::vector<SurfaceFormat>>& listed,
                                                const std::vector<std::string>& instance_extensions) {
    const bool any_space = contains(instance_extensions, extension::swapchain_colorspace);
    return filtered(mapped(listed.value_or(std::vector<SurfaceFormat>{}),
                           [](const SurfaceFormat& format) { return to_vk(format); }),
                    [&](const VkSurfaceFormatKHR& format) {
                        return any_space || format.colorSpace == VK_COLOR_SPACE_SRGB_NONLINEAR_KHR;
                    });
}

}  // namespace

SurfaceState::SurfaceState(const void* owner, VkSurfaceKHR surface, SurfaceKind real_kind, const void* create_info)
    : handle(surface),
      unrecorded{.real_kind = real_kind, .recorded = {real_kind}},
      mapping(mapping_for(unrecorded)),
      recorded(mapping.recorded),
      events(real_kind, create_info),
      instance_extensions_(instance_extensions_of(owner)),
      formats_(offered_formats(recorded.formats, instance_extensions_)) {}

VkResult SurfaceState::repeat_failure(VulkanCall call, std::optional<PresentMode> mode, Phase phase) const {
    return logged(
        call, events.is_lost() ? VK_ERROR_SURFACE_LOST_KHR : layer::repeat_failure(call, {recorded.kind, mode}, phase));
}

void SurfaceState::ask_about_real_modes(VkPhysicalDevice gpu) {
    using namespace extension;
    if (!recording()->is_live || !lists(instance_extensions_, {surface_maintenance1_khr, surface_maintenance1_ext}))
        return;
    const std::lock_guard held(lock);
    std::vector<Mode>& modes = unrecorded.recorded.present_modes;
    if (modes.empty()) modes = mapped(real_modes(gpu), [&](auto mode) { return ask_about_mode(gpu, handle, mode); });
}

VkResult SurfaceState::look(VkPhysicalDevice gpu, VkSurfaceCapabilitiesKHR& real, std::chrono::microseconds max_age) {
    const std::lock_guard held(lock);
    if (!looked_ || std::chrono::steady_clock::now() - *looked_ >= max_age) {
        looked_.reset();
        VKSI_TRY(next_dispatch(gpu).GetPhysicalDeviceSurfaceCapabilitiesKHR(gpu, handle, &seen_));
        looked_ = std::chrono::steady_clock::now();
    }
    real = seen_;
    return VK_SUCCESS;
}

void SurfaceState::tell(const RecordedCapabilities& answer) {
    // A program may ask several times on its way to a swapchain, and use the first answer. But none from before a
    // window was minimised will do, once it has heard of that.
    const size_t remembered = answer.is_minimised() ? 1 : 4;
    const std::lock_guard held(lock);
    told_.push_front(answer);
    while (told_.size() > remembered) told_.pop_back();
}

std::deque<RecordedCapabilities> SurfaceState::told() {
    const std::lock_guard held(lock);
    return told_;
}

std::vector<VkSurfaceFormatKHR> SurfaceState::real_formats(VkPhysicalDevice gpu) {
    const std::lock_guard held(lock);
    if (real_formats_.empty())
        real_formats_ =
            fetch_list<VkSurfaceFormatKHR>(next_dispatch(gpu).GetPhysicalDeviceSurfaceFormatsKHR, gpu, handle);
    return real_formats_;
}

std::vector<VkPresentModeKHR> SurfaceState::real_modes(VkPhysicalDevice gpu) {
    const std::lock_guard held(lock);
    if (real_modes_.empty())
        real_modes_ =
            fetch_list<VkPresentModeKHR>(next_dispatch(gpu).GetPhysicalDeviceSurfacePresentModesKHR, gpu, handle);
    return real_modes_;
}

std::vector<VkSurfaceFormatKHR> SurfaceState::formats(VkPhysicalDevice gpu, bool of_2khr) {
    if (of_2khr && recorded.formats_2khr) return offered_formats(recorded.formats_2khr, instance_extensions_);
    return recorded.formats ? formats_ : real_formats(gpu);
}

std::vector<VkPresentModeKHR> SurfaceState::modes(VkPhysicalDevice gpu) {
    std::vector<VkPresentModeKHR> listed = to_vk(recorded.listed_modes.value_or(std::vector<PresentMode>{}));
    if (recorded.listed_modes && was_read_whole(recorded, "Present Modes")) return listed;
    for (const VkPresentModeKHR mode : real_modes(gpu)) add_once(listed, mode);
    return listed;
}

void track_surface(const void* owner, VkSurfaceKHR surface, SurfaceKind real_kind, const void* create_info) {
    never_destroyed<Surfaces>().add({dispatch_key(owner), surface},
                                    std::make_shared<SurfaceState>(owner, surface, real_kind, create_info));
}

std::shared_ptr<SurfaceState> state_of(const void* owner, VkSurfaceKHR surface) {
    // One that came from a function which the layer does not know.
    if (!never_destroyed<Surfaces>().find({dispatch_key(owner), surface}))
        track_surface(owner, surface, SurfaceKind::unknown);
    return never_destroyed<Surfaces>().find({dispatch_key(owner), surface});
}

void forget_surface(const void* owner, VkSurfaceKHR surface) {
    never_destroyed<Surfaces>().take({dispatch_key(owner), surface});
}

}  // namespace vksi::layer

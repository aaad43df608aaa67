#include "layer/surface_state.hpp"

namespace vksi::layer {
namespace {

using Surfaces = Registry<std::pair<const void*, VkSurfaceKHR>, SurfaceState>;

// An empty one leaves every answer to the real surface.
const SurfaceMapping& mapping_for(SurfaceKind real_kind) {
    const SurfaceMapping* const found = find_by(recording()->surfaces, &SurfaceMapping::real_kind, real_kind);
    return found ? *found : never_destroyed<SurfaceMapping>();
}

std::vector<VkSurfaceFormatKHR> offered_formats(const std::optional<std::vector<SurfaceFormat>>& listed,
                                                const std::vector<std::string>& instance_extensions) {
    const bool any_space = contains(instance_extensions, extension::swapchain_colorspace);
    return filtered(
        mapped(listed.value_or(std::vector<SurfaceFormat>{}), [](const SurfaceFormat& it) { return to_vk(it); }),
        [&](const VkSurfaceFormatKHR& it) { return any_space || it.colorSpace == VK_COLOR_SPACE_SRGB_NONLINEAR_KHR; });
}

}  // namespace

SurfaceState::SurfaceState(const void* owner, VkSurfaceKHR surface, SurfaceKind real_kind)
    : handle(surface),
      mapping(mapping_for(real_kind)),
      recorded(mapping.recorded),
      instance_extensions_(instance_extensions_of(owner)),
      formats_(offered_formats(recorded.formats, instance_extensions_)) {}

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

void SurfaceState::tell(const VkSurfaceCapabilitiesKHR& real) {
    // A program may ask several times on its way to a swapchain, and use the first answer.
    constexpr size_t remembered = 4;
    const std::lock_guard held(lock);
    told_.push_front(real);
    told_.resize(std::min(told_.size(), remembered));
}

std::vector<VkSurfaceCapabilitiesKHR> SurfaceState::told() {
    const std::lock_guard held(lock);
    return {told_.begin(), told_.end()};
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
    return recorded.listed_modes ? to_vk(*recorded.listed_modes) : real_modes(gpu);
}

void track_surface(const void* owner, VkSurfaceKHR surface, SurfaceKind real_kind) {
    never_destroyed<Surfaces>().add({dispatch_key(owner), surface},
                                    std::make_shared<SurfaceState>(owner, surface, real_kind));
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

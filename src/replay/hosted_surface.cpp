#include "replay/hosted_surface.hpp"

namespace vksi::layer {
namespace {

using Surfaces = Registry<std::pair<const void*, VkSurfaceKHR>, HostedSurface>;

// An empty one leaves every answer to the real surface.
const StandIn& stand_in_for(SurfaceKind real_kind) {
    const StandIn* const found = find_by(recording()->surfaces, &StandIn::real_kind, real_kind);
    return found ? *found : lasting<StandIn>();
}

std::vector<VkSurfaceFormatKHR> to_vk_formats(const std::optional<std::vector<SurfaceFormat>>& listed) {
    std::vector<VkSurfaceFormatKHR> formats;
    for (const SurfaceFormat& format : listed.value_or(std::vector<SurfaceFormat>{})) formats.push_back(to_vk(format));
    return formats;
}

}  // namespace

HostedSurface::HostedSurface(VkSurfaceKHR surface, SurfaceKind real_kind)
    : handle(surface),
      stand_in(stand_in_for(real_kind)),
      recorded(stand_in.recorded),
      formats_(to_vk_formats(recorded.formats)) {}

VkResult HostedSurface::look(VkPhysicalDevice gpu, VkSurfaceCapabilitiesKHR& real, std::chrono::microseconds patience) {
    const std::lock_guard held(lock);
    if (!looked_ || std::chrono::steady_clock::now() - *looked_ >= patience) {
        looked_.reset();
        VKSI_TRY(below(gpu).GetPhysicalDeviceSurfaceCapabilitiesKHR(gpu, handle, &seen_));
        looked_ = std::chrono::steady_clock::now();
    }
    real = seen_;
    return VK_SUCCESS;
}

void HostedSurface::tell(const VkSurfaceCapabilitiesKHR& real) {
    // A program may ask several times on its way to a swapchain, and use the first answer.
    constexpr size_t remembered = 4;
    const std::lock_guard held(lock);
    told_.push_front(real);
    told_.resize(std::min(told_.size(), remembered));
}

std::vector<VkSurfaceCapabilitiesKHR> HostedSurface::told() {
    const std::lock_guard held(lock);
    return {told_.begin(), told_.end()};
}

std::vector<VkSurfaceFormatKHR> HostedSurface::real_formats(VkPhysicalDevice gpu) {
    const std::lock_guard held(lock);
    if (real_formats_.empty())
        real_formats_ = fetch_list<VkSurfaceFormatKHR>(below(gpu).GetPhysicalDeviceSurfaceFormatsKHR, gpu, handle);
    return real_formats_;
}

std::vector<VkPresentModeKHR> HostedSurface::real_modes(VkPhysicalDevice gpu) {
    const std::lock_guard held(lock);
    if (real_modes_.empty())
        real_modes_ = fetch_list<VkPresentModeKHR>(below(gpu).GetPhysicalDeviceSurfacePresentModesKHR, gpu, handle);
    return real_modes_;
}

std::vector<VkSurfaceFormatKHR> HostedSurface::formats(VkPhysicalDevice gpu, bool of_2khr) {
    if (of_2khr && recorded.formats_2khr) return to_vk_formats(recorded.formats_2khr);
    return recorded.formats ? formats_ : real_formats(gpu);
}

std::vector<VkPresentModeKHR> HostedSurface::modes(VkPhysicalDevice gpu) {
    return recorded.listed_modes ? to_vk(*recorded.listed_modes) : real_modes(gpu);
}

void host_surface(const void* owner, VkSurfaceKHR surface, SurfaceKind real_kind) {
    lasting<Surfaces>().add({dispatch_key(owner), surface}, std::make_shared<HostedSurface>(surface, real_kind));
}

std::shared_ptr<HostedSurface> hosted(const void* owner, VkSurfaceKHR surface) {
    // One that came from a function which the layer does not know.
    if (!lasting<Surfaces>().find({dispatch_key(owner), surface})) host_surface(owner, surface, SurfaceKind::unknown);
    return lasting<Surfaces>().find({dispatch_key(owner), surface});
}

void forget_surface(const void* owner, VkSurfaceKHR surface) {
    lasting<Surfaces>().take({dispatch_key(owner), surface});
}

}  // namespace vksi::layer

#pragma once

#include <chrono>
#include <deque>

#include "layer/events.hpp"

namespace vksi::layer {

// What a recorded surface offers on a real window. Extents that were the recorded window's size follow the real one,
// and whatever the report leaves out is the real surface's. An event's effects come on top.
class RecordedCapabilities {
  public:
    RecordedCapabilities(const SurfaceMapping& mapping, const VkSurfaceCapabilitiesKHR& real,
                         const EventEffects& effects)
        : mapping_(mapping), real_(real), effects_(effects) {}

    VkSurfaceCapabilitiesKHR capabilities(CapabilityQuery query = CapabilityQuery::khr) const;
    VkSurfaceCapabilitiesKHR capabilities(VkPresentModeKHR mode) const;
    VkSurfacePresentScalingCapabilitiesEXT scaling(VkPresentModeKHR mode) const;
    std::vector<VkPresentModeKHR> compatible_modes(VkPresentModeKHR mode) const;
    VkImageUsageFlags shared_usage() const;
    // Of a mode that the report only lists, it holds nothing.
    const Mode& recorded(VkPresentModeKHR mode) const;
    // On a screen that has turned, a program that rotates its own picture swaps the sides of its images. X11 has no
    // such screens and allows only the window's size, so this gives that size for them.
    VkExtent2D upright_extent(const VkSwapchainCreateInfoKHR& asked) const;
    bool is_minimised() const { return effects_.minimised; }

  private:
    VkSurfaceCapabilitiesKHR before_events(CapabilityQuery query) const;
    VkExtent2D extent(Extent was, VkExtent2D real_limit) const;

    const SurfaceMapping& mapping_;
    VkSurfaceCapabilitiesKHR real_;
    EventEffects effects_;
};

std::vector<VkPresentModeKHR> to_vk(const std::vector<PresentMode>& modes);
using vksi::to_vk;

struct History;

// A real surface that stands for a recorded one. Any thread may use it.
class SurfaceState {
  public:
    SurfaceState(const void* owner, VkSurfaceKHR surface, SurfaceKind real_kind, const void* create_info);

    // Fails as the recorded query did, or as a lost surface does. VK_SUCCESS means "go on".
    VkResult repeat_failure(VulkanCall call, std::optional<PresentMode> mode = {}, Phase phase = Phase::query) const;
    // Without a recording, the real driver's answers about each mode stand in for one.
    void ask_about_real_modes(VkPhysicalDevice gpu);
    RecordedCapabilities offered(const VkSurfaceCapabilitiesKHR& real) const {
        return {mapping, real, events.effects()};
    }

    // Asks the real surface, unless it has answered within `max_age`. Each question is a round trip to the display
    // server.
    VkResult look(VkPhysicalDevice gpu, VkSurfaceCapabilitiesKHR& real, std::chrono::microseconds max_age = {});
    // Notes that the program was told of this window. It cannot know of a resize since.
    void tell(const RecordedCapabilities& answer);
    std::deque<RecordedCapabilities> told();

    std::vector<VkSurfaceFormatKHR> real_formats(VkPhysicalDevice gpu);
    std::vector<VkPresentModeKHR> real_modes(VkPhysicalDevice gpu);
    // As recorded, but without the colour spaces of an extension that the program has not enabled.
    std::vector<VkSurfaceFormatKHR> formats(VkPhysicalDevice gpu, bool of_2khr = false);
    std::vector<VkPresentModeKHR> modes(VkPhysicalDevice gpu);

    // The layer creates swapchains when the program does not expect it, so every real call on the surface holds this.
    std::recursive_mutex lock;
    VkSurfaceKHR handle;
    SurfaceMapping unrecorded;  // for a kind of surface that the recording lacks
    const SurfaceMapping& mapping;
    const Surface& recorded;
    SurfaceEvents events;
    // Under the lock. The program's swapchain that is not retired, and the real one that is not.
    const void* user = nullptr;
    std::pair<VkDevice, VkSwapchainKHR> real_user{};
    // Likewise. Of the swapchain that the program asked for last.
    std::shared_ptr<History> history;
    Extent last_extent;

  private:
    std::optional<std::chrono::steady_clock::time_point> looked_;
    VkSurfaceCapabilitiesKHR seen_{};
    std::deque<RecordedCapabilities> told_;
    std::vector<VkSurfaceFormatKHR> real_formats_;
    std::vector<VkPresentModeKHR> real_modes_;
    std::vector<std::string> instance_extensions_;
    std::vector<VkSurfaceFormatKHR> formats_;
};

// `owner` is the surface's instance, or one of its GPUs.
void track_surface(const void* owner, VkSurfaceKHR surface, SurfaceKind real_kind, const void* create_info = nullptr);
std::shared_ptr<SurfaceState> state_of(const void* owner, VkSurfaceKHR surface);
void forget_surface(const void* owner, VkSurfaceKHR surface);

}  // namespace vksi::layer

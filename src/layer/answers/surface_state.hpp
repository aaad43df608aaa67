#pragma once

#include <chrono>
#include <deque>

#include "layer/answers/recorded_capabilities.hpp"

namespace vksi::layer {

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
    // The members from here on are used under the lock.
    // The program's swapchain that is not retired, and the real one that is not.
    const void* user = nullptr;
    std::pair<VkDevice, VkSwapchainKHR> real_user{};
    // These two are of the swapchain that the program asked for last.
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

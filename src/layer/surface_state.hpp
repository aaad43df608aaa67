#pragma once

#include <chrono>
#include <deque>

#include "layer/recorded_capabilities.hpp"

namespace vksi::layer {

struct History;

// A real surface that stands for a recorded one. Any thread may use it.
class SurfaceState {
  public:
    SurfaceState(VkSurfaceKHR surface, SurfaceKind real_kind);

    // Asks the real surface, unless it has answered within `patience`. Each question is a round trip to the display
    // server.
    VkResult look(VkPhysicalDevice gpu, VkSurfaceCapabilitiesKHR& real, std::chrono::microseconds max_age = {});
    // Notes that the program was told of this window. It cannot know of a resize since.
    void tell(const VkSurfaceCapabilitiesKHR& real);
    std::vector<VkSurfaceCapabilitiesKHR> told();

    std::vector<VkSurfaceFormatKHR> real_formats(VkPhysicalDevice gpu);
    std::vector<VkPresentModeKHR> real_modes(VkPhysicalDevice gpu);
    // As recorded.
    std::vector<VkSurfaceFormatKHR> formats(VkPhysicalDevice gpu, bool of_2khr = false);
    std::vector<VkPresentModeKHR> modes(VkPhysicalDevice gpu);

    // The layer creates swapchains when the program does not expect it, so every real call on the surface holds this.
    std::recursive_mutex lock;
    VkSurfaceKHR handle;
    const SurfaceMapping& mapping;
    const Surface& recorded;
    // Under the lock. The program's swapchain that is not retired, and the real one that is not.
    const void* user = nullptr;
    std::pair<VkDevice, VkSwapchainKHR> real_user{};
    // Likewise. Of the swapchain that the program asked for last.
    std::shared_ptr<History> history;
    Extent last_extent;

  private:
    std::optional<std::chrono::steady_clock::time_point> looked_;
    VkSurfaceCapabilitiesKHR seen_{};
    std::deque<VkSurfaceCapabilitiesKHR> told_;
    std::vector<VkSurfaceFormatKHR> real_formats_;
    std::vector<VkPresentModeKHR> real_modes_;
    std::vector<VkSurfaceFormatKHR> formats_;
};

// `owner` is the surface's instance, or one of its GPUs.
void track_surface(const void* owner, VkSurfaceKHR surface, SurfaceKind real_kind);
std::shared_ptr<SurfaceState> state_of(const void* owner, VkSurfaceKHR surface);
void forget_surface(const void* owner, VkSurfaceKHR surface);

}  // namespace vksi::layer

#pragma once

#include "probe/surfaces/window_surface.hpp"
#include "spec/swapchain_plan.hpp"

namespace vksi {

enum class ImageUse { any, copying };

// Plans valid swapchains for one mode of one surface.
class Planner {
  public:
    // Throws CallFailed, or Unavailable if no format and usage will do. `listed` takes the place of our own choice.
    Planner(WindowSurface& target, const Surface& surface, const Mode& mode, ImageUse use,
            const ListedValue& listed = {});

    // Asks the driver again, since the window may have changed. Throws CallFailed.
    void refresh();
    Plan plan(const Combination& combination, CaseKind variant, std::optional<Extent> wanted = {}) const;
    const Capabilities& capabilities() const { return capabilities_; }
    const Mode& mode() const { return mode_; }

  private:
    WindowSurface& target_;
    Capabilities capabilities_;
    Mode mode_;
    ImageChoice image_;
    ListedValue listed_;
    bool is_still_listed_ = true;
};

class Stopwatch {
  public:
    uint32_t microseconds() const {
        const auto taken =
            std::chrono::duration_cast<std::chrono::microseconds>(std::chrono::steady_clock::now() - start_);
        return static_cast<uint32_t>(std::min<int64_t>(taken.count(), UINT32_MAX));
    }

  private:
    std::chrono::steady_clock::time_point start_ = std::chrono::steady_clock::now();
};

struct SwapchainRequest {
    CreateInfo info;
    PresentMode mode;
    std::optional<Combination> scaling{};  // without it, no scaling struct is chained
    std::vector<PresentMode> mode_list{};
    VkSwapchainCreateFlagsKHR flags = 0;  // deferred allocation could hide a failure, so only its own scenario has it
    bool clipped = false;
    VkSwapchainKHR old = VK_NULL_HANDLE;
};

class Swapchain {
  public:
    // Throws CallFailed.
    Swapchain(const LogicalDevice& device, VkSurfaceKHR surface, const SwapchainRequest& request);

    VkSwapchainKHR handle = VK_NULL_HANDLE;
    std::vector<VkImage> images;
    uint32_t creation_us = 0;

  private:
    CleanupStack owned_;
};

}  // namespace vksi

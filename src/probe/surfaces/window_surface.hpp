#pragma once

#include "probe/vulkan/gpu.hpp"
#include "window/desktop.hpp"

namespace vksi {

// A window with its one Vulkan surface, for one GPU. Every use gets a fresh one, so that a lost surface stays one
// pair's problem; two surfaces on one Wayland window would also be a fatal protocol error.
class WindowSurface {
  public:
    // Throws Unavailable or CallFailed.
    WindowSurface(Gpu& its_gpu, const Desktop& desktop, SurfaceKind host, Extent size);

    // Asks each queue family, and chooses `queue_family`. This must come before any other query.
    std::vector<uint32_t> find_presenting_families();
    // Returns nothing where windows have no size of their own.
    std::optional<Extent> window_size();
    // Call before blaming the driver: if the display server is gone, this ends the worker as display_lost.
    void check_display() { window_->size(); }
    void handle_events() { window_->handle_events(); }
    void* monitor() const { return window_->monitor(); }
    // Announces the step, so that the report can name it, and returns the window to take it on.
    Window& window(Step step);
    // Makes a new window and surface in place of these.
    void replace();

    Gpu& gpu;
    VkSurfaceKHR surface = VK_NULL_HANDLE;
    uint32_t queue_family = 0;

  private:
    void open();

    const Desktop& desktop_;
    SurfaceKind host_;
    Extent size_;
    Place place_;
    std::unique_ptr<Window> window_;
    CleanupStack owned_;
};

}  // namespace vksi

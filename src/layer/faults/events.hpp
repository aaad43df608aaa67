#pragma once

// When each event happens, and what it makes of a surface. What that means for a call is the swapchain's to say.

#include <atomic>

#include "layer/dispatch/replay.hpp"
#include "layer/faults/program_window.hpp"

namespace vksi::layer {

struct EventEffects {
    bool minimised = false;
    bool hides_extent = false;  // the surface has no size of its own, as on Wayland
    bool shuffles_images = false;
    uint32_t least_images = 0;  // of a new swapchain
    std::optional<Transform> transform{};
    // What an unscaled swapchain returns once it no longer has its window's size, in place of the recorded result.
    std::optional<AfterResize> after_resize{};
    std::chrono::steady_clock::time_point image_due{};
};

// What the events need to know of the swapchain that is in use.
struct SwapchainFacts {
    VkSurfaceCapabilitiesKHR offered{};  // when it was created
    uint32_t images = 0;
    Extent image{};
    Extent window{};  // as last seen; known only if the layer has its own images
    bool scales = false;
};

// Whether an event of this process needs every swapchain to have the layer's own images, whose order and whose fate
// after a resize are then the layer's to decide.
bool events_need_own_images();

// An event strikes the surface that is in use when it is due. It also holds for each surface that is created later,
// since that may be the same window's. Any thread may use this.
class SurfaceEvents {
  public:
    // `create_info` is the real surface's, or null if its kind is unknown.
    SurfaceEvents(SurfaceKind real_kind, const void* create_info);

    // Starts the next event and returns it, if it is due and this is its kind of call. Each waits for the end of the
    // one before.
    std::optional<ProgramEvent> start_due(bool in_present, const SwapchainFacts& swapchain);
    // Is asked for a swapchain that could have more images than the program wants.
    bool gives_more_images();
    // The program asks for the capabilities.
    void note_query();
    void note_created() { good_frames_ = 0; }
    void note_presented(VkResult result, const SwapchainFacts& swapchain);

    bool is_lost() const { return is_lost_; }
    EventEffects effects() const;

  private:
    bool can_happen(ProgramEvent event, const SwapchainFacts& swapchain);
    bool can_resize();
    void apply(ProgramEvent event, const SwapchainFacts& swapchain);
    void announce(ProgramEvent event);

    std::atomic<bool> is_struck_ = false;
    std::atomic<bool> is_lost_ = false;
    std::atomic<uint32_t> good_frames_ = 0;
    // These two are used only under the lock of the events.
    std::unique_ptr<ProgramWindow> window_;  // null if it cannot be acted on
    std::optional<bool> can_resize_;
};

// Says where this process stands.
void add_frame_and_event(LogEntry& entry);

}  // namespace vksi::layer

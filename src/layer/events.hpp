#pragma once

// When each event happens, and what it makes of a surface. What that means for a call is the swapchain's to say.

#include <atomic>

#include "layer/replay.hpp"
#include "layer/x11_exposure.hpp"

namespace vksi::layer {

struct EventEffects {
    bool minimised = false;
    std::optional<Transform> transform{};
    std::chrono::steady_clock::time_point image_due{};
};

// An event strikes the surface that is in use when it is due. It also holds for each surface that is created later,
// since that may be the same window's. Any thread may use this.
class SurfaceEvents {
  public:
    // `create_info` is the real surface's, if that is known.
    SurfaceEvents(SurfaceKind real_kind, const void* create_info);

    // Starts the next event, if it is due and this is its kind of call. One waits until the one before is over.
    std::optional<ProgramEvent> start_due(bool in_present, const VkSurfaceCapabilitiesKHR& offered);
    // For a swapchain that could have more images than were asked for.
    bool gives_more_images();
    // The program asks for the capabilities.
    void note_query();
    void note_created() { good_frames_ = 0; }
    void note_presented(VkResult result);

    bool is_lost() const { return lost_; }
    EventEffects effects() const;

  private:
    void start(ProgramEvent event);

    std::atomic<bool> struck_ = false;
    std::atomic<bool> lost_ = false;
    std::atomic<uint32_t> good_frames_ = 0;
    X11Exposure exposure_;
};

// Says where this process stands.
void add_frame_and_event(LogEntry& entry);

}  // namespace vksi::layer

#include "layer/events.hpp"

namespace vksi::layer {
namespace {

using Clock = std::chrono::steady_clock;

// Of the whole process.
struct Timeline {
    bool is_ongoing() const { return Clock::now() < std::max(minimised_until, image_due); }

    std::recursive_mutex lock;
    std::vector<ScheduledEvent> waiting = recording()->events;
    uint32_t frames = 0;
    std::optional<ProgramEvent> latest;
    bool awaits_good_frame = false;
    bool awaits_query = false;
    bool more_images = false;
    std::optional<Transform> transform;
    Clock::time_point minimised_until, image_due;
};

Timeline& the_timeline() { return never_destroyed<Timeline>(); }

}  // namespace

SurfaceEvents::SurfaceEvents(SurfaceKind real_kind, const void* create_info) : exposure_(real_kind, create_info) {
    const std::lock_guard lock(the_timeline().lock);
    struck_ = the_timeline().latest.has_value();
}

void SurfaceEvents::start(ProgramEvent event) {
    the_timeline().latest = event;
    struck_ = true;
    good_frames_ = 0;
    if (event != ProgramEvent::none) say(cat("the event ", event, " is simulated now"));
    log({LogType::event});
}

std::optional<ProgramEvent> SurfaceEvents::start_due(bool in_present, const VkSurfaceCapabilitiesKHR& offered) {
    using enum ProgramEvent;
    Timeline& timeline = the_timeline();
    const std::lock_guard lock(timeline.lock);
    // The specification gives 0x0 only to windows that have a size of their own, which Wayland's have not.
    const bool has_size = from_vk(offered.currentExtent) != undetermined_extent;
    const auto next = std::ranges::find_if(timeline.waiting, [&](const ScheduledEvent& it) {
        return it.event != more_images && (it.event != minimise || has_size);
    });
    if (next == timeline.waiting.end() || next->frame > timeline.frames || timeline.awaits_good_frame ||
        in_present != contains({out_of_date_at_present, rotate}, next->event))
        return std::nullopt;
    const ProgramEvent event = next->event;
    timeline.waiting.erase(next);
    timeline.awaits_good_frame = true;
    timeline.awaits_query = event == minimise;
    if (event == minimise) timeline.minimised_until = Clock::now() + event_duration;
    // A little longer, so that the common timeout of exactly one second runs out.
    if (event == slow_acquire) timeline.image_due = Clock::now() + event_duration + std::chrono::milliseconds(50);
    if (event == surface_lost) lost_ = true;
    if (event == rotate) {
        const Transform before = timeline.transform.value_or(Transform{raw_value(offered.currentTransform)});
        timeline.transform = before == Transform::rotate_90 ? Transform::identity : Transform::rotate_90;
    }
    start(event);
    return event;
}

bool SurfaceEvents::gives_more_images() {
    Timeline& timeline = the_timeline();
    const std::lock_guard lock(timeline.lock);
    const auto is_due = [&](const ScheduledEvent& it) {
        return it.event == ProgramEvent::more_images && it.frame <= timeline.frames;
    };
    if (std::erase_if(timeline.waiting, is_due) > 0) {
        timeline.more_images = true;
        start(ProgramEvent::more_images);
    }
    if (timeline.more_images) struck_ = true;
    return timeline.more_images;
}

void SurfaceEvents::note_query() {
    Timeline& timeline = the_timeline();
    const std::lock_guard lock(timeline.lock);
    if (!struck_) return;
    // However slow the program is to ask, it meets 0x0 for the whole of the event's duration.
    if (std::exchange(timeline.awaits_query, false)) timeline.minimised_until = Clock::now() + event_duration;
    if (!effects().minimised) return;
    exposure_.send_at(timeline.minimised_until);
    log({LogType::capabilities});
}

void SurfaceEvents::note_presented(VkResult result) {
    if (!recording()->logs_frames) return;
    Timeline& timeline = the_timeline();
    const std::lock_guard lock(timeline.lock);
    const bool is_good = result >= 0 && struck_ && !timeline.is_ongoing();
    good_frames_ = is_good ? good_frames_ + 1 : 0;
    if (is_good) timeline.awaits_good_frame = timeline.awaits_query = false;
    if (result < 0) return;
    ++timeline.frames;
    log({.type = LogType::frame, .good_frames = good_frames_});
}

EventEffects SurfaceEvents::effects() const {
    if (!struck_) return {};
    Timeline& timeline = the_timeline();
    const std::lock_guard lock(timeline.lock);
    return {Clock::now() < timeline.minimised_until, timeline.transform, timeline.image_due};
}

void add_frame_and_event(LogEntry& entry) {
    Timeline& timeline = the_timeline();
    const std::lock_guard lock(timeline.lock);
    entry.frame = timeline.frames;
    entry.event = timeline.latest;
    entry.ongoing = timeline.is_ongoing();
}

}  // namespace vksi::layer

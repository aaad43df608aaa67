#include "layer/faults/events.hpp"

#include "layer/dispatch/log.hpp"
#include "layer/faults/resize_steps.hpp"

namespace vksi::layer {
namespace {

using Clock = std::chrono::steady_clock;

// The events of the whole process.
struct Timeline {
    bool is_ongoing() const { return Clock::now() < std::max(minimised_until, lasting.image_due); }
    // Takes the event off the list. Returns false if it is not due.
    bool take_if_due(ProgramEvent event) {
        const auto is_due = [&](const ScheduledEvent& next) { return next.event == event && next.frame <= frames; };
        return std::erase_if(waiting, is_due) > 0;
    }

    std::recursive_mutex lock;
    std::vector<ScheduledEvent> waiting = recording()->events;
    uint32_t frames = 0;
    std::optional<ProgramEvent> latest;
    bool awaits_good_frame = false;
    bool awaits_query = false;
    bool gives_more_images = false;
    EventEffects lasting;
    Clock::time_point minimised_until;
    std::optional<ResizeSteps> resize;
};

Timeline& the_timeline() { return never_destroyed<Timeline>(); }

bool starts_in_present(ProgramEvent event) {
    return event == ProgramEvent::out_of_date_at_present || event == ProgramEvent::rotate;
}

// Two more, if the surface allows.
uint32_t more_images_than(const SwapchainFacts& swapchain) {
    const uint32_t most = swapchain.offered.maxImageCount;
    return most == 0 ? swapchain.images + 2 : std::min(swapchain.images + 2, most);
}

}  // namespace

bool events_need_own_images() {
    return std::ranges::any_of(recording()->events, [](const ScheduledEvent& scheduled) {
        return resizes_window(scheduled.event) || scheduled.event == ProgramEvent::shuffled_images;
    });
}

SurfaceEvents::SurfaceEvents(SurfaceKind real_kind, const void* create_info) {
    if (recording()->events.empty()) return;
    const std::lock_guard lock(the_timeline().lock);
    window_ = find_program_window(real_kind, create_info);
    is_struck_ = the_timeline().latest.has_value();
}

void SurfaceEvents::announce(ProgramEvent event) {
    the_timeline().latest = event;
    is_struck_ = true;
    good_frames_ = 0;
    if (event != ProgramEvent::none) say(cat("the event ", event, " is simulated now"));
    log({LogType::event});
}

// The answer takes several round trips to the display server.
bool SurfaceEvents::can_resize() {
    if (!can_resize_) can_resize_ = window_ && window_->can_grow();
    return *can_resize_;
}

bool SurfaceEvents::can_happen(ProgramEvent event, const SwapchainFacts& swapchain) {
    if (holds_from_start(event)) return false;
    if (resizes_window(event)) return can_resize();
    switch (event) {
        // The specification gives 0x0 only to windows that have a size of their own, which Wayland's have not.
        case ProgramEvent::minimise: return from_vk(swapchain.offered.currentExtent) != undetermined_extent;
        case ProgramEvent::image_count_changes: return more_images_than(swapchain) > swapchain.images;
        case ProgramEvent::shuffled_images: return swapchain.images > 1;
        default: return true;
    }
}

void SurfaceEvents::apply(ProgramEvent event, const SwapchainFacts& swapchain) {
    Timeline& timeline = the_timeline();
    EventEffects& lasting = timeline.lasting;
    switch (event) {
        case ProgramEvent::minimise:
            timeline.minimised_until = Clock::now() + event_duration;
            timeline.awaits_query = true;
            break;
        case ProgramEvent::slow_acquire:
            // A little longer, so that the common timeout of exactly one second runs out.
            lasting.image_due = Clock::now() + event_duration + std::chrono::milliseconds(50);
            break;
        case ProgramEvent::rotate: {
            const Transform before =
                lasting.transform.value_or(Transform{raw_value(swapchain.offered.currentTransform)});
            lasting.transform = before == Transform::rotate_90 ? Transform::identity : Transform::rotate_90;
            break;
        }
        case ProgramEvent::surface_lost: is_lost_ = true; break;
        case ProgramEvent::image_count_changes: lasting.least_images = more_images_than(swapchain); break;
        case ProgramEvent::shuffled_images: lasting.shuffles_images = true; break;
        case ProgramEvent::resize: lasting.after_resize.reset(); break;
        case ProgramEvent::resize_suboptimal: lasting.after_resize = AfterResize::suboptimal; break;
        default: break;
    }
}

std::optional<ProgramEvent> SurfaceEvents::start_due(bool in_present, const SwapchainFacts& swapchain) {
    Timeline& timeline = the_timeline();
    const std::lock_guard lock(timeline.lock);
    if (timeline.awaits_good_frame) return std::nullopt;
    const auto next = std::ranges::find_if(timeline.waiting, [&](const ScheduledEvent& scheduled) {
        return scheduled.frame <= timeline.frames && can_happen(scheduled.event, swapchain);
    });
    if (next == timeline.waiting.end() || in_present != starts_in_present(next->event)) return std::nullopt;
    const ProgramEvent event = next->event;
    timeline.waiting.erase(next);
    timeline.awaits_good_frame = true;
    timeline.resize.reset();
    apply(event, swapchain);
    announce(event);
    if (resizes_window(event)) timeline.resize.emplace().grow(*window_, swapchain.window);
    return event;
}

bool SurfaceEvents::gives_more_images() {
    Timeline& timeline = the_timeline();
    const std::lock_guard lock(timeline.lock);
    if (timeline.take_if_due(ProgramEvent::more_images)) {
        timeline.gives_more_images = true;
        announce(ProgramEvent::more_images);
    }
    if (timeline.gives_more_images) is_struck_ = true;
    return timeline.gives_more_images;
}

void SurfaceEvents::note_query() {
    if (recording()->events.empty()) return;
    Timeline& timeline = the_timeline();
    const std::lock_guard lock(timeline.lock);
    const ScheduledEvent* const no_extent = find_by(timeline.waiting, &ScheduledEvent::event, ProgramEvent::no_extent);
    if (no_extent && can_resize()) {
        timeline.resize.emplace(no_extent->frame);
        std::erase(timeline.waiting, ScheduledEvent(*no_extent));
        timeline.lasting.hides_extent = true;
        timeline.lasting.after_resize = AfterResize::success;
        timeline.awaits_good_frame = true;
        announce(ProgramEvent::no_extent);
    }
    if (!is_struck_) return;
    // However slow the program is to ask, it meets 0x0 for the whole of the event's duration.
    if (std::exchange(timeline.awaits_query, false)) timeline.minimised_until = Clock::now() + event_duration;
    if (!effects().minimised) return;
    if (window_) window_->wake_at(timeline.minimised_until);
    log({LogType::capabilities});
}

void SurfaceEvents::note_presented(VkResult result, const SwapchainFacts& swapchain) {
    if (!recording()->logs_frames) return;
    Timeline& timeline = the_timeline();
    const std::lock_guard lock(timeline.lock);
    if (result < 0) {
        good_frames_ = 0;
        return;
    }
    LogEntry entry{LogType::frame};
    bool is_good = is_struck_ && !timeline.is_ongoing();
    const bool is_bystander = timeline.resize && (!can_resize() || timeline.resize->is_for_other_than(*window_));
    if (is_bystander) {
        is_good = false;
    } else if (is_struck_ && timeline.resize) {
        const bool follows = swapchain.scales || swapchain.image == swapchain.window;
        timeline.resize->note_frame(*window_, swapchain.window, follows);
        if (!follows && timeline.resize->expects_new_size()) entry.wrong_size = {swapchain.image, swapchain.window};
        is_good = timeline.resize->is_over() && !entry.wrong_size;
    }
    good_frames_ = is_good ? good_frames_ + 1 : 0;
    if (is_good) {
        timeline.awaits_good_frame = false;
        timeline.awaits_query = false;
    }
    ++timeline.frames;
    entry.good_frames = good_frames_;
    entry.is_elsewhere = is_bystander || (timeline.latest && !is_struck_);
    log(entry);
}

EventEffects SurfaceEvents::effects() const {
    if (!is_struck_) return {};
    Timeline& timeline = the_timeline();
    const std::lock_guard lock(timeline.lock);
    EventEffects now = timeline.lasting;
    now.minimised = Clock::now() < timeline.minimised_until;
    return now;
}

void add_frame_and_event(LogEntry& entry) {
    Timeline& timeline = the_timeline();
    const std::lock_guard lock(timeline.lock);
    entry.frame = timeline.frames;
    entry.event = timeline.latest;
    entry.ongoing = timeline.is_ongoing();
}

}  // namespace vksi::layer

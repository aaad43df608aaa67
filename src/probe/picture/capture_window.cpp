#include "probe/picture/capture_window.hpp"

#include "base/os/running_clock.hpp"

namespace vksi {
namespace {

using namespace std::chrono_literals;

constexpr auto frame_timeout = 1000ms;
// A broken picture that stays the same for this long is not one that is still being drawn.
constexpr auto settled_after = 150ms;

}  // namespace

CaptureWindow::CaptureWindow(Gpu& gpu, const Desktop& desktop, SurfaceKind host, KnownWindowProblems& earlier_problems)
    : ShownWindow(gpu, desktop, host, "vkscaleinfo picture check", earlier_problems, desktop_timeout),
      presenter_(gpu, target.queue_family, largest_size) {}

std::unique_ptr<Swapchain> CaptureWindow::create(const SwapchainRequest& request) {
    return std::make_unique<Swapchain>(presenter_.device, target.surface, request);
}

AfterResize CaptureWindow::show(const Swapchain& swapchain, const CreateInfo& info, CapturedFrame& captured) {
    tag_ = (tag_ + 1) % tag_count;
    forget_hiding();
    const RunningClock::time_point start = RunningClock::now();
    const Presenter::Presented presented =
        presenter_.present(swapchain, info.format, draw_pattern(info.extent, whole(info.extent), tag_));
    // No fence says when an image is on screen, so look. A refused one may have been shown, but is not worth a wait.
    const auto wait = presented.result == AfterResize::out_of_date ? 0ms : shortened(frame_timeout);
    bool seen_whole = false;
    try {
        seen_whole = presented.queued && watch(tag_, wait, captured);
    } catch (const Unavailable&) {
        throw_if_hidden();
        throw;
    }
    if (!seen_whole) throw_if_hidden();
    if (RunningClock::now() - start > visibility_timeout() / 2) throw_if_throttled();
    return presented.result;
}

bool CaptureWindow::watch(uint32_t tag, std::chrono::milliseconds wait, CapturedFrame& captured) {
    Image previous;
    RunningClock::time_point changed = RunningClock::now();
    const bool seen = poll_until(wait, [&] {
        Image capture = target.window(Step::read_window_back).capture(size());
        const std::optional<Measurement> measured = measure_pattern(capture, tag);
        if (!measured) return false;
        if (!measured->intact && capture != previous) {
            previous = capture;
            changed = RunningClock::now();
        }
        captured.frame.seen = measured->place;
        captured.frame.intact = measured->intact;
        captured.capture = std::move(capture);
        captured.tag = tag;
        return measured->intact || RunningClock::now() - changed >= settled_after;
    });
    return seen && captured.frame.intact;
}

}  // namespace vksi

#include "probe/stage.hpp"

#include <thread>
#include <utility>

#include "picture/pattern.hpp"
#include "report/lookup.hpp"

namespace vksi {
namespace {

using Clock = std::chrono::steady_clock;
using namespace std::chrono_literals;

constexpr auto desktop_patience = 5000ms;
constexpr auto frame_patience = 1000ms;
constexpr auto short_patience = 150ms;
// A broken picture that stays the same for this long is not one that is still being drawn.
constexpr auto settled_after = 150ms;

// Tries at least once. The pauses grow, so that a quick answer is seen quickly and a slow one costs little.
bool poll_until(Clock::duration patience, const std::function<bool()>& done) {
    const Clock::time_point deadline = Clock::now() + patience;
    for (std::chrono::microseconds pause = 100us;; pause = std::min<std::chrono::microseconds>(pause * 2, 10ms)) {
        const bool last_chance = Clock::now() >= deadline;
        if (done()) return true;
        if (last_chance) return false;
        std::this_thread::sleep_for(pause);
    }
}

}  // namespace

Stage::Stage(Gpu& gpu, const Desktop& desktop, SurfaceKind host, Extent size, Extent largest,
             Obstacles& known_obstacles)
    : target(gpu, desktop, host, size), obstacles(known_obstacles), size_(size) {
    if (target.find_presenting_families().empty()) throw Unavailable("the GPU cannot present to the window");
    presenter_.emplace(gpu, target.queue_family, largest);
    if (!obstacles.windows_stay_hidden) {
        gpu.journal.send({.signal = Signal::windows_appear});
        target.window("showing the window").show(largest);
        obstacles.windows_stay_hidden = !wait_until_shown();
    }
    if (obstacles.windows_stay_hidden) throw Unavailable("the window manager did not show the window");
}

bool Stage::wait_until_shown() {
    stayed_hidden_ = !poll_until(stayed_hidden_ ? 0ms : desktop_patience,
                                 [&] { return target.window("waiting for the window").is_shown(); });
    return !stayed_hidden_;
}

std::chrono::milliseconds Stage::patience(std::chrono::milliseconds usual) const {
    return obstacles.size ? short_patience : usual;
}

void Stage::throw_if_hidden() {
    Window& window = target.window("looking for the window");
    if (!window.is_shown() || window.was_hidden()) throw OutOfSight();
}

void Stage::resize(Extent size) {
    if (std::exchange(size_, size) == size && target.window_size() == size) return;
    target.window("resizing the window").request_size(size);
    if (poll_until(patience(desktop_patience), [&] { return target.window_size() == size; })) return;
    throw_if_hidden();
    obstacles.size = size;
    throw Unavailable(cat("the window did not take the size ", size));
}

std::unique_ptr<Swapchain> Stage::create(const SwapchainRequest& request) {
    return std::make_unique<Swapchain>(presenter_.value().device, target.surface, request);
}

AfterResize Stage::show(const Swapchain& swapchain, const CreateInfo& info, Shot& shot) {
    tag_ = (tag_ + 1) % tag_count;
    target.window("looking for the window").was_hidden();  // what came before this frame does not matter
    const Presenter::Presented presented =
        presenter_.value().present(swapchain, info.format, draw_pattern(info.extent, whole(info.extent), tag_));
    // No fence says when an image is on screen, so look. A refused one may have been shown, but is not worth a wait.
    const auto wait = presented.result == AfterResize::out_of_date ? 0ms : patience(frame_patience);
    try {
        if (presented.queued && watch(tag_, wait, shot)) return presented.result;
    } catch (const Unavailable&) {
        throw_if_hidden();
        throw;
    }
    throw_if_hidden();
    return presented.result;
}

bool Stage::watch(uint32_t tag, std::chrono::milliseconds wait, Shot& shot) {
    Image previous;
    Clock::time_point changed = Clock::now();
    const bool seen = poll_until(wait, [&] {
        Image capture = target.window("reading the window back").capture(size_);
        const std::optional<Measurement> measured = measure_pattern(capture, tag);
        if (!measured) return false;
        if (!measured->intact && capture != previous) {
            previous = capture;
            changed = Clock::now();
        }
        shot.frame.seen = measured->place;
        shot.frame.intact = measured->intact;
        shot.capture = std::move(capture);
        shot.tag = tag;
        return measured->intact || Clock::now() - changed >= settled_after;
    });
    return seen && shot.frame.intact;
}

}  // namespace vksi

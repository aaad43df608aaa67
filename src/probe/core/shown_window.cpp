#include "probe/core/shown_window.hpp"

#include <thread>
#include <utility>

#include "report/lookup.hpp"

namespace vksi {
namespace {

using namespace std::chrono_literals;

constexpr auto desktop_timeout = 5000ms;
constexpr auto short_timeout = 150ms;

}  // namespace

bool poll_until(std::chrono::milliseconds timeout, const std::function<bool()>& done) {
    const auto deadline = std::chrono::steady_clock::now() + timeout;
    for (std::chrono::microseconds pause = 100us;; pause = std::min<std::chrono::microseconds>(pause * 2, 10ms)) {
        const bool last_chance = std::chrono::steady_clock::now() >= deadline;
        if (done()) return true;
        if (last_chance) return false;
        std::this_thread::sleep_for(pause);
    }
}

ShownWindow::ShownWindow(Gpu& gpu, const Desktop& desktop, SurfaceKind host, const char* title,
                         KnownWindowProblems& earlier_problems)
    : target(gpu, desktop, host, base_size), known_problems(earlier_problems) {
    if (target.find_presenting_families().empty())
        throw Unavailable(ReasonCode::cannot_present, "the GPU cannot present to the window");
    if (!facts_of(host).is_window) return;
    if (gpu.context.job().window_closed) throw Unavailable(window_closed_reason);
    const SurfaceKind system = host == SurfaceKind::xlib ? SurfaceKind::xcb : host;
    if (!contains(known_problems.windows_stay_hidden, system)) {
        gpu.context.send(
            {.note = "a small, dark test window will now appear and change size", .state = WorkerState::remark});
        target.window(Step::show_window).show(largest_size, title);
        if (wait_until_shown()) return;
        known_problems.windows_stay_hidden.push_back(system);
    }
    throw Unavailable(ReasonCode::window_hidden, "the window manager did not show the window");
}

std::chrono::milliseconds ShownWindow::visibility_timeout() const {
    return std::min(500ms, std::chrono::milliseconds(target.gpu.context.job().timeout_ms / 4));
}

bool ShownWindow::is_in_sight(Step step) {
    Window& window = target.window(step);
    window.handle_events();
    return window.is_in_sight(visibility_timeout());
}

bool ShownWindow::wait_until_shown() {
    stayed_hidden_ =
        !poll_until(stayed_hidden_ ? 0ms : desktop_timeout, [&] { return is_in_sight(Step::wait_for_window); });
    return !stayed_hidden_;
}

std::chrono::milliseconds ShownWindow::timeout(std::chrono::milliseconds usual) const {
    return known_problems.size ? short_timeout : usual;
}

void ShownWindow::throw_if_hidden() {
    constexpr Step step = Step::look_for_window;
    if (!is_in_sight(step) || target.window(step).was_hidden()) throw OutOfSight();
}

void ShownWindow::throw_if_throttled() {
    if (target.window(Step::look_for_window).is_throttled(visibility_timeout())) throw Unavailable(throttled_reason);
}

void ShownWindow::resize(Extent size) {
    const auto has_it = [&] { return target.window_size().value_or(size) == size; };
    if (std::exchange(size_, size) == size && has_it()) return;
    target.window(Step::resize_window).request_size(size);
    if (poll_until(timeout(desktop_timeout), has_it)) return;
    throw_if_hidden();
    known_problems.size = size;
    throw Unavailable(ReasonCode::window_changed, cat("the window did not take the size ", size));
}

}  // namespace vksi

#include "probe/surfaces/shown_window.hpp"

#include <thread>

#include "base/os/running_clock.hpp"

namespace vksi {

bool poll_until(std::chrono::milliseconds timeout, const std::function<bool()>& done) {
    using namespace std::chrono_literals;
    const RunningClock::time_point deadline = RunningClock::now() + timeout;
    std::chrono::microseconds pause = 100us;
    while (true) {
        const bool is_last_chance = RunningClock::now() >= deadline;
        if (done()) return true;
        if (is_last_chance) return false;
        std::this_thread::sleep_for(pause);
        pause = std::min<std::chrono::microseconds>(pause * 2, 10ms);
    }
}

ShownWindow::ShownWindow(Gpu& gpu, const Desktop& desktop, SurfaceKind host, const char* title,
                         KnownWindowProblems& earlier_problems, std::chrono::milliseconds patience)
    : target(gpu, desktop, host, base_size), known_problems(earlier_problems) {
    if (target.find_presenting_families().empty())
        throw Unavailable(ReasonCode::cannot_present, "the GPU cannot present to the window");
    if (!facts_of(host).is_window) return;
    if (gpu.context.job().window_closed) throw Unavailable(window_closed_reason);
    if (!show(host, title)) throw Unavailable(ReasonCode::window_hidden, "the window manager did not show the window");

    Window& window = target.window(Step::look_for_window);
    gpu.context.window_watch().start(window, {host, visibility_timeout(), patience, window.tells_other_threads()});
}

ShownWindow::~ShownWindow() { target.gpu.context.window_watch().stop(); }

bool ShownWindow::show(SurfaceKind host, const char* title) {
    const SurfaceKind system = host == SurfaceKind::xlib ? SurfaceKind::xcb : host;
    if (contains(known_problems.windows_stay_hidden, system)) return false;
    target.gpu.context.send(
        {.note = "a small, dark test window will now appear and change size", .state = WorkerState::remark});
    target.window(Step::show_window).show(largest_size, title);
    if (wait_until_shown()) return true;
    known_problems.windows_stay_hidden.push_back(system);
    return false;
}

std::chrono::milliseconds ShownWindow::visibility_timeout() const {
    return visibility_timeout_for(target.gpu.context.timeout());
}

bool ShownWindow::is_in_sight(Step step) {
    Window& window = target.window(step);
    window.handle_events();
    return window.is_in_sight(visibility_timeout());
}

bool ShownWindow::wait_until_shown() {
    // A window that has stayed hidden once gets no second wait.
    const std::chrono::milliseconds timeout = stayed_hidden_ ? std::chrono::milliseconds(0) : desktop_timeout;
    stayed_hidden_ = !poll_until(timeout, [&] { return is_in_sight(Step::wait_for_window); });
    return !stayed_hidden_;
}

std::chrono::milliseconds ShownWindow::shortened(std::chrono::milliseconds usual) const {
    return known_problems.size ? std::chrono::milliseconds(150) : usual;
}

void ShownWindow::forget_hiding() { target.window(Step::look_for_window).was_hidden(); }

void ShownWindow::throw_if_hidden() {
    constexpr Step step = Step::look_for_window;
    if (!is_in_sight(step) || target.window(step).was_hidden()) throw OutOfSight();
}

void ShownWindow::throw_if_throttled() {
    if (target.window(Step::look_for_window).is_throttled(visibility_timeout())) throw Unavailable(throttled_reason);
}

void ShownWindow::resize(Extent size) {
    const auto has_the_size = [&] { return target.window_size().value_or(size) == size; };
    if (size_ == size && has_the_size()) return;
    size_ = size;
    target.window(Step::resize_window).request_size(size);
    if (poll_until(shortened(desktop_timeout), has_the_size)) return;
    throw_if_hidden();
    known_problems.size = size;
    throw Unavailable(ReasonCode::window_changed, cat("the window did not take the size ", size));
}

}  // namespace vksi

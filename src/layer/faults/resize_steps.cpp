#include "layer/faults/resize_steps.hpp"

#include "layer/dispatch/log.hpp"

namespace vksi::layer {
namespace {

// Both change the aspect ratio of any usual window.
constexpr Offset window_growth{96, 40};
constexpr uint32_t frames_at_larger_size = 10;

// It ends smaller than it began, so that an attachment which kept its first size is now too large.
Offset shrinkage_from(Extent size) {
    const auto of_side = [](uint32_t side, int32_t grown_by) {
        return -std::min(grown_by + 32, static_cast<int32_t>(side) - 16);
    };
    return {of_side(size.width, window_growth.x), of_side(size.height, window_growth.y)};
}

}  // namespace

void ResizeSteps::ask(ProgramWindow& window, Extent size, Offset change) {
    size_when_asked_ = size;
    asked_at_ = std::chrono::steady_clock::now();
    frames_in_step_ = 0;
    log({LogType::resizing});
    window.resize_by(change);
}

void ResizeSteps::grow(ProgramWindow& window, Extent size) {
    step_ = Step::growing;
    window_id_ = window.id();
    ask(window, size, window_growth);
}

void ResizeSteps::await_change(Extent size) {
    if (size != size_when_asked_) {
        step_ = step_ == Step::growing ? Step::grown : Step::shrunk;
    } else if (std::chrono::steady_clock::now() - asked_at_ > longest_resize) {
        step_ = Step::refused;
        say("the window was not resized, so the event is over");
        log({LogType::not_resized});
    }
}

void ResizeSteps::note_frame(ProgramWindow& window, Extent size, bool follows) {
    if (step_ == Step::growing || step_ == Step::shrinking) await_change(size);
    if (step_ == Step::not_begun && ++frames_in_step_ >= frames_before_) grow(window, size);
    if (step_ != Step::grown) return;
    frames_in_step_ = follows ? frames_in_step_ + 1 : 0;
    if (frames_in_step_ < frames_at_larger_size) return;
    step_ = Step::shrinking;
    ask(window, size, shrinkage_from(size));
}

}  // namespace vksi::layer

#pragma once

// The course of an event that resizes the program's window: it grows, and once the program has followed, it shrinks.

#include "layer/dispatch/replay.hpp"
#include "layer/faults/program_window.hpp"

namespace vksi::layer {

class ResizeSteps {
  public:
    // It grows after so many frames.
    explicit ResizeSteps(uint32_t frames_before = 0) : frames_before_(frames_before) {}

    // `size` is the surface's size now.
    void grow(ProgramWindow& window, Extent size);
    // Takes the next step if it is due. `follows` says whether the frame that was just presented suits the surface's
    // size.
    void note_frame(ProgramWindow& window, Extent size, bool follows);

    // Whether the window has a new size, which the program is now to follow.
    bool expects_new_size() const { return step_ == Step::grown || step_ == Step::shrunk; }
    // Whether the steps were begun on another window, whose size has nothing to do with this one's.
    bool is_for_other_than(const ProgramWindow& window) const { return window_id_ && window_id_ != window.id(); }
    bool is_over() const { return step_ == Step::shrunk || step_ == Step::refused; }

  private:
    enum class Step { not_begun, growing, grown, shrinking, shrunk, refused };

    void ask(ProgramWindow& window, Extent size, Offset change);
    void await_change(Extent size);

    Step step_ = Step::not_begun;
    std::optional<uintptr_t> window_id_;
    uint32_t frames_before_;
    uint32_t frames_in_step_ = 0;
    Extent size_when_asked_{};
    std::chrono::steady_clock::time_point asked_at_{};
};

}  // namespace vksi::layer

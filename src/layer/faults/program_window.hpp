#pragma once

// The program's own window, which some events act on. Each operating system has a file that implements this.

#include <chrono>
#include <memory>

#include "base/non_copyable.hpp"
#include "base/shapes.hpp"
#include "report/names/surface_kinds.hpp"

namespace vksi::layer {

// One thread at a time may use it.
class ProgramWindow : NonCopyable {
  public:
    virtual ~ProgramWindow() = default;

    // Equal for all surfaces of one window.
    virtual uintptr_t id() const = 0;
    // Whether the program lets the user make it larger.
    virtual bool can_grow() = 0;
    // Asks for a change of size as a user's drag would, within the limits that the program has set. It returns at once,
    // and a window manager may refuse.
    virtual void resize_by(Offset change) = 0;
    // A program may sleep until its window gets a message, as one does that is restored. Nothing is sent if this object
    // ends first.
    virtual void wake_at(std::chrono::steady_clock::time_point when) = 0;
};

// Takes the struct that the surface is created from. Returns null for a kind of window that cannot be acted on.
std::unique_ptr<ProgramWindow> find_program_window(SurfaceKind kind, const void* create_info);

}  // namespace vksi::layer

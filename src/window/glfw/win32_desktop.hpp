#pragma once

// What GLFW does not tell or do on Windows.

#include <windows.h>

#include "base/text/text.hpp"

namespace vksi {

// Returns false if the window is minimised, or on another virtual desktop. Any thread may ask.
bool is_on_screen(HWND window);

// Keeps the display awake for as long as it lives, which must be on one thread.
class DisplayAwake : NonCopyable {
  public:
    DisplayAwake() { SetThreadExecutionState(ES_CONTINUOUS | ES_DISPLAY_REQUIRED | ES_SYSTEM_REQUIRED); }
    ~DisplayAwake() { SetThreadExecutionState(ES_CONTINUOUS); }
};

// Puts the user's foreground lock timeout back when it goes out of scope. Before version 3.4, glfwInit sets that to 0
// until glfwTerminate, which a worker that crashes would never reach.
class ForegroundLockKeeper : NonCopyable {
  public:
    ForegroundLockKeeper();
    ~ForegroundLockKeeper();

  private:
    std::optional<DWORD> timeout_;
};

}  // namespace vksi

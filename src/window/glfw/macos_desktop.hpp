#pragma once

// What GLFW does not tell or do on macOS. The functions are looked up in the frameworks that GLFW has loaded, so the
// build needs neither Objective-C nor their headers.

#include "base/text/text.hpp"

namespace vksi {

// Returns false if the window is wholly covered, on another Space or behind the lock screen. Only the main thread may
// call it.
bool is_on_screen(void* ns_window);

// Keeps the display awake for as long as it lives.
class DisplayAwake : NonCopyable {
  public:
    DisplayAwake();
    ~DisplayAwake();

  private:
    uint32_t assertion_ = 0;
};

}  // namespace vksi

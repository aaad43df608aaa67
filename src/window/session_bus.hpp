#pragma once

#include <future>

namespace vksi {

// For as long as it lives, asks the desktop to keep the screen awake. GNOME and KDE take that over D-Bus, and under
// Xwayland in no other way. Without a session bus or libdbus it does nothing.
class ScreenSaverInhibitor {
  public:
    ScreenSaverInhibitor();

  private:
    std::promise<void> ended_;  // by being destroyed
};

}  // namespace vksi

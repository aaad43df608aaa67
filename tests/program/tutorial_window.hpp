#pragma once

// The window of tutorial_loop.cpp.

#include <memory>

#include "scene.hpp"

class TutorialWindow {
  public:
    virtual ~TutorialWindow() = default;

    virtual VkSurfaceKHR create_surface(VkInstance instance) = 0;
    // Handles the window's messages, and returns the size that they have told of.
    virtual VkExtent2D poll() = 0;
};

std::unique_ptr<TutorialWindow> open_xcb_window();
std::unique_ptr<TutorialWindow> open_glfw_window(bool resizable);

#pragma once

// Each feature of a whole swapchain, used as a program would use it.

#include <string>

#include "scene.hpp"

// Twice: with a swapchain of the window's size, and with a small one that is stretched.
void use_feature(scene::Gpu& gpu, const std::string& name);

// Two instances with a device each. On each, two threads share the one queue.
void use_features_in_threads(scene::Gpu& gpu);

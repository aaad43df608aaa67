#pragma once

#include <cstddef>

namespace vksi {

// What the terminal can show, and how much is wanted.
struct Style {
    bool colour = false;
    bool symbols = false;
    bool details = false;
    size_t width = 80;
};

}  // namespace vksi

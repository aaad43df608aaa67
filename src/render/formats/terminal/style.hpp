#pragma once

#include <cstddef>
#include <string>

namespace vksi {

// What the terminal can show, and how much is wanted.
struct Style {
    bool colour = false;
    bool symbols = false;
    bool details = false;
    size_t width = 80;
    std::string own_command{};  // how the reader starts the tool; empty unless they have just run a probe
};

}  // namespace vksi

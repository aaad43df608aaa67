#pragma once

// What a report tells its reader to type. A report may come from a stranger, so none of its text is passed on: every
// command and variable is built from typed or checked values.

#include <functional>

#include "report/report.hpp"

namespace vksi {

// The machine that prints the report.
struct Shell {
#ifdef _WIN32
    bool is_windows = true;
#else
    bool is_windows = false;
#endif
    // Whether a layer that is installed here is turned on or off by this NAME=value.
    std::function<bool(const std::string&)> is_layer_switch{};
};

// Gives each finding of a judged report its explanation and the command that reproduces it.
void add_advice(Report& report, const Shell& shell);

}  // namespace vksi

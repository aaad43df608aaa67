#pragma once

// Words for a command line that a reader is to type.

#include "base/text/text.hpp"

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

// Returns the word in quotes if it needs them. One that cannot be quoted safely gives the placeholder instead, for the
// reader to fill in.
std::string shell_word(const std::string& word, const Shell& shell, std::string_view placeholder);
// The same for a file's name, which must not pass for an option.
std::string path_word(const std::string& path, const Shell& shell);
// Takes NAME=value.
std::string variable_word(const std::string& variable, const Shell& shell);

}  // namespace vksi

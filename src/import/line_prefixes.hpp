#pragma once

#include <span>

#include "base/text/text.hpp"

namespace vksi {

// Takes away what a log or a viewer has put before every line, such as a time or a line number. The form of that is
// learned from a line with a landmark, which is a text that starts its line in a clean file.
// Returns nothing if the lines have no such prefix.
std::optional<std::string> without_line_prefixes(std::string_view text, std::span<const std::string_view> landmarks);

}  // namespace vksi

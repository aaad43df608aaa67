#pragma once

#include "base/text/text.hpp"

namespace vksi {

std::string to_base64(std::string_view bytes);
// Returns nothing if the text has any character that is no base64 digit.
std::optional<std::string> from_base64(std::string_view text);

}  // namespace vksi

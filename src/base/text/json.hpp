#pragma once

#include <nlohmann/json.hpp>

#include "base/text/text.hpp"

namespace vksi {

using Json = nlohmann::json;

// Reads the object that starts at `start`. Throws a UserError that gives the line and column.
Json parse_json_object(std::string_view text, size_t start = 0);
// Allows comments, and gives a discarded value if the text is no JSON.
Json parse_json_leniently(std::string_view text);

}  // namespace vksi

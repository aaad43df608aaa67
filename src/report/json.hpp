#pragma once

#include "report/recording.hpp"

namespace vksi {

// ASCII only, so that no console or shell redirection can damage it.
std::string to_json(const Report& report);
std::string to_json(const Diff& diff);
// On one line.
std::string to_json(const Recording& recording);

// Reads the JSON object that starts at `start` and ignores what follows it.
// Throws a UserError that names the place: a line and column, or a JSON pointer.
Report report_from_json(std::string_view text, size_t start = 0);
Recording recording_from_json(std::string_view text);

}  // namespace vksi

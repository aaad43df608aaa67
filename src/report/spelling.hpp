#pragma once

// Names as people type them.

#include "report/names.hpp"

namespace vksi {

// Also takes short forms and other common names: "cen", "center" and "centre" all give "centered".
std::string typed_name(std::string_view typed);

// "did you mean 'fifo'?", or the choices if none is near.
std::string suggest(std::string_view typed, const std::vector<std::string>& choices);
// Empty if none is near.
std::string did_you_mean(std::string_view typed, const std::vector<std::string>& choices);

// Throws a UserError with a suggestion.
template <Named Enum>
Enum parse_typed(std::string_view typed, std::string_view what) {
    if (const std::optional<Enum> value = from_text<Enum>(typed_name(typed))) return *value;
    std::vector<std::string> choices;
    for (const Enum value : every<Enum>()) choices.push_back(to_text(value));
    std::erase(choices, "unknown");
    throw UserError(cat("unknown ", what, " '", typed, "'; ", suggest(typed_name(typed), choices)));
}

}  // namespace vksi

#pragma once

// Breaking text into lines. Every function here makes its text printable.

#include "base/text/text.hpp"

namespace vksi {

// Subtracts, but never goes below zero.
size_t room_left(size_t room, size_t used);
// Fills the text up with blanks.
std::string padded(std::string_view text, size_t width);

// A word that is longer than a line stays whole.
std::vector<std::string> wrap_words(std::string_view text, size_t first_width, size_t width);
// Breaks after a comma or a semicolon where it can, and otherwise between words.
std::vector<std::string> wrap_phrases(std::string_view text, size_t width);
// The width below which a word, or a phrase of up to `short_phrase` columns, would have to be broken.
size_t least_width(std::string_view text, size_t short_phrase);

}  // namespace vksi

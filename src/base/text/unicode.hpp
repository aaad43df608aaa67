#pragma once

// Turning bytes from files and drivers into UTF-8 that is safe to show.

#include "base/text/text.hpp"

namespace vksi {

// Decodes a file: as UTF-16 after its byte-order mark, and otherwise as UTF-8 with bad bytes replaced. The result has
// no mark. Throws a UserError for what is neither.
std::string decode_text(std::string bytes);

// Spells each byte that is not UTF-8 as \xNN, so that a driver's exact bytes can still be seen.
std::string repair_utf8(std::string_view bytes);

// Makes one line, with control and text-direction characters spelled out, so that foreign text cannot steer a terminal.
std::string printable(std::string_view text);

// Counts the columns that printable text takes in a terminal.
size_t display_width(std::string_view text);

// Reads a driver's fixed-size string, which need be neither terminated nor UTF-8.
template <size_t size>
std::string driver_text(const char (&text)[size]) {
    const char* const end = std::find(text, text + size, '\0');
    return repair_utf8({text, static_cast<size_t>(end - text)});
}

}  // namespace vksi

#include "render/formats/terminal/wrapping.hpp"
#include "base/text/unicode.hpp"

namespace vksi {
namespace {

// The items of a list, each with its comma or semicolon.
std::vector<std::string> phrases_of(std::string_view text) {
    const std::string safe = printable(text);
    std::vector<std::string> phrases{""};
    for (const std::string_view word : split(safe, ' ')) {
        if (phrases.back().ends_with(',') || phrases.back().ends_with(';')) phrases.emplace_back();
        if (!phrases.back().empty()) phrases.back() += " ";
        phrases.back() += word;
    }
    return phrases;
}

}  // namespace

size_t room_left(size_t room, size_t used) { return room - std::min(room, used); }

std::string padded(std::string_view text, size_t width) {
    return cat(text, std::string(room_left(width, display_width(text)), ' '));
}

std::vector<std::string> wrap_words(std::string_view text, size_t first_width, size_t width) {
    const std::string safe = printable(text);
    std::vector<std::string> lines{""};
    size_t room = first_width;
    size_t used = 0;
    for (const std::string_view word : split(safe, ' ')) {
        const size_t size = display_width(word);
        if (used > 0 && used + 1 + size > room) {
            lines.emplace_back();
            room = width;
            used = 0;
        }
        if (used > 0) {
            lines.back() += " ";
            ++used;
        }
        lines.back() += word;
        used += size;
    }
    return lines;
}

std::vector<std::string> wrap_phrases(std::string_view text, size_t width) {
    std::vector<std::string> lines;
    for (const std::string& phrase : phrases_of(text)) {
        const bool fits_on_last_line =
            !lines.empty() && display_width(lines.back()) + 1 + display_width(phrase) <= width;
        if (fits_on_last_line) {
            lines.back() += " " + phrase;
        } else {
            append(lines, wrap_words(phrase, width, width));
        }
    }
    return lines;
}

size_t least_width(std::string_view text, size_t short_phrase) {
    size_t least = 0;
    for (const std::string& phrase : phrases_of(text)) {
        if (display_width(phrase) <= short_phrase) least = std::max(least, display_width(phrase));
        for (const std::string_view word : split(phrase, ' ')) least = std::max(least, display_width(word));
    }
    return least;
}

}  // namespace vksi

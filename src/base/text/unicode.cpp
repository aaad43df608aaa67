#include "base/text/unicode.hpp"

#include <utf8.h>

namespace vksi {
namespace {

constexpr std::string_view utf8_mark = "\xEF\xBB\xBF";
constexpr std::string_view little_endian_mark = "\xFF\xFE";
constexpr std::string_view big_endian_mark = "\xFE\xFF";

// A last byte without its partner, as in a file that was cut off, is dropped.
std::string from_utf16(std::string_view bytes) {
    const size_t high = bytes.starts_with(big_endian_mark) ? 0 : 1;
    std::u16string units(bytes.size() / 2, u'\0');
    for (size_t i = 0; i < units.size(); ++i) {
        const auto high_byte = static_cast<unsigned char>(bytes[2 * i + high]);
        const auto low_byte = static_cast<unsigned char>(bytes[2 * i + 1 - high]);
        units[i] = static_cast<char16_t>(high_byte << 8U | low_byte);
    }
    try {
        return utf8::utf16to8(units);
    } catch (const utf8::invalid_utf16&) {
        throw UserError("it starts as UTF-16, but is damaged: half of a character is missing");
    }
}

bool is_control(char32_t code) {
    const bool is_ascii_or_c1 = code < 0x20 || (code >= 0x7F && code < 0xA0);
    const bool sets_direction = code == 0x61C || code == 0x200E || code == 0x200F ||
                                (code >= 0x2028 && code <= 0x202E) || (code >= 0x2066 && code <= 0x2069);
    return is_ascii_or_c1 || sets_direction || code == 0xFFFE || code == 0xFFFF;
}

std::string spell_out(char32_t control) {
    if (control == '\n') return "\\n";
    if (control < 0x80) return "\\x" + hex(control, 2);
    return "\\u" + hex(control, 4);
}

// East Asian scripts and emoji, near enough.
bool takes_two_columns(char32_t code) {
    return (code >= 0x2E80 && code <= 0xD7A3) || (code >= 0xFF01 && code <= 0xFF60) || code >= 0x1F300;
}

}  // namespace

std::string decode_text(std::string bytes) {
    std::string text = std::move(bytes);
    if (text.starts_with(little_endian_mark) || text.starts_with(big_endian_mark)) {
        text = from_utf16(text);
    } else if (!utf8::is_valid(text)) {
        text = utf8::replace_invalid(text);
    }
    // A file that has passed through two editors may have two marks.
    size_t start = 0;
    while (std::string_view(text).substr(start).starts_with(utf8_mark)) start += utf8_mark.size();
    text.erase(0, start);
    if (contains(std::string_view(text).substr(0, 2), '\0')) {
        throw UserError("it is binary, UTF-32, or UTF-16 without a byte-order mark; save it as UTF-8");
    }
    return text;
}

std::string repair_utf8(std::string_view bytes) {
    std::string text;
    while (true) {
        const auto invalid = utf8::find_invalid(bytes.begin(), bytes.end());
        text.append(bytes.begin(), invalid);
        if (invalid == bytes.end()) return text;
        text += "\\x" + hex(static_cast<unsigned char>(*invalid), 2);
        bytes.remove_prefix(static_cast<size_t>(invalid - bytes.begin()) + 1);
    }
}

std::string printable(std::string_view text) {
    const std::string valid = repair_utf8(text);
    std::string shown;
    shown.reserve(valid.size());
    for (auto next = valid.begin(); next != valid.end();) {
        const auto start = next;
        const char32_t code = utf8::unchecked::next(next);
        if (is_control(code)) {
            shown += spell_out(code);
        } else {
            shown.append(start, next);
        }
    }
    return shown;
}

size_t display_width(std::string_view text) {
    const std::string valid = repair_utf8(text);
    size_t width = 0;
    for (auto next = valid.begin(); next != valid.end();)
        width += takes_two_columns(utf8::unchecked::next(next)) ? 2U : 1U;
    return width;
}

}  // namespace vksi

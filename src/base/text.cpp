#include "base/text.hpp"

#include <charconv>
#include <system_error>

namespace vksi {
namespace {

constexpr std::string_view base64_digits = "ABCDEFGHIJKLMNOPQRSTUVWXYZabcdefghijklmnopqrstuvwxyz0123456789+/";

struct Character {
    char32_t code = 0;
    size_t length = 0;  // 0: not UTF-8
};

Character first_character(std::string_view bytes) {
    const auto lead = static_cast<unsigned char>(bytes[0]);
    if (lead < 0x80) return {lead, 1};
    if (lead < 0xC2 || lead > 0xF4) return {};
    const size_t length = lead >= 0xF0 ? 4 : lead >= 0xE0 ? 3 : 2;
    if (bytes.size() < length) return {};
    char32_t code = lead & (0x7FU >> length);
    for (size_t i = 1; i < length; ++i) {
        const auto byte = static_cast<unsigned char>(bytes[i]);
        if ((byte & 0xC0U) != 0x80) return {};
        code = (code << 6U) | (byte & 0x3FU);
    }
    const bool overlong = (length == 3 && code < 0x800) || (length == 4 && code < 0x10000);
    const bool surrogate = code >= 0xD800 && code <= 0xDFFF;
    return overlong || surrogate || code > 0x10FFFF ? Character{} : Character{code, length};
}

bool is_control(char32_t code) {
    const bool direction = code == 0x61C || code == 0x200E || code == 0x200F || (code >= 0x2028 && code <= 0x202E) ||
                           (code >= 0x2066 && code <= 0x2069);
    return code < 0x20 || (code >= 0x7F && code < 0xA0) || direction || code == 0xFFFE || code == 0xFFFF;
}

std::string spell_out(std::string_view bytes, bool controls_too) {
    std::string out;
    while (!bytes.empty()) {
        const Character next = first_character(bytes);
        if (next.length == 0) {
            out += "\\x" + hex(static_cast<unsigned char>(bytes[0]), 2);
        } else if (!controls_too || !is_control(next.code)) {
            out += bytes.substr(0, next.length);
        } else if (next.code == '\n') {
            out += "\\n";
        } else {
            out += next.code < 0x80 ? "\\x" + hex(next.code, 2) : "\\u" + hex(next.code, 4);
        }
        bytes.remove_prefix(std::max<size_t>(next.length, 1));
    }
    return out;
}

// ASCII only, whatever the locale.
std::string with_letters_moved(std::string_view text, char from, char to) {
    std::string out(text);
    for (char& it : out) it = it >= from && it < from + 26 ? static_cast<char>(it - from + to) : it;
    return out;
}

}  // namespace

std::vector<std::string> sorted_set(std::vector<std::string> texts) {
    std::ranges::sort(texts);
    texts.erase(std::unique(texts.begin(), texts.end()), texts.end());
    return texts;
}

bool has_text(std::string_view text, std::string_view part) { return text.find(part) != std::string_view::npos; }

bool is_made_of(std::string_view text, std::string_view besides_letters) {
    return lower(text).find_first_not_of(cat("abcdefghijklmnopqrstuvwxyz0123456789_", besides_letters)) ==
           std::string::npos;
}

std::string lower(std::string_view text) { return with_letters_moved(text, 'A', 'a'); }

std::string upper(std::string_view text) { return with_letters_moved(text, 'a', 'A'); }

std::string_view trim(std::string_view text) {
    const size_t first = text.find_first_not_of(" \t\r\n");
    if (first == std::string_view::npos) return {};
    return text.substr(first, text.find_last_not_of(" \t\r\n") - first + 1);
}

std::vector<std::string_view> split(std::string_view text, char separator) {
    std::vector<std::string_view> parts;
    for (size_t end = 0; (end = text.find(separator)) != std::string_view::npos; text.remove_prefix(end + 1)) {
        parts.push_back(text.substr(0, end));
    }
    parts.push_back(text);
    return parts;
}

std::string hex(uint64_t value, size_t digits) {
    std::string out;
    for (; value != 0 || out.size() < digits; value /= 16) out.insert(out.begin(), "0123456789abcdef"[value % 16]);
    return out;
}

std::string join_with_and(std::vector<std::string> items) {
    if (items.size() < 2) return join(items);
    const std::string last = std::move(items.back());
    items.pop_back();
    return cat(join(items), " and ", last);
}

std::string counted(size_t count, std::string_view noun) {
    return cat(count, " ", noun, count == 1 ? "" : noun.ends_with('x') ? "es" : "s");
}

std::optional<int64_t> parse_integer(std::string_view text) {
    const bool is_hex = text.starts_with("0x");
    if (is_hex) text.remove_prefix(2);
    if (text.empty()) return std::nullopt;
    int64_t value = 0;
    const auto [end, error] = std::from_chars(text.data(), text.data() + text.size(), value, is_hex ? 16 : 10);
    if (error != std::errc() || end != text.data() + text.size()) return std::nullopt;
    return value;
}

void append_utf8(std::string& out, char32_t code) {
    if (code < 0x80) {
        out += static_cast<char>(code);
        return;
    }
    unsigned following = code < 0x800 ? 1 : code < 0x10000 ? 2 : 3;
    out += static_cast<char>((0xFF80U >> following) | (code >> (6 * following)));
    while (following-- > 0) out += static_cast<char>(0x80U | ((code >> (6 * following)) & 0x3FU));
}

bool is_utf8(std::string_view bytes) {
    while (!bytes.empty()) {
        const size_t length = first_character(bytes).length;
        if (length == 0) return false;
        bytes.remove_prefix(length);
    }
    return true;
}

std::string repair_utf8(std::string_view bytes) { return spell_out(bytes, false); }

std::string printable(std::string_view text) { return spell_out(text, true); }

size_t display_width(std::string_view text) {
    size_t width = 0;
    while (!text.empty()) {
        const auto [code, length] = first_character(text);
        // East Asian scripts and emoji, near enough.
        const bool wide = (code >= 0x2E80 && code <= 0xD7A3) || (code >= 0xFF01 && code <= 0xFF60) || code >= 0x1F300;
        width += wide ? 2 : 1;
        text.remove_prefix(std::max<size_t>(length, 1));
    }
    return width;
}

std::string to_base64(std::string_view bytes) {
    std::string out;
    uint32_t pending = 0;
    unsigned bits = 0;
    for (const char byte : bytes) {
        pending = (pending << 8U) | static_cast<unsigned char>(byte);
        for (bits += 8; bits >= 6; bits -= 6) out += base64_digits[(pending >> (bits - 6)) & 63U];
    }
    if (bits > 0) out += base64_digits[(pending << (6 - bits)) & 63U];
    out.append((4 - out.size() % 4) % 4, '=');
    return out;
}

std::optional<std::string> from_base64(std::string_view text) {
    while (text.ends_with('=')) text.remove_suffix(1);
    std::string out;
    uint32_t pending = 0;
    unsigned bits = 0;
    for (const char digit : text) {
        const size_t value = base64_digits.find(digit);
        if (value == std::string_view::npos) return std::nullopt;
        pending = (pending << 6U) | static_cast<uint32_t>(value);
        bits += 6;
        if (bits >= 8) {
            bits -= 8;
            out += static_cast<char>(pending >> bits);
        }
    }
    return out;
}

}  // namespace vksi

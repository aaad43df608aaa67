#include "base/text/text.hpp"

#include <charconv>
#include <system_error>

namespace vksi {
namespace {

bool is_lower_case(char letter) { return letter >= 'a' && letter <= 'z'; }

bool is_upper_case(char letter) { return letter >= 'A' && letter <= 'Z'; }

bool is_word_character(char letter) {
    return is_lower_case(letter) || is_upper_case(letter) || (letter >= '0' && letter <= '9') || letter == '_';
}

}  // namespace

std::vector<std::string> sorted_set(std::vector<std::string> texts) {
    std::ranges::sort(texts);
    texts.erase(std::unique(texts.begin(), texts.end()), texts.end());
    return texts;
}

bool has_text(std::string_view text, std::string_view part) { return text.find(part) != std::string_view::npos; }

bool is_made_of(std::string_view text, std::string_view besides_letters) {
    return std::ranges::all_of(
        text, [&](char letter) { return is_word_character(letter) || contains(besides_letters, letter); });
}

std::string lower(std::string_view text) {
    std::string changed(text);
    for (char& letter : changed) {
        if (is_upper_case(letter)) letter = static_cast<char>(letter - 'A' + 'a');
    }
    return changed;
}

std::string upper(std::string_view text) {
    std::string changed(text);
    for (char& letter : changed) {
        if (is_lower_case(letter)) letter = static_cast<char>(letter - 'a' + 'A');
    }
    return changed;
}

std::string_view trim(std::string_view text) {
    constexpr std::string_view blanks = " \t\r\n";
    const size_t first = text.find_first_not_of(blanks);
    if (first == std::string_view::npos) return {};
    const size_t last = text.find_last_not_of(blanks);
    return text.substr(first, last - first + 1);
}

std::vector<std::string_view> split(std::string_view text, char separator) {
    std::vector<std::string_view> parts;
    while (true) {
        const size_t end = text.find(separator);
        parts.push_back(text.substr(0, end));
        if (end == std::string_view::npos) return parts;
        text.remove_prefix(end + 1);
    }
}

std::string hex(uint64_t value, size_t digits) {
    char buffer[16];
    std::string text(buffer, std::to_chars(std::begin(buffer), std::end(buffer), value, 16).ptr);
    if (text.size() < digits) text.insert(0, digits - text.size(), '0');
    return text;
}

std::string join_with_and(std::vector<std::string> items) {
    if (items.size() < 2) return join(items);
    const std::string last = std::move(items.back());
    items.pop_back();
    return cat(join(items), " and ", last);
}

std::string counted(size_t count, std::string_view noun) {
    if (count == 1) return cat("1 ", noun);
    return cat(count, " ", noun, noun.ends_with('x') ? "es" : "s");
}

std::optional<int64_t> parse_integer(std::string_view text) {
    int base = 10;
    if (text.starts_with("0x")) {
        base = 16;
        text.remove_prefix(2);
    }
    if (text.empty()) return std::nullopt;
    int64_t value = 0;
    const auto [end, error] = std::from_chars(text.data(), text.data() + text.size(), value, base);
    if (error != std::errc() || end != text.data() + text.size()) return std::nullopt;
    return value;
}

}  // namespace vksi

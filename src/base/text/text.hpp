#pragma once

// Building, searching and cutting strings.

#include <cstdint>
#include <optional>
#include <string>
#include <string_view>

#include "base/containers.hpp"
#include "base/non_copyable.hpp"
#include "base/user_error.hpp"

namespace vksi {

// Environment variables, each as NAME=value.
using Variables = std::vector<std::string>;

// Concatenates strings, integers and anything that has a to_text().
template <class... Parts>
std::string cat(const Parts&... parts) {
    std::string text;
    const auto add = [&text]<class Part>(const Part& part) {
        static_assert(!std::is_same_v<Part, char>, "a char would be written as its number");
        if constexpr (std::is_convertible_v<const Part&, std::string_view>) {
            text += part;
        } else if constexpr (std::is_integral_v<Part>) {
            text += std::to_string(part);
        } else {
            text += to_text(part);
        }
    };
    (add(parts), ...);
    return text;
}

template <class Range>
std::string join(const Range& items, std::string_view separator = ", ") {
    std::string text;
    bool is_first = true;
    for (const auto& item : items) {
        if (!is_first) text += separator;
        text += cat(item);
        is_first = false;
    }
    return text;
}

std::vector<std::string> texts_of(const auto& items) {
    return mapped(items, [](const auto& item) { return cat(item); });
}

// Sorts the texts, and drops repeats.
std::vector<std::string> sorted_set(std::vector<std::string> texts);
bool has_text(std::string_view text, std::string_view part);
// Whether the text has only ASCII letters, digits, underscores and the characters of `besides_letters`.
bool is_made_of(std::string_view text, std::string_view besides_letters);
// Changes only ASCII letters, whatever the locale.
std::string lower(std::string_view text);
// Changes only ASCII letters, whatever the locale.
std::string upper(std::string_view text);
std::string_view trim(std::string_view text);
// Keeps empty parts, so the result has at least one.
std::vector<std::string_view> split(std::string_view text, char separator);
// Writes at least so many digits, without 0x.
std::string hex(uint64_t value, size_t digits = 1);
// "a, b and c"
std::string join_with_and(std::vector<std::string> items);
// "1 case", "2 cases"
std::string counted(size_t count, std::string_view noun);
// Reads a decimal number, or a hexadecimal one after 0x. The whole text must be the number.
std::optional<int64_t> parse_integer(std::string_view text);

}  // namespace vksi

#pragma once

#include <algorithm>
#include <cstddef>
#include <cstdint>
#include <functional>
#include <iterator>
#include <map>
#include <optional>
#include <stdexcept>
#include <string>
#include <string_view>
#include <type_traits>
#include <utility>
#include <vector>

namespace vksi {

// Wrong usage, unreadable input or unwritable output: exit status 2.
struct UserError : std::runtime_error {
    using std::runtime_error::runtime_error;
};

// A base for what owns a handle, or undoes something at its end.
struct NonCopyable {
    NonCopyable() = default;
    NonCopyable(const NonCopyable&) = delete;
    NonCopyable& operator=(const NonCopyable&) = delete;
};

// Environment variables, each as NAME=value.
using Variables = std::vector<std::string>;

// Concatenates strings, integers and anything that has a to_text().
template <class... Parts>
std::string cat(const Parts&... parts) {
    std::string out;
    const auto add = [&out]<class Part>(const Part& part) {
        if constexpr (std::is_convertible_v<const Part&, std::string_view>) {
            out += part;
        } else if constexpr (std::is_integral_v<Part>) {
            out += std::to_string(part);
        } else {
            out += to_text(part);
        }
    };
    (add(parts), ...);
    return out;
}

template <class Range>
std::string join(const Range& items, std::string_view separator = ", ") {
    std::string out;
    bool first = true;
    for (const auto& item : items) {
        out += cat(first ? "" : separator, item);
        first = false;
    }
    return out;
}

template <class Item, class Range = std::initializer_list<Item>>
bool contains(const Range& items, const Item& item) {
    return std::find(std::begin(items), std::end(items), item) != std::end(items);
}

template <class Item>
void add_once(std::vector<Item>& items, const Item& item) {
    if (!contains(items, item)) items.push_back(item);
}

template <class Item>
void append(std::vector<Item>& items, const std::vector<Item>& more) {
    items.insert(items.end(), more.begin(), more.end());
}

template <class Range, class Member, class Value>
auto find_by(Range& items, Member member, const Value& value) -> decltype(&*items.begin()) {
    for (auto& item : items) {
        if (item.*member == value) return &item;
    }
    return nullptr;
}

// What a function makes of each item, or one member of each.
template <class Range, class Projection>
auto mapped(Range&& items, Projection projection) {
    std::vector<std::decay_t<decltype(std::invoke(projection, *std::begin(items)))>> results;
    results.reserve(std::size(items));
    for (auto& item : items) results.push_back(std::invoke(projection, item));
    return results;
}

template <class Item>
std::vector<Item> filtered(std::vector<Item> items, const auto& is_kept) {
    std::erase_if(items, [&](const Item& it) { return !is_kept(it); });
    return items;
}

std::vector<std::string> texts_of(const auto& items) {
    return mapped(items, [](const auto& it) { return cat(it); });
}

// Groups items whose keys are equal, in the order in which they first appear.
template <class Item, class KeyOf>
std::vector<std::vector<Item>> group_equal(const std::vector<Item>& items, KeyOf key_of) {
    std::map<std::decay_t<std::invoke_result_t<KeyOf, const Item&>>, size_t> index;
    std::vector<std::vector<Item>> groups;
    for (const Item& item : items) {
        const auto [entry, is_new] = index.emplace(key_of(item), groups.size());
        if (is_new) groups.emplace_back();
        groups[entry->second].push_back(item);
    }
    return groups;
}

// And without repeats.
std::vector<std::string> sorted_set(std::vector<std::string> texts);
bool has_text(std::string_view text, std::string_view part);
// Only ASCII letters, digits, underscores and these.
bool is_made_of(std::string_view text, std::string_view besides_letters);
std::string lower(std::string_view text);
std::string upper(std::string_view text);
std::string_view trim(std::string_view text);
std::vector<std::string_view> split(std::string_view text, char separator);
std::string hex(uint64_t value, size_t digits = 1);
// "a, b and c"
std::string join_with_and(std::vector<std::string> items);
// "1 case", "2 cases".
std::string counted(size_t count, std::string_view noun);
// Decimal, or hexadecimal after 0x. The whole text must be the number.
std::optional<int64_t> parse_integer(std::string_view text);

void append_utf8(std::string& out, char32_t code);
bool is_utf8(std::string_view bytes);

// Spells bytes that are not UTF-8 as \xNN.
std::string repair_utf8(std::string_view bytes);
// One line with control and text-direction characters spelled out, so that foreign text cannot steer a terminal.
std::string printable(std::string_view text);

// The columns that printable text takes in a terminal.
size_t display_width(std::string_view text);

std::string to_base64(std::string_view bytes);
std::optional<std::string> from_base64(std::string_view text);

}  // namespace vksi

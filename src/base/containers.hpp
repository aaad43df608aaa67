#pragma once

// Small algorithms on whole containers.

#include <algorithm>
#include <cstddef>
#include <functional>
#include <iterator>
#include <map>
#include <type_traits>
#include <utility>
#include <vector>

namespace vksi {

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

// Returns the first item whose member has this value, or null.
template <class Range, class Member, class Value>
auto find_by(Range& items, Member member, const Value& value) -> decltype(&*std::begin(items)) {
    for (auto& item : items) {
        if (item.*member == value) return &item;
    }
    return nullptr;
}

// Returns what a function makes of each item, or one member of each.
template <class Range, class Projection>
auto mapped(Range&& items, Projection projection) {
    std::vector<std::decay_t<decltype(std::invoke(projection, *std::begin(items)))>> results;
    results.reserve(std::size(items));
    for (auto& item : items) results.push_back(std::invoke(projection, item));
    return results;
}

template <class Item>
std::vector<Item> filtered(std::vector<Item> items, const auto& is_kept) {
    std::erase_if(items, [&](const Item& item) { return !is_kept(item); });
    return items;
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

}  // namespace vksi

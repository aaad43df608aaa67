#pragma once

// Outputs are filled with a sentinel value before a call, so that what the driver never wrote cannot pass for an
// answer.

#include "probe/core/context.hpp"

namespace vksi {

// It is neither 0 nor 0xFFFFFFFF, which are answers.
inline constexpr uint32_t sentinel = 0x5A5A5A5A;

template <class Plain>
Plain filled_with_sentinel() {
    Plain value;
    std::memset(&value, sentinel & 0xFFU, sizeof value);
    return value;
}

template <class Output>
Output filled_with_sentinel(VkStructureType type) {
    auto output = filled_with_sentinel<Output>();
    output.sType = type;
    output.pNext = nullptr;
    return output;
}

// An array with spare room behind the part that the driver is told of, to catch and contain an overrun.
template <class Item>
class GuardedArray {
  public:
    explicit GuardedArray(uint32_t capacity)
        : items(capacity + 256, filled_with_sentinel<Item>()), capacity_(capacity) {}

    ArrayAnswer answer(uint32_t count, VkResult result) const {
        const auto last =
            std::find_if(items.rbegin(), items.rend(), [](const Item& item) { return raw_value(item) != sentinel; });
        return {capacity_, count, static_cast<uint32_t>(items.rend() - last), from_vk(result)};
    }

    std::vector<Item> items;

  private:
    uint32_t capacity_;
};

}  // namespace vksi

#include "layer/swapchain/image_pool.hpp"

#include <algorithm>

namespace vksi::layer {

void ImagePool::fill(uint32_t count, bool are_own) {
    is_held_.assign(count, false);
    for (uint32_t index = 0; are_own && index < count; ++index) free_.push_back(index);
}

uint32_t ImagePool::count_held() const { return static_cast<uint32_t>(std::ranges::count(is_held_, true)); }

uint32_t ImagePool::first_held() const {
    return static_cast<uint32_t>(std::ranges::find(is_held_, true) - is_held_.begin());
}

std::optional<uint32_t> ImagePool::take_free(bool is_shuffled) {
    if (free_.empty()) return std::nullopt;
    size_t position = 0;
    // The last is the one that was presented just now. It has a double share, so that some image waits for long.
    if (is_shuffled) position = std::min<size_t>(chance_() % (free_.size() + 1), free_.size() - 1);
    const uint32_t index = free_[position];
    free_.erase(free_.begin() + static_cast<ptrdiff_t>(position));
    return index;
}

void ImagePool::hand_out(uint32_t index) {
    if (index < count()) is_held_[index] = true;
}

void ImagePool::take_back(uint32_t index, bool is_free) {
    is_held_[index] = false;
    if (is_free) free_.push_back(index);
}

}  // namespace vksi::layer

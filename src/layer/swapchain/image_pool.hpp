#pragma once

// Which of a swapchain's images the program holds, and which comes next.

#include <deque>
#include <optional>
#include <random>
#include <vector>

namespace vksi::layer {

class ImagePool {
  public:
    // The real driver hands its images out itself, so only the layer's own are free at first.
    void fill(uint32_t count, bool are_own);

    uint32_t count() const { return static_cast<uint32_t>(is_held_.size()); }
    uint32_t count_held() const;
    bool is_held(uint32_t index) const { return index < count() && is_held_[index]; }
    // Returns count() if none is held.
    uint32_t first_held() const;

    // Returns the image that has been free for longest, as a display in fifo does. If `is_shuffled`, it is any, in an
    // order that is the same in every run. Returns nothing if none is free.
    std::optional<uint32_t> take_free(bool is_shuffled);
    void hand_out(uint32_t index);
    // Unless `is_free`, the image has gone back to the real driver, or is lost.
    void take_back(uint32_t index, bool is_free);

  private:
    std::vector<bool> is_held_;
    std::deque<uint32_t> free_;
    std::minstd_rand chance_;  // NOLINT(cert-msc32-c,cert-msc51-cpp): a run must be repeatable
};

}  // namespace vksi::layer

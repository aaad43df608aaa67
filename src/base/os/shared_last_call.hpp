#pragma once

#include <atomic>

#include "base/text/text.hpp"

namespace vksi {

// The latest of many short messages, in memory that two processes share. It costs no system call, and outlives its
// writer. Zeroed memory holds none.
class SharedLastCall {
  public:
    static constexpr size_t capacity = 8000;

    // Posts the two parts as one message. Returns false if they are too long.
    bool post(std::string_view start, std::string_view rest) {
        if (start.size() + rest.size() > capacity) return false;
        const uint32_t serial = serial_ + 1;
        // The slots take turns, since the latest message must be whole if the writer dies here.
        Slot& slot = slots_[serial % 2];
        start.copy(slot.text, start.size());
        rest.copy(slot.text + start.size(), rest.size());
        slot.size = start.size() + rest.size();
        serial_ = serial;
        return true;
    }

    // Returns the latest message, unless it is the one that has been `seen`.
    std::optional<std::string> read(uint32_t& seen) const {
        for (uint32_t serial = serial_; serial != seen; serial = serial_) {
            const Slot& slot = slots_[serial % 2];
            std::string message(slot.text, std::min(size_t{slot.size}, sizeof slot.text));
            std::atomic_thread_fence(std::memory_order_acquire);
            const bool may_be_overwritten = serial != serial_;
            if (may_be_overwritten) continue;
            seen = serial;
            return message;
        }
        return std::nullopt;
    }

  private:
    struct Slot {
        size_t size;
        char text[capacity];
    };
    std::atomic<uint32_t> serial_;
    Slot slots_[2];
};

}  // namespace vksi

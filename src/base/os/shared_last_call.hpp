#pragma once

#include <atomic>

#include "base/text/text.hpp"

namespace vksi {

// The latest of many short messages, in memory that two processes share. It costs no system call, and outlives its
// writer. Zeroed memory holds none.
class SharedLastCall {
  public:
    static constexpr size_t capacity = 8000;

    // Returns false if the message is too long.
    bool post(std::string_view start, std::string_view rest) {
        const uint32_t serial = serial_ + 1;
        // Never over the latest, which must be whole if the writer dies here.
        Slot& slot = slots_[serial % 2];
        if (start.size() + rest.size() > capacity) return false;
        slot.size = start.copy(slot.text, start.size()) + rest.copy(slot.text + start.size(), rest.size());
        serial_ = serial;
        return true;
    }

    // Nothing if there is no message after the `seen` one.
    std::optional<std::string> read(uint32_t& seen) const {
        for (uint32_t serial = serial_; serial != seen; serial = serial_) {
            const Slot& slot = slots_[serial % 2];
            std::string message(slot.text, std::min(size_t{slot.size}, sizeof slot.text));
            std::atomic_thread_fence(std::memory_order_acquire);
            if (serial != serial_) continue;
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

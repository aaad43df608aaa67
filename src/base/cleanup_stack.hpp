#pragma once

#include <functional>
#include <utility>
#include <vector>

#include "base/non_copyable.hpp"

namespace vksi {

// Runs its clean-ups when it goes out of scope, the last one first.
class CleanupStack : NonCopyable {
  public:
    CleanupStack() = default;
    ~CleanupStack() { clear(); }

    void add(std::function<void()> cleanup) { cleanups_.push_back(std::move(cleanup)); }

    // Runs the clean-ups now.
    void clear() {
        while (!cleanups_.empty()) {
            cleanups_.back()();
            cleanups_.pop_back();
        }
    }

  private:
    std::vector<std::function<void()>> cleanups_;
};

}  // namespace vksi

#include "base/os/running_clock.hpp"

#include <algorithm>
#include <mutex>

namespace vksi {

RunningClock::time_point RunningClock::now() {
    static std::mutex mutex;
    static std::chrono::steady_clock::time_point last_reading = std::chrono::steady_clock::now();
    static time_point running_time;

    const std::lock_guard lock(mutex);
    const std::chrono::steady_clock::time_point reading = std::chrono::steady_clock::now();
    running_time += std::min<duration>(reading - last_reading, longest_gap);
    last_reading = reading;
    return running_time;
}

}  // namespace vksi

#pragma once

#include <chrono>

namespace vksi {

// Counts only the time in which this process could run. It stands still while the process is stopped, its container is
// paused or the machine sleeps, so none of that makes anything late.
//
// A pause shows as a long gap between two readings. So some thread must read the clock at least every `longest_gap`, or
// it runs slow. In a worker, the Guard does that.
struct RunningClock {
    using duration = std::chrono::steady_clock::duration;
    using time_point = std::chrono::time_point<RunningClock, duration>;

    static constexpr std::chrono::milliseconds longest_gap{100};

    // Any thread may call it.
    static time_point now();
};

}  // namespace vksi

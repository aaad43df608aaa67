#pragma once

#include <chrono>

#include "report/report.hpp"

namespace vksi {

// Estimates how long a probe will go on, from its pace so far. Confirming faults comes on top.
class TimeLeft {
  public:
    using Clock = std::chrono::steady_clock;

    // Call whenever the report may have changed.
    void watch(const Report& report, Clock::time_point now);
    // Nothing until the run has gone on long enough to tell.
    std::optional<std::chrono::seconds> estimate(const Report& report, Clock::time_point now) const;

  private:
    // At the first swapchain, since loading drivers says nothing of the pace.
    std::optional<Clock::time_point> started_;
};

}  // namespace vksi

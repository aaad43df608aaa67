#pragma once

#include <future>

#include "report/names/surface_kinds.hpp"

namespace vksi::layer {

// A program may sleep until its window gets a message, as one that is restored does. So this sends it an Expose.
// It does nothing for a surface that is not X11's.
class X11Exposure {
  public:
    X11Exposure(SurfaceKind kind, const void* create_info);

    // One thread at a time. It is not sent if this ends first, since the connection may then be closed.
    void send_at(std::chrono::steady_clock::time_point when);

  private:
    SurfaceKind kind_;
    void* connection_ = nullptr;
    uint32_t window_ = 0;
    std::chrono::steady_clock::time_point when_;
    std::future<void> sending_;
    std::promise<void> cancelling_;  // by its end, which comes before that of `sending_`
};

}  // namespace vksi::layer

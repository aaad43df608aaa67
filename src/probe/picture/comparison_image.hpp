#pragma once

#include "base/image.hpp"
#include "report/report.hpp"

namespace vksi {

struct CapturedFrame {
    Frame frame;
    Image capture{};
    uint32_t tag = 0;
};

// A PNG file with the expected and the seen picture of each shot side by side, brightened to be readable.
std::string draw_comparison(const std::string& title, const Combination& asked,
                            const std::vector<CapturedFrame>& captured_frames);

}  // namespace vksi

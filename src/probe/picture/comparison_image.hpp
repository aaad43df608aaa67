#pragma once

#include "probe/picture/pattern.hpp"

namespace vksi {

// Returns a PNG file with the expected and the seen picture of each frame side by side, brightened to be readable.
std::string draw_comparison(const std::string& title, const Combination& asked,
                            const std::vector<CapturedFrame>& captured_frames);

}  // namespace vksi

#pragma once

// The test image: 16 by 16 cells, whose red says the column, green the row and blue the frame's tag. The borders
// between cells give position and scale even when the image is cropped. Every colour stays under a tenth of white's
// luminance, so no change of frame is a flash.

#include "report/report.hpp"

namespace vksi {

inline constexpr uint32_t tag_count = 30;

// Draws the pattern as it would look at `place` in a black window.
Image draw_pattern(Extent window, const Rect& place, uint32_t tag);
inline Rect whole(Extent size) { return {0, 0, static_cast<int32_t>(size.width), static_cast<int32_t>(size.height)}; }
bool has_tag(uint32_t pixel, uint32_t tag);

struct Measurement {
    Rect place;   // of the whole image; it may reach past the window
    bool intact;  // whether the window shows the pattern throughout that place
    bool operator==(const Measurement&) const = default;
};

// Returns nothing if the frame with this tag is not there. Pixels outside the image are ignored.
std::optional<Measurement> measure_pattern(const Image& capture, uint32_t tag);

struct CapturedFrame {
    Frame frame;
    Image capture{};
    uint32_t tag = 0;
};

}  // namespace vksi

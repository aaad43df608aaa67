#pragma once

#include <cstddef>
#include <vector>

#include "base/shapes.hpp"

namespace vksi {

// Rows from the top, each pixel 0xRRGGBB.
struct Image {
    int32_t width = 0;
    int32_t height = 0;
    std::vector<uint32_t> pixels;

    Image() = default;
    explicit Image(Extent size, uint32_t colour = 0)
        : width(static_cast<int32_t>(size.width)),
          height(static_cast<int32_t>(size.height)),
          pixels(size_t{size.width} * size.height, colour) {}

    Extent size() const { return {static_cast<uint32_t>(width), static_cast<uint32_t>(height)}; }
    uint32_t& at(int32_t x, int32_t y) { return pixels[index(x, y)]; }
    uint32_t at(int32_t x, int32_t y) const { return pixels[index(x, y)]; }
    bool operator==(const Image&) const = default;

  private:
    size_t index(int32_t x, int32_t y) const {
        return static_cast<size_t>(y) * static_cast<size_t>(width) + static_cast<size_t>(x);
    }
};

}  // namespace vksi

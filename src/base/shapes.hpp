#pragma once

#include <cstddef>
#include <cstdint>
#include <vector>

namespace vksi {

struct Extent {
    uint32_t width = 0;
    uint32_t height = 0;
    bool operator==(const Extent&) const = default;
};

struct Offset {
    int32_t x = 0;
    int32_t y = 0;
    bool operator==(const Offset&) const = default;
};

struct Rect {
    int32_t x = 0;
    int32_t y = 0;
    int32_t width = 0;
    int32_t height = 0;
    bool operator==(const Rect&) const = default;
};

inline bool fits_within(Extent inner, Extent outer) {
    return inner.width <= outer.width && inner.height <= outer.height;
}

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

#pragma once

#include <cstdint>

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

}  // namespace vksi

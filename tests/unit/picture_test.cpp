#include <cmath>
#include <random>

#include "fixtures.hpp"
#include "phrases/phrases.hpp"
#include "probe/picture/pattern.hpp"
#include "spec/geometry.hpp"

namespace vksi {
namespace {

using enum Gravity;

// A scaler of the tests' own, with the nearest or the bilinear filter, over a window full of `background`.
Image show(const Image& image, Extent window, const Rect& place, bool bilinear, Image background = {}) {
    Image screen = background.size() == window ? std::move(background) : Image(window);
    const auto sample = [&](double x, double y, unsigned shift) {
        return (image.at(std::clamp(static_cast<int32_t>(x), 0, image.width - 1),
                         std::clamp(static_cast<int32_t>(y), 0, image.height - 1)) >>
                shift) &
               0xFFU;
    };
    for (int32_t y = std::max(place.y, 0); y < std::min(place.y + place.height, screen.height); ++y) {
        for (int32_t x = std::max(place.x, 0); x < std::min(place.x + place.width, screen.width); ++x) {
            const double u = (x - place.x + 0.5) * image.width / place.width,
                         v = (y - place.y + 0.5) * image.height / place.height;
            const double a = u + 0.5 - std::floor(u + 0.5), b = v + 0.5 - std::floor(v + 0.5);
            screen.at(x, y) = 0;
            for (const unsigned shift : {0U, 8U, 16U}) {
                const double mixed =
                    (1 - b) * ((1 - a) * sample(u - 0.5, v - 0.5, shift) + a * sample(u + 0.5, v - 0.5, shift)) +
                    b * ((1 - a) * sample(u - 0.5, v + 0.5, shift) + a * sample(u + 0.5, v + 0.5, shift));
                screen.at(x, y) |= (bilinear ? static_cast<uint32_t>(std::lround(mixed)) : sample(u, v, shift))
                                   << shift;
            }
        }
    }
    return screen;
}

Image pattern(Extent size, uint32_t tag) { return draw_pattern(size, whole(size), tag); }

TEST_CASE("rectangles worked out from the specification's wording") {
    constexpr Extent window{400, 300};
    CHECK(place_image(ObservedScaling::stretch, max, centered, {100, 50}, window) == Rect{0, 0, 400, 300});
    CHECK(place_image(ObservedScaling::one_to_one, min, min, {100, 50}, window) == Rect{0, 0, 100, 50});
    CHECK(place_image(ObservedScaling::one_to_one, max, centered, {100, 50}, window) == Rect{300, 125, 100, 50});
    CHECK(place_image(ObservedScaling::one_to_one, centered, max, {600, 500}, window) == Rect{-100, -200, 600, 500});
    // Wider than the window: the width limits it, by 400/100.
    CHECK(place_image(ObservedScaling::aspect_ratio_stretch, max, max, {100, 50}, window) == Rect{0, 100, 400, 200});
    // Taller and larger: the height limits it, by 300/600.
    CHECK(place_image(ObservedScaling::aspect_ratio_stretch, centered, min, {200, 600}, window) ==
          Rect{150, 0, 100, 300});
    CHECK(place_image(ObservedScaling::aspect_ratio_fill, centered, centered, {100, 50}, window) ==
          Rect{-100, 0, 600, 300});
}

TEST_CASE("rounding is allowed for, 4 px is not, and without gravity only the size counts") {
    const auto matches = [](Gravity gravity, Rect seen) {
        return frame_matches({Scaling::one_to_one, gravity, gravity},
                             {MismatchSource::created, {100, 50}, {400, 300}, seen});
    };
    CHECK(matches(max, {299, 251, 101, 49}));
    CHECK(!matches(max, {296, 250, 100, 50}));
    CHECK(!matches(max, {300, 254, 100, 50}));
    CHECK(matches(none, {17, 99, 100, 50}));
    CHECK(!matches(none, {0, 0, 104, 50}));
}

TEST_CASE("what was seen is named") {
    const auto name = [](Rect wide, Rect tall) {
        const std::vector<Frame> frames{{MismatchSource::created, {100, 50}, {400, 300}, wide},
                                        {MismatchSource::created, {200, 600}, {400, 300}, tall}};
        return to_text(classify({Scaling::stretch, min, min}, frames).value());
    };
    CHECK(name({0, 0, 100, 50}, {0, 0, 200, 600}) == "one_to_one at the top left");
    CHECK(name({0, 100, 400, 200}, {150, 0, 100, 300}) == "aspect_ratio_stretch at the bottom centre");
    CHECK(name({-100, 0, 600, 300}, {0, -450, 400, 1200}) == "aspect_ratio_fill in the centre");
    CHECK(name({4, 0, 400, 300}, {4, 0, 400, 300}) == "stretch, off by 4 px in x and 0 px in y");
    CHECK(name({0, 0, 400, 300}, {0, 0, 200, 600}) == "a picture that fits no scaling method");
    CHECK(!classify({}, {Frame{MismatchSource::resized, {100, 50}, {400, 300}}}));
}

TEST_CASE("position, scale and crop are recovered under either filter, whatever the uncovered pixels hold") {
    std::mt19937 random(3);
    const auto between = [&](int32_t least, int32_t most) {
        return least + static_cast<int32_t>(random() % static_cast<uint32_t>(most - least + 1));
    };
    constexpr Extent window{200, 160};
    for (int round = 0; round < 30; ++round) {
        const Rect place{between(-40, 60), between(-40, 50), between(80, 280), between(80, 230)};
        const Extent size{16 * static_cast<uint32_t>(between(6, 25)), 16 * static_cast<uint32_t>(between(5, 24))};
        const auto tag = static_cast<uint32_t>(between(1, tag_count - 1));
        const Measurement found =
            measure_pattern(show(pattern(size, tag), window, place, round % 2 == 0, pattern(window, tag - 1)), tag)
                .value();
        INFO("round ", round);
        CHECK(found.intact);
        CHECK(std::max(std::abs(found.place.x - place.x), std::abs(found.place.y - place.y)) <= 1);
        CHECK(std::max(std::abs(found.place.width - place.width), std::abs(found.place.height - place.height)) <=
              tolerance_px);
    }
}

TEST_CASE("an old, mirrored, half-drawn or colour-converted frame is not taken for a good one") {
    constexpr Extent size{240, 192};
    CHECK(!measure_pattern(pattern(size, 4), 5));
    Image mirrored = pattern(size, 5);
    std::reverse(mirrored.pixels.begin(), mirrored.pixels.end());
    CHECK(!measure_pattern(mirrored, 5).value().intact);
    Image half = pattern(size, 5);
    std::fill(half.pixels.begin() + ptrdiff_t{240} * 150, half.pixels.end(), 0);
    CHECK(!measure_pattern(half, 5).value().intact);
    Image brighter = pattern(size, 5);
    for (uint32_t& pixel : brighter.pixels) pixel *= 2;
    CHECK(!measure_pattern(brighter, 5));
}

TEST_CASE("no colour of the pattern is bright enough to flash") {
    // WCAG counts a change of a tenth of full luminance as a flash.
    const auto linear = [](uint32_t value) { return std::pow(((value & 0xFFU) / 255.0 + 0.055) / 1.055, 2.4); };
    for (const uint32_t pixel : pattern({16, 16}, tag_count - 1).pixels) {
        CHECK(0.2126 * linear(pixel >> 16U) + 0.7152 * linear(pixel >> 8U) + 0.0722 * linear(pixel) < 0.1);
    }
}

}  // namespace
}  // namespace vksi

#include "probe/picture/pattern.hpp"

#include <array>
#include <cmath>

namespace vksi {
namespace {

constexpr int32_t cells = 16;
// Values are a step apart, and may each be off by 1 after filtering.
constexpr uint32_t value_step = 4;
constexpr uint32_t first_cell_value = 16;
constexpr uint32_t first_tag_value = 40;

constexpr unsigned red = 16;
constexpr unsigned green = 8;

// Returns the column (red) or row (green) that a pixel names. The result is out of range if it names none.
int32_t cell_in(uint32_t pixel, unsigned channel) {
    return static_cast<int32_t>((((pixel >> channel) & 0xFFU) + value_step / 2) / value_step) -
           static_cast<int32_t>(first_cell_value / value_step);
}

inline bool is_tagged(uint32_t pixel, uint32_t tag) {
    const auto is_cell = [](int32_t cell) { return cell >= 0 && cell < cells; };
    const auto blue = static_cast<int32_t>(pixel & 0xFFU);
    const auto expected_blue = static_cast<int32_t>(first_tag_value + tag * value_step);
    return std::abs(blue - expected_blue) <= 1 && is_cell(cell_in(pixel, red)) && is_cell(cell_in(pixel, green));
}

int32_t cell_at(int32_t position, int32_t start, int32_t length) {
    return (2 * (position - start) + 1) * cells / (2 * length);
}

// Most rows of a capture repeat the one above, and need no second look.
bool repeats_row_above(const Image& image, int32_t y) {
    const auto row = image.pixels.begin() + ptrdiff_t{y} * image.width;
    return y > 0 && y < image.height && std::equal(row, row + image.width, row - image.width);
}

// For each border between two cells, how often it was seen at each position along one axis.
class Borders {
  public:
    explicit Borders(int32_t length) { votes_.fill(std::vector<int32_t>(static_cast<size_t>(length))); }

    void look(uint32_t before, uint32_t after, unsigned channel, int32_t position, int32_t weight) {
        const int32_t cell = cell_in(after, channel);
        if (cell_in(before, channel) + 1 == cell)
            votes_.at(static_cast<size_t>(cell))[static_cast<size_t>(position)] += weight;
    }

    // Returns the start and length of the image, from a least-squares line through the borders.
    std::optional<std::pair<int32_t, int32_t>> fit() const {
        std::vector<std::pair<double, double>> points;
        for (size_t cell = 1; cell < votes_.size(); ++cell) {
            const auto best = std::max_element(votes_[cell].begin(), votes_[cell].end());
            if (*best >= 4)
                points.emplace_back(static_cast<double>(cell), static_cast<double>(best - votes_[cell].begin()));
        }
        if (points.size() < 3) return std::nullopt;
        const auto count = static_cast<double>(points.size());
        double sum_x = 0, sum_y = 0, sum_xx = 0, sum_xy = 0;
        for (const auto& [x, y] : points) {
            sum_x += x;
            sum_y += y;
            sum_xx += x * x;
            sum_xy += x * y;
        }
        const double slope = (count * sum_xy - sum_x * sum_y) / (count * sum_xx - sum_x * sum_x);
        const double start = (sum_y - slope * sum_x) / count;
        const bool straight = std::ranges::all_of(
            points, [&](const auto& point) { return std::abs(start + slope * point.first - point.second) <= 1.5; });
        if (!straight || slope < 1) return std::nullopt;
        return std::pair(static_cast<int32_t>(std::lround(start)), static_cast<int32_t>(std::lround(slope * cells)));
    }

  private:
    std::array<std::vector<int32_t>, cells> votes_;
};

// Edges are left out, since filtering and rounding blur them. A few pixels may be lost to a rounded window corner.
bool shows_pattern(const Image& capture, const Rect& place, uint32_t tag) {
    constexpr int32_t margin = 2;
    const int32_t left = std::max(place.x, 0) + margin;
    const int32_t right = std::min(place.x + place.width, capture.width) - margin;
    std::vector<int32_t> columns;
    for (int32_t x = left; x < right; ++x) columns.push_back(cell_at(x, place.x, place.width));
    const int32_t top = std::max(place.y, 0) + margin;
    int32_t checked = 0;
    int32_t wrong = 0;
    int32_t wrong_in_row = 0;
    for (int32_t y = top; y < std::min(place.y + place.height, capture.height) - margin; ++y) {
        const int32_t row = cell_at(y, place.y, place.height);
        if (y == top || row != cell_at(y - 1, place.y, place.height) || !repeats_row_above(capture, y)) {
            wrong_in_row = 0;
            for (int32_t x = left; x < right; ++x) {
                const uint32_t pixel = capture.at(x, y);
                const bool right_cell = std::abs(cell_in(pixel, red) - columns[static_cast<size_t>(x - left)]) <= 1 &&
                                        std::abs(cell_in(pixel, green) - row) <= 1;
                if (!is_tagged(pixel, tag) || !right_cell) ++wrong_in_row;
            }
        }
        checked += right - left;
        wrong += wrong_in_row;
    }
    constexpr int32_t pixels_for_each_wrong_one = 200;
    return checked > 0 && wrong * pixels_for_each_wrong_one <= checked;
}

}  // namespace

bool has_tag(uint32_t pixel, uint32_t tag) { return is_tagged(pixel, tag); }

Image draw_pattern(Extent window, const Rect& place, uint32_t tag) {
    const auto value = [](int32_t cell) { return first_cell_value + static_cast<uint32_t>(cell) * value_step; };
    Image image(window);
    const int32_t left = std::max(place.x, 0);
    std::vector<uint32_t> row;
    for (int32_t x = left; x < std::min(place.x + place.width, image.width); ++x) {
        row.push_back((value(cell_at(x, place.x, place.width)) << red) | (first_tag_value + tag * value_step));
    }
    for (int32_t y = std::max(place.y, 0); !row.empty() && y < std::min(place.y + place.height, image.height); ++y) {
        const uint32_t shade = value(cell_at(y, place.y, place.height)) << green;
        std::transform(row.begin(), row.end(), &image.at(left, y), [shade](uint32_t pixel) { return pixel | shade; });
    }
    return image;
}

std::optional<Measurement> measure_pattern(const Image& capture, uint32_t tag) {
    Borders across(capture.width);
    Borders down(capture.height);
    // The box around the tagged pixels, and their number.
    int32_t left = capture.width;
    int32_t top = capture.height;
    int32_t right = 0;
    int32_t bottom = 0;
    int32_t tagged = 0;
    int32_t alike = 0;  // the rows from y on that are equal, and are looked at as one
    for (int32_t y = 0; y < capture.height; y += alike) {
        alike = 1;
        while (repeats_row_above(capture, y + alike)) ++alike;
        for (int32_t x = 0; x < capture.width; ++x) {
            const uint32_t pixel = capture.at(x, y);
            if (!is_tagged(pixel, tag)) continue;
            tagged += alike;
            left = std::min(left, x);
            top = std::min(top, y);
            right = std::max(right, x + 1);
            bottom = y + alike;
            if (x > 0 && capture.at(x - 1, y) != pixel && is_tagged(capture.at(x - 1, y), tag))
                across.look(capture.at(x - 1, y), pixel, red, x, alike);
            if (y > 0 && capture.at(x, y - 1) != pixel && is_tagged(capture.at(x, y - 1), tag))
                down.look(capture.at(x, y - 1), pixel, green, y, 1);
        }
    }
    // The blurred edge of another frame can look like a line of this one, but not like an area.
    if (tagged < 2 * (capture.width + capture.height)) return std::nullopt;
    const auto columns = across.fit();
    const auto rows = down.fit();
    if (!columns || !rows) return Measurement{{left, top, right - left, bottom - top}, false};
    const Rect place{columns->first, rows->first, columns->second, rows->second};
    return Measurement{place, shows_pattern(capture, place, tag)};
}

}  // namespace vksi

#include "probe/picture/comparison_image.hpp"

#define STB_IMAGE_WRITE_IMPLEMENTATION
#define STB_IMAGE_WRITE_STATIC
#define STBI_WRITE_NO_STDIO
#include <stb_easy_font.h>
#include <stb_image_write.h>

#include "phrases/phrases.hpp"
#include "spec/geometry.hpp"

namespace vksi {
namespace {

constexpr uint32_t paper = 0xF4F4F4;
constexpr uint32_t ink = 0x202020;
constexpr uint32_t alarm_ink = 0xC00000;
constexpr int32_t gap = 12;
constexpr int32_t line_height = 14;

void write_text(Image& canvas, int32_t left, int32_t top, std::string text, uint32_t colour) {
    struct Corner {
        float x, y, z;
        unsigned char rgba[4];
    };
    std::vector<Corner> corners(text.size() * 64);
    const int strokes = stb_easy_font_print(static_cast<float>(left), static_cast<float>(top), text.data(), nullptr,
                                            corners.data(), static_cast<int>(corners.size() * sizeof(Corner)));
    for (size_t stroke = 0; stroke < static_cast<size_t>(strokes); ++stroke) {
        const Corner& from = corners[stroke * 4];
        const Corner& to = corners[stroke * 4 + 2];
        for (auto y = static_cast<int32_t>(from.y); y < std::min(static_cast<int32_t>(to.y), canvas.height); ++y) {
            for (auto x = static_cast<int32_t>(from.x); x < std::min(static_cast<int32_t>(to.x), canvas.width); ++x)
                canvas.at(x, y) = colour;
        }
    }
}

// The tag depends on timing, so it is replaced: two runs give the same file. Its place goes to a chequer of the cells.
uint32_t readable(uint32_t pixel, uint32_t tag) {
    if (!has_tag(pixel, tag)) return 0;
    const uint32_t column = (((pixel >> 16U) & 0xFFU) + 2) / 4;
    const uint32_t row = (((pixel >> 8U) & 0xFFU) + 2) / 4;
    return (column * 13) << 16U | (row * 13) << 8U | ((column + row) % 2 == 0 ? 0x70U : 0xC0U);
}

void paste(Image& canvas, int32_t left, int32_t top, const Image& panel, uint32_t tag) {
    for (int32_t y = 0; y < panel.height; ++y) {
        for (int32_t x = 0; x < panel.width; ++x) canvas.at(left + x, top + y) = readable(panel.at(x, y), tag);
    }
}

const char* describe_expectation(const Combination& asked) {
    if (asked.scaling == Scaling::none) return "nothing is required";
    return asked.gravity_x == Gravity::none ? "expected (size only)" : "expected";
}

void draw_pair(Image& canvas, int32_t left, int32_t top, const Combination& asked, const CapturedFrame& captured) {
    const Frame& frame = captured.frame;
    const bool judged = asked.scaling != Scaling::none;
    const bool wrong = judged && !frame_matches(asked, frame);
    const int32_t second = left + whole(frame.window).width + gap / 2;
    const char* const route = frame.route == MismatchSource::created ? "created for a " : "then resized to a ";
    write_text(canvas, left, top, cat(frame.image, " image, ", route, frame.window, " window"), ink);
    write_text(canvas, left, top + line_height, describe_expectation(asked), ink);
    write_text(canvas, second, top + line_height, wrong ? "seen: WRONG" : "seen", wrong ? alarm_ink : ink);
    Rect expected = place_image(fit_of(asked.scaling), asked.gravity_x, asked.gravity_y, frame.image, frame.window);
    if (asked.gravity_x == Gravity::none && frame.seen)
        expected = {frame.seen->x, frame.seen->y, expected.width, expected.height};
    if (judged) paste(canvas, left, top + 2 * line_height, draw_pattern(frame.window, expected, 0), 0);
    paste(canvas, second, top + 2 * line_height,
          captured.capture.size() == frame.window ? captured.capture : Image(frame.window), captured.tag);
}

std::string encode_png(const Image& image) {
    std::vector<unsigned char> bytes;
    bytes.reserve(image.pixels.size() * 3);
    for (const uint32_t pixel : image.pixels) {
        for (const unsigned shift : {16U, 8U, 0U}) bytes.push_back(static_cast<unsigned char>(pixel >> shift));
    }
    // Most rows repeat the one above.
    stbi_write_force_png_filter = 2;
    std::string png;
    const auto collect = [](void* out, void* data, int size) {
        static_cast<std::string*>(out)->append(static_cast<const char*>(data), static_cast<size_t>(size));
    };
    stbi_write_png_to_func(collect, &png, image.width, image.height, 3, bytes.data(), 0);
    return png;
}

}  // namespace

std::string draw_comparison(const std::string& title, const Combination& asked,
                            const std::vector<CapturedFrame>& captured_frames) {
    // A column for each route.
    std::vector<Offset> places(captured_frames.size());
    int32_t left = gap;
    int32_t height = gap + 2 * line_height;
    for (const MismatchSource route : {MismatchSource::created, MismatchSource::resized}) {
        int32_t top = gap + 2 * line_height;
        int32_t right = left;
        for (size_t i = 0; i < captured_frames.size(); ++i) {
            if (captured_frames[i].frame.route != route) continue;
            const Rect window = whole(captured_frames[i].frame.window);
            places[i] = {left, top};
            top += 2 * line_height + window.height + gap;
            right = std::max(right, left + 2 * window.width + 2 * gap);
        }
        left = right;
        height = std::max(height, top);
    }
    Image canvas({static_cast<uint32_t>(std::max(left, 640)), static_cast<uint32_t>(height)}, paper);
    write_text(canvas, gap, gap, title, ink);
    for (size_t i = 0; i < captured_frames.size(); ++i)
        draw_pair(canvas, places[i].x, places[i].y, asked, captured_frames[i]);
    return encode_png(canvas);
}

}  // namespace vksi

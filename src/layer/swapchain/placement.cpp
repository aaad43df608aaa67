#include "layer/swapchain/placement.hpp"

namespace vksi::layer {
namespace {

int32_t slide(Gravity gravity, int64_t room) {
    if (gravity == Gravity::max) return static_cast<int32_t>(room);
    return gravity == Gravity::centered ? static_cast<int32_t>(room / 2) : 0;
}

Rect lay_out(const ObservedPlacement& how, Extent image, Extent window) {
    int64_t width = image.width;
    int64_t height = image.height;
    const bool image_is_wider = width * window.height > height * window.width;
    if (how.scaling == ObservedScaling::stretch) {
        width = window.width;
        height = window.height;
    } else if (how.scaling ==
               (image_is_wider ? ObservedScaling::aspect_ratio_stretch : ObservedScaling::aspect_ratio_fill)) {
        height = height * window.width / width;
        width = window.width;
    } else if (how.scaling == ObservedScaling::aspect_ratio_stretch ||
               how.scaling == ObservedScaling::aspect_ratio_fill) {
        width = width * window.height / height;
        height = window.height;
    }
    const Offset offset = how.offset.value_or(Offset{});
    return {slide(how.gravity_x, window.width - width) + std::clamp(offset.x, -65536, 65536),
            slide(how.gravity_y, window.height - height) + std::clamp(offset.y, -65536, 65536),
            static_cast<int32_t>(width), static_cast<int32_t>(height)};
}

ObservedPlacement as_asked(const Combination& asked) {
    ObservedPlacement how{ObservedScaling::one_to_one, asked.gravity_x, asked.gravity_y};
    if (asked.scaling == Scaling::stretch) how.scaling = ObservedScaling::stretch;
    if (asked.scaling == Scaling::aspect_ratio_stretch) how.scaling = ObservedScaling::aspect_ratio_stretch;
    return how;
}

// A picture that fits no method is repeated frame by frame. If no frames were kept, any misfit will do.
std::optional<Rect> repeat_frame(const Picture& recorded, Extent image, Extent window) {
    for (const Frame& frame : recorded.frames) {
        if (frame.image == image && frame.window == window) return frame.seen;
    }
    return lay_out({ObservedScaling::stretch}, image, {window.width * 3 / 4, window.height / 2});
}

}  // namespace

Placement place(const Combination& asked, const Picture* recorded, Extent image, Extent window, bool resized) {
    if (image == window) return {lay_out({ObservedScaling::one_to_one}, image, window)};
    AfterResize result = AfterResize::success;
    if (resized && asked.scaling == Scaling::none) result = AfterResize::out_of_date;
    if (resized && recorded) result = recorded->after_resize.value_or(result);
    const bool as_recorded = recorded && recorded->verdict != PictureVerdict::unavailable &&
                             (recorded->seen || recorded->verdict != PictureVerdict::match);
    if (!as_recorded) return {lay_out(as_asked(asked), image, window), result};
    if (!recorded->seen) return {std::nullopt, result};
    const bool frame_was_blank = std::ranges::any_of(recorded->frames, [&](const Frame& frame) {
        return frame.image == image && frame.window == window && !frame.seen;
    });
    if (frame_was_blank || recorded->seen->scaling == ObservedScaling::other)
        return {repeat_frame(*recorded, image, window), result};
    return {lay_out(*recorded->seen, image, window), result};
}

}  // namespace vksi::layer

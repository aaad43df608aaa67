#include "probe/picture/mode_pictures.hpp"

#include "base/os/running_clock.hpp"
#include "base/text/base64.hpp"
#include "probe/picture/comparison_image.hpp"
#include "report/names/layer_names.hpp"
#include "spec/geometry.hpp"

namespace vksi {
namespace {

// On each route the image is once smaller and wider, smaller and taller, larger and wider, and larger and taller than
// the window. Image sides are multiples of the pattern's 16 cells, and where there is room, gravities lie 12 px apart
// or more. Larger sizes would tell no more, and every pixel crosses the display connection twice.
constexpr Extent image_sizes[] = {{128, 64}, {80, 112}, {304, 176}, {224, 288}};
constexpr Extent window_sizes[] = {{224, 220}, {296, 176}, {128, 120}, {152, 88}};
constexpr size_t shape_count = std::size(image_sizes);
constexpr size_t frames_of_a_close_look = std::size(image_sizes) + std::size(window_sizes);

// Drivers may notice a resize only a frame or two later.
constexpr int frames_after_resize = 3;
// How soon a resize takes effect is not specified, so a wrong picture gets this long to come right before it counts.
constexpr std::chrono::milliseconds grace{200};

bool has_wrong_cell(const Mode& mode, Scaling method) {
    return std::ranges::any_of(mode.attempts, [&](const Attempt& cell) {
        return cell.combination.scaling == method && (has_wrong_picture(cell) || out_of_date_despite_scaling(cell));
    });
}

Unavailable no_unscaled_image() {
    return {ReasonCode::no_valid_swapchain, "the driver allows no unscaled image of the window's size"};
}

}  // namespace

// The shapes to show on each route, as positions in image_sizes and window_sizes. By default it is a close look.
struct ModePictures::Look {
    std::vector<size_t> created{0, 1, 2, 3};
    std::vector<size_t> resized{0, 1, 2, 3};
    int frames_unscaled = frames_after_resize;
    bool operator==(const Look&) const = default;
};

struct ModePictures::CaptureSet {
    std::vector<CapturedFrame> captured_frames;
    std::optional<AfterResize> after_resize;
    bool lost_a_frame = false;  // one that was accepted never appeared

    std::vector<Frame> frames() const { return mapped(captured_frames, &CapturedFrame::frame); }
};

bool needs_closer_look(const Mode& mode, const Attempt& cell) {
    const bool has_passed = has_picture(cell) && cell.picture->verdict == PictureVerdict::match && !went_wrong(cell);
    return has_passed && cell.picture->frames.size() < frames_of_a_close_look &&
           has_wrong_cell(mode, cell.combination.scaling);
}

ModePictures::ModePictures(CaptureWindow& window, const Surface& surface, const Mode& mode)
    : window_(window), mode_(mode), planner_(window.target, surface, mode, ImageUse::copying) {
    if (is_shared(mode.mode))
        throw Unavailable(ReasonCode::not_applicable, "a shared present mode has no separate frames to read back");
    if (planner_.capabilities().current_transform != Transform::identity) {
        throw Unavailable(ReasonCode::cannot_read_back,
                          "the screen is rotated, which leaves the direction of gravity to the driver");
    }
    if (window.known_problems.size) require_control(*window.known_problems.size);
    require_control(base_size);
}

Picture ModePictures::check(const Combination& asked, const std::string& title) {
    asked_ = asked;
    const CaptureSet captures = capture_and_confirm();
    Picture picture{
        .after_resize = captures.after_resize, .seen = classify(asked, captures.frames()), .frames = captures.frames()};
    if (!is_judged()) {
        picture.verdict = PictureVerdict::observed;
    } else if (captures.captured_frames.empty()) {
        picture.reason = {ReasonCode::not_applicable, "no image of another size than the window's could be shown"};
        return picture;
    } else {
        picture.verdict = has_wrong_frame(captures) ? PictureVerdict::mismatch : PictureVerdict::match;
    }
    ProbeContext& context = window_.target.gpu.context;
    if (context.job().keep_pictures) {
        context.begin_own_work();
        picture.png = to_base64(draw_comparison(cat(title, ": ", picture.verdict), asked, captures.captured_frames));
    }
    return picture;
}

// On hardware, swapchains and frames are the time, so a cell is looked at closely only if this shows something odd.
ModePictures::Look ModePictures::first_look() const {
    if (asked_ == Combination{}) return {};
    // Nothing is required of gravity alone, and one larger window shows what it does.
    if (!is_judged()) return {.resized = {0}, .frames_unscaled = 2};
    const auto row = filtered(mapped(mode_.attempts, &Attempt::combination),
                              [&](const Combination& cell) { return cell.scaling == asked_.scaling; });
    if (row.size() < shape_count || has_wrong_cell(mode_, asked_.scaling)) return {};
    // Each cell sees every shape once. The cells of a method take turns at the route, so together they see all eight.
    const size_t turn = static_cast<size_t>(std::ranges::find(row, asked_) - row.begin()) % shape_count;
    Look look{.created = {turn}};
    // This method leaves room on one axis only, so it takes the opposite shape to show the other gravity.
    if (asked_.scaling == Scaling::aspect_ratio_stretch && asked_.gravity_x != Gravity::none)
        look.created.push_back(shape_count - 1 - turn);
    for (const size_t shape : look.created) std::erase(look.resized, shape);
    return look;
}

ModePictures::CaptureSet ModePictures::capture_and_confirm() {
    const Look close_look;
    const Look look = first_look();
    gives_grace_ = false;
    CaptureSet first = capture_all(look);
    // A size outside the scaled range leaves a shape unseen.
    const size_t shapes = look.resized.size() + (is_judged() ? look.created.size() : 0);
    const bool misses_a_shape = first.captured_frames.size() < shapes;
    if (look != close_look && (looks_wrong(first) || misses_a_shape)) first = capture_all(close_look);
    if (!looks_wrong(first)) return first;

    // An accusation needs a working control at the same window size, and the same result a second time.
    require_controls(first);
    gives_grace_ = true;
    CaptureSet second = capture_all(close_look);
    if (!looks_wrong(second)) return second;
    require_controls(second);
    if (classify(asked_, first.frames()) != classify(asked_, second.frames()))
        throw Unavailable(ReasonCode::picture_unreliable, "the picture was not the same from one try to the next");
    return second;
}

bool ModePictures::is_wrong(const CapturedFrame& captured) const {
    return is_judged() && !frame_matches(asked_, captured.frame);
}

bool ModePictures::has_wrong_frame(const CaptureSet& captures) const {
    return std::ranges::any_of(captures.captured_frames,
                               [&](const CapturedFrame& captured) { return is_wrong(captured); });
}

bool ModePictures::looks_wrong(const CaptureSet& captures) const {
    const bool is_garbled = std::ranges::any_of(captures.captured_frames,
                                                [](const CapturedFrame& captured) { return !captured.frame.intact; });
    const bool was_refused = is_judged() && captures.after_resize == AfterResize::out_of_date;
    return is_garbled || was_refused || captures.lost_a_frame || has_wrong_frame(captures);
}

// Returns nothing if the driver allows no image of that size.
std::optional<SwapchainRequest> ModePictures::request(std::optional<Combination> scaling, Extent image) {
    planner_.refresh();
    const Plan plan = planner_.plan(scaling.value_or(Combination{}), CaseKind::matrix, image);
    if (!plan.info) return std::nullopt;
    // Only a mode that can take a scaling struct has a control.
    if (!mode_.control) scaling.reset();
    return SwapchainRequest{*plan.info, mode_.mode, scaling};
}

// A refusal is passed on only if a plain swapchain works and the same call then fails again.
std::unique_ptr<Swapchain> ModePictures::create(const SwapchainRequest& asked) {
    try {
        return window_.create(asked);
    } catch (const CallFailed& failed) {
        if (failed.failure.result == Result::device_lost) throw;
        require_control(base_size);
    }
    try {
        return window_.create(asked);
    } catch (CallFailed& failed) {
        failed.detail = cat(" for ", asked.info);
        throw;
    }
}

// Throws Unavailable unless an unscaled image of this size reads back right.
void ModePictures::require_control(Extent size) {
    // What goes wrong here is the mode's affair, and no cell's.
    ProbeContext& context = window_.target.gpu.context;
    const ScopedPlace in_mode(context,
                              {context.place().device, {context.place().name.kind, mode_.mode}, Phase::picture});
    window_.resize(size);
    const std::optional<SwapchainRequest> plain = request(std::nullopt, size);
    if (!plain) throw no_unscaled_image();
    CapturedFrame captured{{MismatchSource::created, size, size}};
    // Twice, since a window that has just appeared may lose its first frame.
    for (int round = 0; round < 2; ++round) {
        window_.clear();
        window_.show(*window_.create(*plain), plain->info, captured);
        if (frame_matches({Scaling::one_to_one, Gravity::min, Gravity::min}, captured.frame)) {
            window_.known_problems.size.reset();
            return;
        }
    }
    window_.known_problems.size = size;
    std::string causes = "the window may be covered, the screen locked or its colours converted";
    const std::vector<std::string> layers = beyond_ordering(layers_in_play(context.report()));
    if (!layers.empty()) causes = cat(join(layers, " or "), " may draw into it, or ", causes);
    throw Unavailable(ReasonCode::picture_unreliable, "an unscaled control image did not read back right; " + causes);
}

void ModePictures::require_controls(const CaptureSet& captures) {
    std::vector<Extent> sizes{base_size};
    for (const CapturedFrame& captured : captures.captured_frames) {
        if (is_wrong(captured) || !captured.frame.intact) add_once(sizes, captured.frame.window);
    }
    for (const Extent size : sizes) require_control(size);
}

// Shows at least so many frames, and then more until the picture is right or has had its chances. Returns the worst
// result of an acquire or a present.
AfterResize ModePictures::settle(const Swapchain& swapchain, const CreateInfo& info, CapturedFrame& captured,
                                 int least_frames) {
    window_.clear();
    RunningClock::time_point deadline = RunningClock::now();
    if (gives_grace_ && is_judged()) deadline += grace;
    AfterResize worst = AfterResize::success;
    for (int frame = 1;; ++frame) {
        worst = std::max(worst, window_.show(swapchain, info, captured));
        const bool shows_nothing = frame == 2 && !captured.frame.seen;
        if (worst == AfterResize::out_of_date || shows_nothing) break;
        if (frame >= least_frames && !is_wrong(captured)) break;
        if (frame >= frames_after_resize && RunningClock::now() >= deadline) break;
    }
    // One picture that stays wrong decides the verdict, so the others need no grace.
    if (is_wrong(captured)) gives_grace_ = false;
    return worst;
}

// The first route to a mismatch: the swapchain is created at another size than the window's.
void ModePictures::capture_created(const Look& look, CaptureSet& captures) {
    window_.resize(base_size);
    for (const size_t shape : look.created) {
        const Extent image = image_sizes[shape];
        const std::optional<SwapchainRequest> scaled = request(asked_, image);
        if (!scaled) continue;
        CapturedFrame captured{{MismatchSource::created, image, base_size}};
        settle(*create(*scaled), scaled->info, captured, 1);
        captures.captured_frames.push_back(captured);
        if (!captured.frame.seen) return;
    }
}

// The second route: the swapchain fits the window, which is then resized.
void ModePictures::capture_resized(const Look& look, CaptureSet& captures) {
    std::unique_ptr<Swapchain> swapchain;
    CreateInfo info;
    for (const size_t shape : look.resized) {
        if (!swapchain) {
            window_.resize(base_size);
            const std::optional<SwapchainRequest> fitting = request(asked_, base_size);
            if (!fitting) return;
            info = fitting->info;
            swapchain = create(*fitting);
            CapturedFrame before_resize;
            window_.show(*swapchain, info, before_resize);
            if (!before_resize.frame.seen) captures.lost_a_frame = true;
        }
        window_.resize(window_sizes[shape]);
        // The acquire after a right picture may still fail. After the last resize, only a second frame would show that.
        int least_frames = shape == look.resized.back() ? 2 : 1;
        if (!is_judged()) least_frames = look.frames_unscaled;
        CapturedFrame captured{{MismatchSource::resized, base_size, window_sizes[shape]}};
        const AfterResize result = settle(*swapchain, info, captured, least_frames);
        captures.after_resize = std::max(result, captures.after_resize.value_or(result));

        if (result == AfterResize::out_of_date) {
            swapchain.reset();
            // With a method, a refused frame is a finding of its own, and says nothing about geometry.
            if (!is_judged()) captures.captured_frames.push_back(captured);
            continue;
        }
        captures.captured_frames.push_back(captured);
        if (!captured.frame.seen) {
            captures.lost_a_frame = true;
            return;
        }
    }
}

ModePictures::CaptureSet ModePictures::capture_all(const Look& look) {
    CaptureSet captures;
    if (is_judged()) capture_created(look, captures);
    const bool has_gone_blank = !captures.captured_frames.empty() && !captures.captured_frames.back().frame.seen;
    if (!has_gone_blank) capture_resized(look, captures);
    if (!is_judged() && captures.captured_frames.empty()) throw no_unscaled_image();
    return captures;
}

}  // namespace vksi

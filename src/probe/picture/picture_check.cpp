#include "probe/probe.hpp"

#include <utility>

#include "base/text/base64.hpp"
#include "probe/picture/capture_window.hpp"
#include "report/lookup.hpp"
#include "report/names/layer_names.hpp"
#include "spec/geometry.hpp"

namespace vksi {
namespace {

using Clock = std::chrono::steady_clock;

// On each route the image is once smaller and wider, smaller and taller, larger and wider, and larger and taller than
// the window. Image sides are multiples of the pattern's 16 cells, and where there is room, gravities lie 12 px apart
// or more. Larger sizes would tell no more, and every pixel crosses the display connection twice.
constexpr Extent image_sizes[] = {{128, 64}, {80, 112}, {304, 176}, {224, 288}};
constexpr Extent window_sizes[] = {{224, 220}, {296, 176}, {128, 120}, {152, 88}};

// Drivers may notice a resize only a frame or two later.
constexpr int frames_after_resize = 3;
// How soon a resize takes effect is not specified, so a wrong picture gets this long to come right before it counts.
constexpr std::chrono::milliseconds grace{200};

// The shapes to show on each route, as positions in those lists.
struct Look {
    std::vector<size_t> created{0, 1, 2, 3};
    std::vector<size_t> resized{0, 1, 2, 3};
    int frames_unscaled = frames_after_resize;
    bool operator==(const Look&) const = default;
};

constexpr size_t frames_of_a_close_look = std::size(image_sizes) + std::size(window_sizes);

bool has_wrong_cell(const Mode& mode, Scaling method) {
    return std::ranges::any_of(mode.attempts, [&](const Attempt& it) {
        return it.combination.scaling == method && (has_wrong_picture(it) || out_of_date_despite_scaling(it));
    });
}

// On hardware, swapchains and frames are the time, so a cell is looked at closely only if this shows something odd.
Look first_look(const Mode& mode, const Combination& asked) {
    if (asked == Combination{}) return {};
    // Nothing is required of gravity alone, and one larger window shows what it does.
    if (asked.scaling == Scaling::none) return {.resized = {0}, .frames_unscaled = 2};
    const auto row = filtered(mapped(mode.attempts, &Attempt::combination),
                              [&](const Combination& it) { return it.scaling == asked.scaling; });
    if (row.size() < std::size(image_sizes) || has_wrong_cell(mode, asked.scaling)) return {};
    // Each cell sees every shape once. The cells of a method take turns at the route, so together they see all eight.
    const size_t turn = static_cast<size_t>(std::ranges::find(row, asked) - row.begin()) % std::size(image_sizes);
    Look look{.created = {turn}};
    // This method leaves room on one axis only, so it takes the opposite shape to show the other gravity.
    if (asked.scaling == Scaling::aspect_ratio_stretch && asked.gravity_x != Gravity::none)
        look.created.push_back(std::size(image_sizes) - 1 - turn);
    for (const size_t shape : look.created) std::erase(look.resized, shape);
    return look;
}

// A cell that passed its first look, beside another of its method that is wrong.
bool needs_closer_look(const Mode& mode, const Attempt& cell) {
    return has_picture(cell) && cell.picture->verdict == PictureVerdict::match && !went_wrong(cell) &&
           cell.picture->frames.size() < frames_of_a_close_look && has_wrong_cell(mode, cell.combination.scaling);
}

struct CaptureSet {
    std::vector<CapturedFrame> captured_frames;
    std::optional<AfterResize> after_resize;
    bool lost_a_frame = false;  // one that was accepted never appeared

    std::vector<Frame> frames() const { return mapped(captured_frames, &CapturedFrame::frame); }
};

class ModePictures {
  public:
    ModePictures(CaptureWindow& window, const Surface& surface, const Mode& mode)
        : window_(window), mode_(mode), planner_(window.target, surface, mode, true) {
        if (is_shared(mode.mode))
            throw Unavailable(ReasonCode::not_applicable, "a shared present mode has no separate frames to read back");
        if (planner_.capabilities().current_transform != Transform::identity) {
            throw Unavailable(ReasonCode::cannot_read_back,
                              "the screen is rotated, which leaves the direction of gravity to the driver");
        }
        if (window.known_problems.size) require_control(*window.known_problems.size);
        require_control(base_size);
    }

    Picture check(const Combination& asked, const std::string& title) {
        asked_ = asked;
        const Look look = first_look(mode_, asked);
        CaptureSet captures = capture_all(look, false);
        // A size outside the scaled range leaves a shape unseen.
        const bool is_short =
            captures.captured_frames.size() < look.resized.size() + (judged() ? look.created.size() : 0);
        if (look != Look{} && (looks_wrong(captures) || is_short)) captures = capture_all({}, false);
        // An accusation needs a working control at the same window size, and the same result a second time.
        if (looks_wrong(captures)) {
            require_controls(captures);
            const CaptureSet first = std::exchange(captures, capture_all({}, true));
            if (looks_wrong(captures)) {
                require_controls(captures);
                if (classify(asked, first.frames()) != classify(asked, captures.frames())) {
                    throw Unavailable(ReasonCode::picture_unreliable,
                                      "the picture was not the same from one try to the next");
                }
            }
        }
        Picture picture{.after_resize = captures.after_resize,
                        .seen = classify(asked, captures.frames()),
                        .frames = captures.frames()};
        if (asked.scaling == Scaling::none) {
            picture.verdict = PictureVerdict::observed;
        } else if (captures.captured_frames.empty()) {
            picture.reason = {ReasonCode::not_applicable, "no image of another size than the window's could be shown"};
            return picture;
        } else {
            picture.verdict = has_wrong_frame(captures) ? PictureVerdict::mismatch : PictureVerdict::match;
        }
        if (window_.target.gpu.context.job().keep_pictures) {
            window_.target.gpu.context.send({});  // the last call is over, and must not be charged with this
            picture.png =
                to_base64(draw_comparison(cat(title, ": ", picture.verdict), asked, captures.captured_frames));
        }
        return picture;
    }

  private:
    bool judged() const { return asked_.scaling != Scaling::none; }
    bool is_wrong(const CapturedFrame& captured) const { return judged() && !frame_matches(asked_, captured.frame); }
    bool has_wrong_frame(const CaptureSet& captures) const {
        return std::ranges::any_of(captures.captured_frames,
                                   [&](const CapturedFrame& captured) { return is_wrong(captured); });
    }
    bool looks_wrong(const CaptureSet& captures) const {
        const bool garbled = std::ranges::any_of(captures.captured_frames,
                                                 [](const CapturedFrame& captured) { return !captured.frame.intact; });
        return garbled || captures.lost_a_frame || has_wrong_frame(captures) ||
               (judged() && captures.after_resize == AfterResize::out_of_date);
    }

    std::optional<SwapchainRequest> request(std::optional<Combination> scaling, Extent image) {
        planner_.refresh();
        const Plan plan = planner_.plan(scaling.value_or(Combination{}), CaseKind::matrix, image);
        if (!plan.info) return std::nullopt;
        return SwapchainRequest{*plan.info, mode_.mode, mode_.control ? scaling : std::nullopt};
    }

    void require_control(Extent size) {
        // What goes wrong here is the mode's affair, and no cell's.
        ProbeContext& context = window_.target.gpu.context;
        const ScopedPlace within(context,
                                 {context.place().device, {context.place().name.kind, mode_.mode}, Phase::picture});
        window_.resize(size);
        const std::optional<SwapchainRequest> plain = request(std::nullopt, size);
        if (!plain)
            throw Unavailable(ReasonCode::no_valid_swapchain,
                              "the driver allows no unscaled image of the window's size");
        CapturedFrame captured{{MismatchSource::created, size, size}};
        // Twice, since a window that has just appeared may lose its first frame.
        for (int round = 0; round < 2; ++round) {
            window_.clear();
            window_.show(*window_.create(*plain), plain->info, captured);
            if (frame_matches({Scaling::one_to_one, Gravity::min, Gravity::min}, captured.frame))
                return window_.known_problems.size.reset();
        }
        window_.known_problems.size = size;
        const std::vector<std::string> layers = beyond_ordering(layers_in_play(context.report()));
        throw Unavailable(ReasonCode::picture_unreliable,
                          cat("an unscaled control image did not read back right; ",
                              layers.empty() ? "" : cat(join(layers, " or "), " may draw into it, or "),
                              "the window may be covered, the screen locked or its colours converted"));
    }

    void require_controls(const CaptureSet& captures) {
        std::vector<Extent> sizes{base_size};
        for (const CapturedFrame& captured : captures.captured_frames) {
            if (is_wrong(captured) || !captured.frame.intact) add_once(sizes, captured.frame.window);
        }
        for (const Extent size : sizes) require_control(size);
    }

    // A refusal is passed on only if a plain swapchain works and the same call then fails again.
    std::unique_ptr<Swapchain> create(const SwapchainRequest& asked) {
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

    // Shows at least so many frames, and then more until the picture is right or has had its chances.
    AfterResize settle(const Swapchain& swapchain, const CreateInfo& info, CapturedFrame& captured, int least_frames,
                       bool& patient) {
        window_.clear();
        const Clock::time_point deadline = Clock::now() + (patient && judged() ? grace : std::chrono::milliseconds{0});
        AfterResize worst = AfterResize::success;
        for (int frame = 1;; ++frame) {
            worst = std::max(worst, window_.show(swapchain, info, captured));
            if (worst == AfterResize::out_of_date || (!captured.frame.seen && frame == 2)) break;
            if (frame >= least_frames && !is_wrong(captured)) break;
            if (frame >= frames_after_resize && Clock::now() >= deadline) break;
        }
        // One picture that stays wrong decides the verdict, so the others need no grace.
        if (is_wrong(captured)) patient = false;
        return worst;
    }

    void capture_created(const Look& look, CaptureSet& captures, bool& patient) {
        window_.resize(base_size);
        for (const size_t shape : look.created) {
            const Extent image = image_sizes[shape];
            const std::optional<SwapchainRequest> scaled = request(asked_, image);
            if (!scaled) continue;
            CapturedFrame& captured =
                captures.captured_frames.emplace_back(CapturedFrame{{MismatchSource::created, image, base_size}});
            settle(*create(*scaled), scaled->info, captured, 1, patient);
            if (!captured.frame.seen) return;
        }
    }

    void capture_resized(const Look& look, CaptureSet& captures, bool& patient) {
        std::unique_ptr<Swapchain> swapchain;
        CreateInfo info;
        for (const size_t shape : look.resized) {
            const Extent window = window_sizes[shape];
            if (!swapchain) {
                window_.resize(base_size);
                const std::optional<SwapchainRequest> fitting = request(asked_, base_size);
                if (!fitting) return;
                info = fitting->info;
                swapchain = create(*fitting);
                CapturedFrame before_resize;
                window_.show(*swapchain, info, before_resize);
                captures.lost_a_frame = captures.lost_a_frame || !before_resize.frame.seen;
            }
            window_.resize(window);
            CapturedFrame captured{{MismatchSource::resized, base_size, window}};
            // The acquire after a right picture may still fail. Only after the last resize is none to come anyway.
            const int frames = !judged() ? look.frames_unscaled : shape == look.resized.back() ? 2 : 1;
            const AfterResize result = settle(*swapchain, info, captured, frames, patient);
            captures.after_resize = std::max(result, captures.after_resize.value_or(result));
            const bool refused = result == AfterResize::out_of_date;
            if (refused) swapchain.reset();
            // A refused frame is a finding of its own, and says nothing about geometry.
            if (!refused || !judged()) captures.captured_frames.push_back(captured);
            if (refused || captured.frame.seen) continue;
            captures.lost_a_frame = true;
            return;
        }
    }

    CaptureSet capture_all(const Look& look, bool patient) {
        CaptureSet captures;
        if (judged()) capture_created(look, captures, patient);
        if (captures.captured_frames.empty() || captures.captured_frames.back().frame.seen)
            capture_resized(look, captures, patient);
        if (!judged() && captures.captured_frames.empty())
            throw Unavailable(ReasonCode::no_valid_swapchain,
                              "the driver allows no unscaled image of the window's size");
        return captures;
    }

    CaptureWindow& window_;
    const Mode& mode_;
    Planner planner_;
    Combination asked_;
};

class SurfacePictures {
  public:
    SurfacePictures(Gpu& gpu, const Desktop& desktop, const Surface& surface, KnownWindowProblems& known_problems)
        : gpu_(gpu), context_(gpu.context), desktop_(desktop), surface_(surface), known_problems_(known_problems) {}

    void check(Mode mode) {
        check_cells(mode, picture_is_pending);
        check_cells(mode, [&](const Attempt& it) { return needs_closer_look(mode, it); });
    }

  private:
    void check_cells(Mode& mode, const std::function<bool(const Attempt&)>& is_due) {
        std::optional<ModePictures> pictures;
        std::optional<Picture> unavailable;
        for (Attempt& attempt : mode.attempts) {
            if (!is_due(attempt)) continue;
            if (!window_) {
                pictures.reset();
                window_.emplace(gpu_, desktop_, host_of(surface_), known_problems_);
            }
            const ScopedPlace within_mode(context_,
                                          {context_.place().device, {surface_.kind, mode.mode}, Phase::picture});
            if (!pictures && !unavailable) unavailable = guarded([&] { pictures.emplace(*window_, surface_, mode); });

            const CaseId name = case_of(surface_, mode, attempt);
            const ScopedPlace within_cell(context_, {context_.place().device, name, Phase::picture});
            std::optional<Picture> problem = unavailable;
            if (!problem)
                problem = guarded([&] { attempt.picture = pictures.value().check(attempt.combination, title(name)); });
            if (problem) attempt.picture = problem;
            // Each further cell would cost seconds to learn the same.
            if (problem && problem->reason.code == ReasonCode::window_throttled) unavailable = problem;
            context_.send({.attempt = attempt});
            context_.restart_if_lost(failed_with_);
            // The next cell starts the mode anew, which costs the rest of it if the problem is still there.
            if (known_problems_.size) pictures.reset();
            // A failed call may have left an image acquired or a fence pending.
            if (std::exchange(failed_with_, std::nullopt)) window_.reset();
        }
    }

    std::string title(const CaseId& name) const {
        const std::vector<Caption>& captions = context_.job().captions;
        const auto caption =
            std::ranges::find_if(captions, [&](const Caption& it) { return !it.only || contains(*it.only, name); });
        return cat(caption == captions.end() ? "" : caption->text, "GPU ", gpu_.description.index, " ", name);
    }

    // Starts over whenever the window has been out of sight.
    void while_in_sight(const std::function<void()>& action) {
        constexpr int most_tries = 10;
        for (int tries = 0; tries < most_tries && window_.value().wait_until_shown(); ++tries) {
            try {
                return action();
            } catch (const OutOfSight&) {
                continue;
            }
        }
        throw OutOfSight();
    }

    // Returns the `unavailable` picture if the action did not complete.
    std::optional<Picture> guarded(const std::function<void()>& action) {
        try {
            while_in_sight(action);
            return std::nullopt;
        } catch (const Unavailable& unavailable) {
            return Picture{.reason = unavailable.reason};
        } catch (const CallFailed& failed) {
            if (failed.failure.outcome == FailureKind::failed) window_.value().target.check_display();
            context_.record(failed.failure);
            failed_with_ = failed.failure.result;
            return Picture{.reason = {reason_for(failed.failure).code, cat(failed.failure, failed.detail)}};
        }
    }

    Gpu& gpu_;
    ProbeContext& context_;
    const Desktop& desktop_;
    const Surface& surface_;
    KnownWindowProblems& known_problems_;
    std::optional<CaptureWindow> window_;
    std::optional<Result> failed_with_;
};

void require_readable(const Surface& surface) {
    if (facts_of(surface.kind).takes_image_size)
        throw Unavailable(ReasonCode::not_applicable,
                          cat("a ", surface.kind, " surface takes the image's size, so there is no scaling to see"));
    if (surface.kind == SurfaceKind::display)
        throw Unavailable(ReasonCode::not_applicable, "a display surface has no window to read back");
    if (facts_of(host_of(surface)).takes_image_size)
        throw Unavailable(ReasonCode::cannot_read_back,
                          cat("it runs on a ", host_of(surface), " surface here, which cannot be read back"));
    if (!facts_of(host_of(surface)).can_be_read_back)
        throw Unavailable(ReasonCode::cannot_read_back, "windows of this kind cannot be read back");
}

}  // namespace

void check_pictures(Gpu& gpu, const Desktop& desktop, const Surface& surface, KnownWindowProblems& known_problems) {
    const auto is_due = [](const Mode& mode) { return std::ranges::any_of(mode.attempts, picture_is_pending); };
    if (std::ranges::none_of(surface.present_modes, is_due)) return;
    const ScopedPlace within(gpu.context, Phase::picture);
    try {
        require_readable(surface);
        SurfacePictures pictures(gpu, desktop, surface, known_problems);
        for (const Mode& mode : surface.present_modes) pictures.check(mode);
    } catch (const Unavailable& unavailable) {
        gpu.context.send({.skip_rest = unavailable.reason});
    }
}

}  // namespace vksi

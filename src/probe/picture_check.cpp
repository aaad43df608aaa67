#include "probe/picture_check.hpp"

#include <utility>

#include "probe/stage.hpp"
#include "report/lookup.hpp"
#include "spec/geometry.hpp"
#include "spec/layers.hpp"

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

struct Take {
    std::vector<Shot> shots;
    std::optional<AfterResize> after_resize;
    bool lost_a_frame = false;  // one that was accepted never appeared

    std::vector<Frame> frames() const {
        std::vector<Frame> all;
        all.reserve(shots.size());
        for (const Shot& shot : shots) all.push_back(shot.frame);
        return all;
    }
};

class ModePictures {
  public:
    ModePictures(Stage& stage, const Surface& surface, const Mode& mode)
        : stage_(stage), mode_(mode), planner_(stage.target, surface, mode, true) {
        if (is_shared(mode.mode)) throw Unavailable("a shared present mode has no separate frames to read back");
        if (planner_.capabilities().current_transform != Transform::identity) {
            throw Unavailable("the screen is rotated, which leaves the direction of gravity to the driver");
        }
        if (stage.obstacles.size) require_control(*stage.obstacles.size);
        require_control(base_size);
    }

    Picture check(const Combination& asked, const std::string& title) {
        asked_ = asked;
        Take take = film(false);
        // An accusation needs a working control at the same window size, and the same result a second time.
        if (looks_wrong(take)) {
            require_controls(take);
            const Take first = std::exchange(take, film(true));
            if (looks_wrong(take)) {
                require_controls(take);
                if (classify(asked, first.frames()) != classify(asked, take.frames())) {
                    throw Unavailable("the picture was not the same from one try to the next");
                }
            }
        }
        Picture picture{
            .after_resize = take.after_resize, .seen = classify(asked, take.frames()), .frames = take.frames()};
        if (asked.scaling == Scaling::none) {
            picture.verdict = Verdict::observed;
        } else if (take.shots.empty()) {
            picture.reason = "no image of another size than the window's could be shown";
            return picture;
        } else {
            picture.verdict = has_wrong_frame(take) ? Verdict::mismatch : Verdict::match;
        }
        if (stage_.target.gpu.journal.job().keep_pictures) {
            stage_.target.gpu.journal.send({});  // the last call is over, and must not be charged with this
            picture.png = to_base64(draw_sheet(cat(title, ": ", picture.verdict), asked, take.shots));
        }
        return picture;
    }

  private:
    bool judged() const { return asked_.scaling != Scaling::none; }
    bool is_wrong(const Shot& shot) const { return judged() && !frame_matches(asked_, shot.frame); }
    bool has_wrong_frame(const Take& take) const {
        return std::any_of(take.shots.begin(), take.shots.end(), [&](const Shot& shot) { return is_wrong(shot); });
    }
    bool looks_wrong(const Take& take) const {
        const bool garbled =
            std::any_of(take.shots.begin(), take.shots.end(), [](const Shot& shot) { return !shot.frame.intact; });
        return garbled || take.lost_a_frame || has_wrong_frame(take) ||
               (judged() && take.after_resize == AfterResize::out_of_date);
    }

    std::optional<SwapchainRequest> request(std::optional<Combination> scaling, Extent image) {
        planner_.refresh();
        const Plan plan = planner_.plan(scaling.value_or(Combination{}), Variant::matrix, image);
        if (!plan.info) return std::nullopt;
        return SwapchainRequest{*plan.info, mode_.mode, mode_.control ? scaling : std::nullopt};
    }

    void require_control(Extent size) {
        // What goes wrong here is the mode's affair, and no cell's.
        Journal& journal = stage_.target.gpu.journal;
        const Within within(journal, {journal.place().device, {journal.place().name.kind, mode_.mode}, Phase::picture});
        stage_.resize(size);
        const std::optional<SwapchainRequest> plain = request(std::nullopt, size);
        if (!plain) throw Unavailable("the driver allows no unscaled image of the window's size");
        Shot shot{{Route::created, size, size}};
        // Twice, since a window that has just appeared may lose its first frame.
        for (int round = 0; round < 2; ++round) {
            stage_.clear();
            stage_.show(*stage_.create(*plain), plain->info, shot);
            if (frame_matches({Scaling::one_to_one, Gravity::min, Gravity::min}, shot.frame))
                return stage_.obstacles.size.reset();
        }
        stage_.obstacles.size = size;
        const std::vector<std::string> layers = beyond_ordering(layers_in_play(journal.report()));
        throw Unavailable(cat("an unscaled control image did not read back right; ",
                              layers.empty() ? "" : cat(join(layers, " or "), " may draw into it, or "),
                              "the window may be covered, the screen locked or its colours converted"));
    }

    void require_controls(const Take& take) {
        std::vector<Extent> sizes{base_size};
        for (const Shot& shot : take.shots) {
            if (is_wrong(shot) || !shot.frame.intact) add_once(sizes, shot.frame.window);
        }
        for (const Extent size : sizes) require_control(size);
    }

    // A refusal is passed on only if a plain swapchain works and the same call then fails again.
    std::unique_ptr<Swapchain> create(const SwapchainRequest& asked) {
        try {
            return stage_.create(asked);
        } catch (const CallFailed& failed) {
            if (failed.failure.result == Result::device_lost) throw;
            require_control(base_size);
        }
        try {
            return stage_.create(asked);
        } catch (CallFailed& failed) {
            failed.detail = cat(" for ", asked.info);
            throw;
        }
    }

    // Shows frames until the picture is right, or has had its chances.
    AfterResize settle(const Swapchain& swapchain, const CreateInfo& info, Shot& shot, bool& patient) {
        stage_.clear();
        const Clock::time_point deadline = Clock::now() + (patient && judged() ? grace : std::chrono::milliseconds{0});
        AfterResize worst = AfterResize::success;
        for (int frame = 1;; ++frame) {
            worst = std::max(worst, stage_.show(swapchain, info, shot));
            if (worst == AfterResize::out_of_date || (!shot.frame.seen && frame == 2)) break;
            // After a resize, go on even when the picture is right: the next acquire may still fail.
            const bool watched = shot.frame.route == Route::created || frame >= (judged() ? 2 : frames_after_resize);
            if (watched && !is_wrong(shot)) break;
            if (frame >= frames_after_resize && Clock::now() >= deadline) break;
        }
        // One picture that stays wrong decides the verdict, so the others need no grace.
        if (is_wrong(shot)) patient = false;
        return worst;
    }

    void film_created(Take& take, bool& patient) {
        stage_.resize(base_size);
        for (const Extent image : image_sizes) {
            const std::optional<SwapchainRequest> scaled = request(asked_, image);
            if (!scaled) continue;
            Shot& shot = take.shots.emplace_back(Shot{{Route::created, image, base_size}});
            settle(*create(*scaled), scaled->info, shot, patient);
            if (!shot.frame.seen) return;
        }
    }

    void film_resized(Take& take, bool& patient) {
        std::unique_ptr<Swapchain> swapchain;
        CreateInfo info;
        for (const Extent window : window_sizes) {
            if (!swapchain) {
                stage_.resize(base_size);
                const std::optional<SwapchainRequest> fitting = request(asked_, base_size);
                if (!fitting) return;
                info = fitting->info;
                swapchain = create(*fitting);
                Shot before_resize;
                stage_.show(*swapchain, info, before_resize);
                take.lost_a_frame = take.lost_a_frame || !before_resize.frame.seen;
            }
            stage_.resize(window);
            Shot shot{{Route::resized, base_size, window}};
            const AfterResize result = settle(*swapchain, info, shot, patient);
            take.after_resize = std::max(result, take.after_resize.value_or(result));
            const bool refused = result == AfterResize::out_of_date;
            if (refused) swapchain.reset();
            // A refused frame is a finding of its own, and says nothing about geometry.
            if (!refused || !judged()) take.shots.push_back(shot);
            if (refused || shot.frame.seen) continue;
            take.lost_a_frame = true;
            return;
        }
    }

    Take film(bool patient) {
        Take take;
        if (judged()) film_created(take, patient);
        if (take.shots.empty() || take.shots.back().frame.seen) film_resized(take, patient);
        if (!judged() && take.shots.empty())
            throw Unavailable("the driver allows no unscaled image of the window's size");
        return take;
    }

    Stage& stage_;
    const Mode& mode_;
    Planner planner_;
    Combination asked_;
};

class SurfacePictures {
  public:
    SurfacePictures(Gpu& gpu, const Desktop& desktop, const Surface& surface, Obstacles& obstacles)
        : gpu_(gpu), journal_(gpu.journal), desktop_(desktop), surface_(surface), obstacles_(obstacles) {}

    void check(const Mode& mode) {
        std::optional<ModePictures> pictures;
        std::optional<Picture> unavailable;
        for (Attempt attempt : mode.attempts) {
            if (!picture_is_pending(attempt)) continue;
            if (!stage_) {
                pictures.reset();
                stage_.emplace(gpu_, desktop_, host_of(surface_), obstacles_);
            }
            const Within within_mode(journal_, {journal_.place().device, {surface_.kind, mode.mode}, Phase::picture});
            if (!pictures && !unavailable) unavailable = guarded([&] { pictures.emplace(*stage_, surface_, mode); });

            const Case name = case_of(surface_, mode, attempt);
            const Within within_cell(journal_, {journal_.place().device, name, Phase::picture});
            std::optional<Picture> problem = unavailable;
            if (!problem)
                problem = guarded([&] { attempt.picture = pictures.value().check(attempt.combination, title(name)); });
            if (problem) attempt.picture = problem;
            journal_.send({.attempt = attempt});
            journal_.restart_if_lost(failed_with_);
            // The next cell starts the mode anew, which costs the rest of it if the obstacle is still there.
            if (obstacles_.size) pictures.reset();
            // A failed call may have left an image acquired or a fence pending.
            if (std::exchange(failed_with_, std::nullopt)) stage_.reset();
        }
    }

  private:
    std::string title(const Case& name) const {
        const std::vector<Caption>& captions = journal_.job().captions;
        const auto caption =
            std::ranges::find_if(captions, [&](const Caption& it) { return !it.only || contains(*it.only, name); });
        return cat(caption == captions.end() ? "" : caption->text, "GPU ", gpu_.description.index, " ", name);
    }

    // Starts over whenever the window has been out of sight.
    void while_in_sight(const std::function<void()>& action) {
        constexpr int most_tries = 10;
        for (int tries = 0; tries < most_tries && stage_.value().wait_until_shown(); ++tries) {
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
            return Picture{.reason = unavailable.what()};
        } catch (const CallFailed& failed) {
            if (failed.failure.outcome == FailureKind::failed) stage_.value().target.check_display();
            journal_.record(failed.failure);
            failed_with_ = failed.failure.result;
            return Picture{.reason = cat(failed.failure, failed.detail)};
        }
    }

    Gpu& gpu_;
    Journal& journal_;
    const Desktop& desktop_;
    const Surface& surface_;
    Obstacles& obstacles_;
    std::optional<Stage> stage_;
    std::optional<Result> failed_with_;
};

void require_readable(const Surface& surface) {
    if (takes_image_size(surface.kind))
        throw Unavailable(cat("a ", surface.kind, " surface takes the image's size, so there is no scaling to see"));
    if (surface.kind == SurfaceKind::display) throw Unavailable("a display surface has no window to read back");
    if (takes_image_size(host_of(surface)))
        throw Unavailable(cat("it runs on a ", host_of(surface), " surface here, which cannot be read back"));
    if (host_of(surface) == SurfaceKind::metal) throw Unavailable("windows of this kind cannot be read back");
}

}  // namespace

void check_pictures(Gpu& gpu, const Desktop& desktop, const Surface& surface, Obstacles& obstacles) {
    const auto is_due = [](const Mode& mode) { return std::ranges::any_of(mode.attempts, picture_is_pending); };
    if (std::ranges::none_of(surface.present_modes, is_due)) return;
    const Within within(gpu.journal, Phase::picture);
    try {
        require_readable(surface);
        SurfacePictures pictures(gpu, desktop, surface, obstacles);
        for (const Mode& mode : surface.present_modes) pictures.check(mode);
    } catch (const Unavailable& unavailable) {
        gpu.journal.send({.skip_rest = unavailable.what()});
    }
}

}  // namespace vksi

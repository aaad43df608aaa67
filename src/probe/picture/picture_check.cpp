#include "probe/picture/picture_check.hpp"

#include "probe/picture/mode_pictures.hpp"

namespace vksi {
namespace {

// Goes through the cells of a surface with one window, and deals with what keeps a picture from being checked.
class SurfacePictures {
  public:
    SurfacePictures(Gpu& gpu, const Desktop& desktop, const Surface& surface, KnownWindowProblems& known_problems)
        : gpu_(gpu), context_(gpu.context), desktop_(desktop), surface_(surface), known_problems_(known_problems) {}

    void check(Mode mode) {
        check_cells(mode, picture_is_pending);
        check_cells(mode, [&](const Attempt& cell) { return needs_closer_look(mode, cell); });
    }

  private:
    void check_cells(Mode& mode, const std::function<bool(const Attempt&)>& is_due) {
        const std::optional<uint32_t> device = context_.place().device;
        std::optional<ModePictures> pictures;
        Reason problem_of_mode;
        for (Attempt& cell : mode.attempts) {
            if (!is_due(cell)) continue;
            if (!window_) {
                pictures.reset();
                window_.emplace(gpu_, desktop_, host_of(surface_), known_problems_);
            }
            const ScopedPlace in_mode(context_, {device, {surface_.kind, mode.mode}, Phase::picture});
            if (!pictures && !problem_of_mode)
                problem_of_mode = try_in_sight([&] { pictures.emplace(*window_, surface_, mode); });

            const CaseId name = case_of(surface_, mode, cell);
            const ScopedPlace in_cell(context_, {device, name, Phase::picture});
            Reason problem = problem_of_mode;
            if (!problem)
                problem = try_in_sight([&] { cell.picture = pictures.value().check(cell.combination, title(name)); });
            if (problem) cell.picture = Picture{.reason = problem};
            context_.send({.attempt = cell});

            // Each further cell would cost seconds to learn the same.
            if (problem.code == ReasonCode::window_throttled) problem_of_mode = problem;
            context_.restart_if_lost(last_error_);
            // The next cell starts the mode anew, which costs the rest of it if the problem is still there.
            if (known_problems_.size) pictures.reset();
            // A failed call may have left an image acquired or a fence pending.
            if (last_error_) window_.reset();
            last_error_.reset();
        }
    }

    std::string title(const CaseId& name) const {
        std::string title = cat("GPU ", gpu_.description.index, " ", name);
        for (const Caption& caption : context_.job().captions) {
            if (!caption.only || contains(*caption.only, name)) return caption.text + title;
        }
        return title;
    }

    // Starts over whenever the window has been out of sight.
    void repeat_until_in_sight(const std::function<void()>& action) {
        constexpr int most_tries = 10;
        for (int tries = 0; tries < most_tries && window_.value().wait_until_shown(); ++tries) {
            try {
                action();
                return;
            } catch (const OutOfSight&) {
                continue;
            }
        }
        throw OutOfSight();
    }

    // Returns why the action did not complete, or no reason if it did.
    Reason try_in_sight(const std::function<void()>& action) {
        try {
            repeat_until_in_sight(action);
            return {};
        } catch (const Unavailable& unavailable) {
            return unavailable.reason;
        } catch (const CallFailed& failed) {
            if (failed.failure.outcome == FailureKind::failed) window_.value().target.check_display();
            context_.record(failed.failure);
            last_error_ = failed.failure.result;
            return {reason_for(failed.failure).code, cat(failed.failure, failed.detail)};
        }
    }

    Gpu& gpu_;
    ProbeContext& context_;
    const Desktop& desktop_;
    const Surface& surface_;
    KnownWindowProblems& known_problems_;
    std::optional<CaptureWindow> window_;
    std::optional<Result> last_error_;  // of the cell that is being checked
};

void require_readable(const Surface& surface) {
    const SurfaceKind host = host_of(surface);
    if (facts_of(surface.kind).takes_image_size) {
        throw Unavailable(ReasonCode::not_applicable,
                          cat("a ", surface.kind, " surface takes the image's size, so there is no scaling to see"));
    }
    if (surface.kind == SurfaceKind::display)
        throw Unavailable(ReasonCode::not_applicable, "a display surface has no window to read back");
    if (facts_of(host).takes_image_size) {
        throw Unavailable(ReasonCode::cannot_read_back,
                          cat("it runs on a ", host, " surface here, which cannot be read back"));
    }
    if (!facts_of(host).can_be_read_back)
        throw Unavailable(ReasonCode::cannot_read_back, "windows of this kind cannot be read back");
}

}  // namespace

void check_pictures(Gpu& gpu, const Desktop& desktop, const Surface& surface, KnownWindowProblems& known_problems) {
    const auto is_due = [](const Mode& mode) { return std::ranges::any_of(mode.attempts, picture_is_pending); };
    if (std::ranges::none_of(surface.present_modes, is_due)) return;
    const ScopedPlace in_check(gpu.context, Phase::picture);
    try {
        require_readable(surface);
        SurfacePictures pictures(gpu, desktop, surface, known_problems);
        for (const Mode& mode : surface.present_modes) pictures.check(mode);
    } catch (const Unavailable& unavailable) {
        gpu.context.send({.skip_rest = unavailable.reason});
    }
}

}  // namespace vksi

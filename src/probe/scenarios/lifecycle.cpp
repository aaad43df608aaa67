// Decides what a scenario's run means: whether the driver failed, or the desktop got in the way.

#include "probe/probe.hpp"

#include "probe/scenarios/scenario_context.hpp"
#include "probe/scenarios/visibility_watchdog.hpp"

namespace vksi {
namespace {

// Each costs a wait, and more would tell nothing new.
constexpr size_t most_stalls_per_scenario = 4;
constexpr std::ptrdiff_t most_throttled_per_mode = 2;

bool has_stalled(const Attempt& it) {
    using enum Symptom;
    return is_late(it.symptom) || contains(std::array{acquire_stalled, acquire_unsignalled, no_recovery,
                                                      fence_unsignalled, image_lost, spare_image_lost},
                                           it.symptom);
}

Attempt not_checked(Attempt attempt, const Reason& reason) {
    skip(attempt, reason);
    return attempt;
}

class ScenarioRun {
  public:
    ScenarioRun(ShownWindow& window, const Surface& surface, const Mode& mode, const Attempt& pending)
        : window_(window),
          context_(window.target.gpu.context),
          surface_(surface),
          mode_(mode),
          pending_(pending),
          attempt_(pending) {}

    // After anything but a pass, what was in use may still be, and cannot be destroyed. So a new worker takes over.
    void run() {
        try {
            if (play_to_a_verdict()) return context_.send({.attempt = attempt_});
            rule_out_the_desktop();
        } catch (const Unavailable& unavailable) {
            attempt_ = not_checked(pending_, unavailable.reason);
            if (!scenario_) return context_.send({.attempt = attempt_});
        }
        context_.restart_after(context_.place(), attempt_);
    }

  private:
    // Returns whether it passed.
    bool play_to_a_verdict() {
        try {
            const Place place = context_.place();
            watchdog_.emplace(window_, [this, place](const Reason& reason) {
                context_.restart_after(place, not_checked(pending_, reason));
            });
            if (!play_once(false)) {
                std::this_thread::sleep_for(window_.visibility_timeout() / 2);
                play_once(true);
                if (was_late_ && attempt_.note.empty())
                    attempt_.note = "an image or a fence came late at the first try, but not at the second";
            }
            const Samples microseconds = scenario_.value().microseconds;
            scenario_.reset();
            watchdog_.reset();
            attempt_ = {.combination = pending_.combination,
                        .variant = pending_.variant,
                        .mode_list = pending_.mode_list,
                        .outcome = Outcome::passed,
                        .note = attempt_.note,
                        .microseconds = context_.run().timings ? microseconds : Samples{}};
            return true;
        } catch (const ScenarioFailure& it) {
            fail(Outcome::failed, it.call, it.result);
            attempt_.symptom = it.symptom;
        } catch (const CallFailed& it) {
            const FailureKind kind = it.failure.outcome;
            if (it.failure.place != context_.place() || kind == FailureKind::display_lost) throw;
            fail(outcome_after(kind), it.failure.call, it.failure.result);
            attempt_.signal = it.failure.signal;
            if (kind == FailureKind::failed) attempt_.symptom = Symptom::call_failed;
        }
        return false;
    }

    // The desktop may put a surface out of date, and a busy machine may be late once, so these count only the second
    // time.
    bool play_once(bool is_last_try) {
        try {
            window_.resize(base_size);
            window_.target.window(Step::look_for_window).was_hidden();  // what came before does not matter
            attempt_ = pending_;
            scenario_.emplace(window_, surface_, mode_, attempt_, [this] {
                // In case we do not come back.
                context_.send({.attempt = attempt_});
                watchdog_.value().note_progress();
            });
            play(*scenario_);
            return true;
        } catch (const ScenarioFailure& it) {
            was_late_ = is_late(it.symptom);
            if (is_last_try || !(it.is_out_of_date() || it.symptom == Symptom::out_of_date || was_late_)) throw;
        } catch (const CallFailed& it) {
            if (is_last_try || it.failure.result != Result::out_of_date) throw;
        }
        if (!scenario_) return false;
        scenario_->minds_lateness = false;
        scenario_->finish();
        return false;
    }

    void fail(Outcome outcome, const CallId& call, std::optional<Result> result) {
        attempt_.outcome = outcome;
        attempt_.call = call;
        attempt_.result = result;
        attempt_.reason = {};
        attempt_.note.clear();
        if (scenario_ && context_.run().timings) attempt_.microseconds = scenario_->microseconds;
    }

    void rule_out_the_desktop() {
        if (window_.target.window_size().value_or(window_.size()) != window_.size())
            throw Unavailable(ReasonCode::window_changed, "something else resized the window");
        window_.throw_if_hidden();
        if (has_stalled(attempt_)) window_.throw_if_throttled();
    }

    ShownWindow& window_;
    ProbeContext& context_;
    const Surface& surface_;
    const Mode& mode_;
    const Attempt& pending_;
    bool was_late_ = false;
    Attempt attempt_;
    std::optional<ScenarioContext> scenario_;
    std::optional<VisibilityWatchdog> watchdog_;
};

// Empty if it is to be played.
Reason reason_not_to_play(const ProbeContext& context, const Surface& surface, const Mode& mode,
                          const Attempt& scenario) {
    const Attempt* const cell = cell_of(mode, scenario);
    if (cell && cell->outcome == Outcome::skipped) return cell->reason;
    if (!cell || cell->outcome != Outcome::created || lacks_images(*cell))
        return {ReasonCode::no_swapchain, "the swapchain cannot be created"};
    const auto was_throttled = [](const Attempt& it) { return it.reason.code == ReasonCode::window_throttled; };
    if (std::ranges::count_if(mode.lifecycle, was_throttled) >= most_throttled_per_mode) return throttled_reason;
    size_t stalls = 0;
    for (const Mode& other_mode : surface.present_modes) {
        for (const Attempt& other : other_mode.lifecycle) {
            if (other.variant != scenario.variant || !has_stalled(other)) continue;
            if (is_new_wait(context.job(), context.place().device, case_of(surface, other_mode, other))) ++stalls;
        }
    }
    if (stalls < most_stalls_per_scenario) return {};
    return {ReasonCode::too_many_timeouts,
            cat("the scenario has stalled or been late ", stalls, " times on this surface")};
}

}  // namespace

void check_lifecycle(Gpu& gpu, const Desktop& desktop, const Surface& surface, KnownWindowProblems& known_problems) {
    ProbeContext& context = gpu.context;
    const ScopedPlace within(context, Phase::lifecycle);
    std::optional<ShownWindow> window;
    for (const Mode& mode : surface.present_modes) {
        for (const Attempt& scenario : mode.lifecycle) {
            if (!is_pending(scenario)) continue;
            const Reason reason = reason_not_to_play(context, surface, mode, scenario);
            if (!reason && !window)
                window.emplace(gpu, desktop, host_of(surface), "vkscaleinfo lifecycle check", known_problems);
            const ScopedPlace cell(context,
                                   {context.place().device, case_of(surface, mode, scenario), Phase::lifecycle});
            if (!reason) {
                ScenarioRun(*window, surface, mode, scenario).run();
            } else {
                context.send({.attempt = not_checked(scenario, reason)});
            }
        }
    }
}

}  // namespace vksi

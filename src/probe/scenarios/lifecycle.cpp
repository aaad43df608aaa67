// Decides what a scenario's run means: whether the driver failed, or the desktop got in the way.

#include "probe/scenarios/lifecycle.hpp"

#include <thread>

#include "probe/scenarios/scenarios.hpp"

namespace vksi {
namespace {

// Each costs a wait, and more would tell nothing new.
constexpr size_t most_stalls_per_scenario = 4;
constexpr size_t most_obstructed_per_mode = 2;

bool has_stalled(const Attempt& scenario) {
    using enum Symptom;
    const auto stalls = {acquire_stalled,   acquire_unsignalled, no_recovery,
                         fence_unsignalled, image_lost,          spare_image_lost};
    return is_late(scenario.symptom) || contains(stalls, scenario.symptom);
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

    void run() {
        bool has_passed = false;
        try {
            has_passed = play_to_a_verdict();
            if (!has_passed) rule_out_the_desktop();
        } catch (const Unavailable& unavailable) {
            attempt_ = not_checked(pending_, unavailable.reason);
        }
        // After anything but a pass, what was in use may still be, and cannot be destroyed. So a new worker takes over.
        const bool may_go_on = has_passed || (!scenario_ && attempt_.outcome == Outcome::skipped);
        if (!may_go_on) context_.end_worker_with({.attempt = attempt_, .state = WorkerState::restart});
        context_.send({.attempt = attempt_});
    }

  private:
    // The desktop may put a surface out of date, and a busy machine may be late once. So a first try forgives these.
    enum class Try { first, last };

    // Returns whether it passed.
    bool play_to_a_verdict() {
        try {
            if (!play_once(Try::first)) {
                std::this_thread::sleep_for(window_.visibility_timeout() / 2);
                play_once(Try::last);
                if (was_late_ && attempt_.note.empty())
                    attempt_.note = "an image or a fence came late at the first try, but not at the second";
            }
            pass();
            return true;
        } catch (const ScenarioFailure& failure) {
            fail(Outcome::failed, failure.call, failure.result);
            attempt_.symptom = failure.symptom;
        } catch (const CallFailed& failed) {
            const Failure& failure = failed.failure;
            if (failure.place != context_.place() || failure.outcome == FailureKind::display_lost) throw;
            fail(outcome_after(failure.outcome), failure.call, failure.result);
            attempt_.signal = failure.signal;
            if (failure.outcome == FailureKind::failed) attempt_.symptom = Symptom::call_failed;
        }
        return false;
    }

    // Returns false if a failure was forgiven, and throws any other.
    bool play_once(Try which) {
        try {
            window_.resize(base_size);
            window_.forget_hiding();
            attempt_ = pending_;
            // The report needs to know how far it got even if a call never returns.
            scenario_.emplace(window_, surface_, mode_, attempt_, [this] { context_.send({.attempt = attempt_}); });
            play(*scenario_);
            return true;
        } catch (const ScenarioFailure& failure) {
            was_late_ = is_late(failure.symptom);
            const bool was_out_of_date = failure.is_out_of_date() || failure.symptom == Symptom::out_of_date;
            if (which == Try::last || !(was_out_of_date || was_late_)) throw;
        } catch (const CallFailed& failed) {
            if (which == Try::last || failed.failure.result != Result::out_of_date) throw;
        }
        if (scenario_) {
            scenario_->minds_lateness = false;
            scenario_->finish();
        }
        return false;
    }

    void pass() {
        const Samples microseconds = scenario_.value().microseconds;
        scenario_.reset();
        attempt_ = {.combination = pending_.combination,
                    .variant = pending_.variant,
                    .mode_list = pending_.mode_list,
                    .outcome = Outcome::passed,
                    .note = attempt_.note};
        if (context_.run().timings) attempt_.microseconds = microseconds;
    }

    void fail(Outcome outcome, const CallId& call, std::optional<Result> result) {
        attempt_.outcome = outcome;
        attempt_.call = call;
        attempt_.result = result;
        attempt_.reason = {};
        attempt_.note.clear();
        if (scenario_ && context_.run().timings) attempt_.microseconds = scenario_->microseconds;
    }

    // Throws Unavailable if the desktop may be behind the failure.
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
};

// Returns the obstacle that has already cost this mode's scenarios enough long waits, or no reason.
Reason lasting_obstacle(const Mode& mode) {
    for (const Reason& obstacle : {throttled_reason, unwatched_reason}) {
        const auto met_it = [&](const Attempt& scenario) { return scenario.reason.code == obstacle.code; };
        if (static_cast<size_t>(std::ranges::count_if(mode.lifecycle, met_it)) >= most_obstructed_per_mode)
            return obstacle;
    }
    return {};
}

// Returns no reason if the scenario is to be played.
Reason reason_not_to_play(const ProbeContext& context, const Surface& surface, const Mode& mode,
                          const Attempt& scenario) {
    const Attempt* const cell = cell_of(mode, scenario);
    if (cell && cell->outcome == Outcome::skipped) return cell->reason;
    if (!cell || cell->outcome != Outcome::created || lacks_images(*cell))
        return {ReasonCode::no_swapchain, "the swapchain cannot be created"};
    if (Reason obstacle = lasting_obstacle(mode)) return obstacle;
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
            if (!reason && !window) {
                // A scenario judges how long it waits, so it is worthless once its window has held it up.
                constexpr std::chrono::milliseconds no_patience{0};
                window.emplace(gpu, desktop, host_of(surface), "vkscaleinfo lifecycle check", known_problems,
                               no_patience);
            }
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

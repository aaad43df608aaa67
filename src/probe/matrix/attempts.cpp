#include "probe/matrix/attempts.hpp"

#include "probe/matrix/swapchain.hpp"
#include "probe/queries/querying.hpp"

namespace vksi {
namespace {

// Returns no reason if the listed values may be tried. Each crash or hang starts a new worker, so `mode` has them all.
Reason why_not_try_listed(const ProbeContext& context, const Surface& surface, const Mode& mode) {
    const Attempt* const plain = plain_attempt(mode);
    if (plain && (plain->outcome == Outcome::crashed || plain->outcome == Outcome::timed_out))
        return {ReasonCode::no_swapchain, "even a plain swapchain crashes or hangs"};
    // They are counted apart from the surface's other calls, so that they do not cost it the check of scaling.
    const auto is_new_timeout = [&](const Attempt& listed) {
        return listed.outcome == Outcome::timed_out &&
               is_new_wait(context.job(), context.place().device, case_of(surface, mode, listed));
    };
    if (static_cast<size_t>(std::ranges::count_if(mode.listed, is_new_timeout)) >= max_timeouts_per_surface)
        return {ReasonCode::too_many_timeouts, "three listed values on this surface timed out"};
    return {};
}

// Whether the error leaves the window unfit for another try.
bool spoils_window(VkResult result) {
    return result == VK_ERROR_SURFACE_LOST_KHR || result == VK_ERROR_NATIVE_WINDOW_IN_USE_KHR;
}

// Whether a sound driver may return the error once.
bool deserves_second_try(VkResult result) {
    return spoils_window(result) || result == VK_ERROR_OUT_OF_DATE_KHR || result == VK_ERROR_OUT_OF_HOST_MEMORY ||
           result == VK_ERROR_OUT_OF_DEVICE_MEMORY;
}

Attempt not_tried(Attempt attempt, const Reason& reason) {
    attempt.reason = reason;
    attempt.extent.reset();
    attempt.create_info.reset();
    return attempt;
}

// Creates the swapchains of one mode, or the one of a listed value.
class ModeAttempts {
  public:
    ModeAttempts(WindowSurface& target, const Surface& surface, const Mode& mode, const ListedValue& listed)
        : target_(target),
          context_(target.gpu.context),
          surface_(surface),
          mode_(mode),
          planner_(target, surface, mode, ImageUse::any, listed) {}

    // A failure counts only once the window, the surface and the parameters have been ruled out as its cause.
    Attempt run(const Attempt& pending) {
        constexpr int most_rounds = 4;
        bool had_second_try = false;
        for (int round = 0; round < most_rounds; ++round) {
            const Plan plan = planner_.plan(pending.combination, pending.variant);
            if (!plan.info) return not_tried(pending, plan.why_not);
            Attempt attempt = create(pending, *plan.info, plan.remark);
            if (attempt.outcome == Outcome::created || attempt.result == Result::device_lost) return attempt;

            target_.check_display();
            const auto error = static_cast<VkResult>(attempt.result.value_or(Result::success));
            if (spoils_window(error)) target_.replace();
            const Reason refresh_problem = try_query(target_, [&] { planner_.refresh(); });
            if (refresh_problem) return attempt;
            const bool window_has_changed = planner_.plan(pending.combination, pending.variant) != plan;
            if (window_has_changed) continue;
            if (deserves_second_try(error) && !had_second_try) {
                had_second_try = true;
                continue;
            }
            if (may_be_anothers_display(error)) {
                return not_tried(pending, {ReasonCode::no_display,
                                           "VK_ERROR_INITIALIZATION_FAILED: another program may own the display"});
            }
            return attempt;
        }
        return not_tried(pending, {ReasonCode::window_changed, "the window kept changing"});
    }

  private:
    bool may_be_anothers_display(VkResult error) const {
        return surface_.kind == SurfaceKind::display && error == VK_ERROR_INITIALIZATION_FAILED && !plain_worked_;
    }

    Attempt create(Attempt attempt, const CreateInfo& info, const std::string& note) {
        attempt.extent = info.extent;
        attempt.create_info = info;
        attempt.note = note;
        // The report needs the parameters even if the call never returns.
        context_.send({.attempt = attempt});
        attempt.reason = {};

        const bool is_unscaled = is_plain(mode_, attempt) || attempt.variant == CaseKind::listed;
        SwapchainRequest request{.info = info, .mode = mode_.mode, .mode_list = attempt.mode_list};
        if (!is_unscaled) request.scaling = attempt.combination;
        try {
            const Swapchain swapchain(target_.gpu.logical_device(target_.queue_family), target_.surface, request);
            attempt.outcome = Outcome::created;
            attempt.result = Result::success;
            attempt.requested_images = info.min_image_count;
            attempt.images = static_cast<uint32_t>(swapchain.images.size());
            attempt.create_info.reset();
            if (context_.run().timings && !is_thorough(attempt.variant))
                attempt.microseconds.create = {swapchain.creation_us};
            if (is_unscaled) plain_worked_ = true;
        } catch (const CallFailed& failed) {
            attempt.outcome = Outcome::rejected;
            attempt.call = failed.failure.call;
            attempt.result = failed.failure.result;
        }
        return attempt;
    }

    WindowSurface& target_;
    ProbeContext& context_;
    const Surface& surface_;
    const Mode& mode_;
    Planner planner_;
    bool plain_worked_ = plain_attempt(mode_) && plain_attempt(mode_)->outcome == Outcome::created;
};

// Either a way to run attempts, or the reason why there is none.
struct PreparedAttempts {
    PreparedAttempts(WindowSurface& target, const Surface& surface, const Mode& mode, const ListedValue& listed) {
        if (listed != ListedValue{}) problem = why_not_try_listed(target.gpu.context, surface, mode);
        if (problem) return;
        try {
            problem = try_query(target, [&] { attempts.emplace(target, surface, mode, listed); });
        } catch (const Unavailable& unavailable) {
            problem = unavailable.reason;
        }
    }

    Attempt run(Attempt pending) {
        if (attempts) return attempts->run(pending);
        pending.reason = problem;
        return pending;
    }

    std::optional<ModeAttempts> attempts;
    Reason problem;
};

void run_mode(WindowSurface& target, const Surface& surface, const Mode& mode) {
    ProbeContext& context = target.gpu.context;
    const std::optional<uint32_t> device = context.place().device;
    const auto is_due = [](const Attempt* attempt) { return is_pending(*attempt) && !is_scenario(attempt->variant); };
    const std::vector<const Attempt*> due = filtered(all_attempts(mode), is_due);
    if (due.empty()) return;
    // A failure to create the device is the whole surface's, and no cell's.
    target.gpu.logical_device(target.queue_family);

    const ScopedPlace in_mode(context, {device, {surface.kind, mode.mode}});
    PreparedAttempts of_mode(target, surface, mode, {});
    for (const Attempt* pending : due) {
        const ScopedPlace in_case(context, {device, case_of(surface, mode, *pending), Phase::create});
        target.handle_events();
        // Each listed value has parameters of its own.
        const bool is_listed = pending->variant == CaseKind::listed;
        const Attempt attempt =
            is_listed ? PreparedAttempts(target, surface, mode, pending->listed).run(*pending) : of_mode.run(*pending);
        context.send({.attempt = attempt});
        context.restart_if_lost(attempt.result);
    }
    // Some drivers go on creating swapchains after the display server has died.
    target.window_size();
}

}  // namespace

void run_attempts(WindowSurface& target, const Surface& surface) {
    for (const Mode& mode : surface.present_modes) run_mode(target, surface, mode);
}

}  // namespace vksi

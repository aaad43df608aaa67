#include "probe/probe.hpp"

#include <utility>

#include "probe/matrix/swapchain.hpp"
#include "probe/queries/queries.hpp"
#include "report/names/gpu_names.hpp"
#include "spec/selection.hpp"
#include "spec/swapchain_plan.hpp"

namespace vksi {
namespace {

// `pending_reason` if its swapchains are to be tried.
Reason first_reason(const Gpu& gpu, const Surface& surface, PresentMode mode) {
    if (gpu.context.run().query_only) return {ReasonCode::not_requested, "--query-only"};
    if (spares_screen(gpu.context.report(), surface.kind))
        return {ReasonCode::not_requested, "a swapchain could take over the screen; --surface display allows it"};
    const Reason reason = gpu.why_not_create(mode);
    return reason ? reason : pending_reason;
}

void plan_listed_cases(const Surface& surface, Mode& mode, Reason reason) {
    if (reason == pending_reason && surface.kind == SurfaceKind::display)
        reason = {
            ReasonCode::not_applicable,
            "the listed formats, composite alphas and transforms, since each could change a real screen's picture"};
    for (const ListedValue& value : listed_values(surface))
        mode.listed.push_back({.variant = CaseKind::listed, .listed = value, .reason = reason});
}

// Each crash or hang starts a new worker, so `mode` has them all.
Reason why_not_try_listed(const ProbeContext& context, const Surface& surface, const Mode& mode) {
    const Attempt* const plain = plain_attempt(mode);
    if (plain && (plain->outcome == Outcome::crashed || plain->outcome == Outcome::timed_out))
        return {ReasonCode::no_swapchain, "even a plain swapchain crashes or hangs"};
    // They are counted apart from the surface's other calls, so that they do not cost it the check of scaling.
    const auto is_new_timeout = [&](const Attempt& listed) {
        return listed.outcome == Outcome::timed_out &&
               is_new_wait(context.job(), context.place().device, case_of(surface, mode, listed));
    };
    if (std::ranges::count_if(mode.listed, is_new_timeout) >= 3)
        return {ReasonCode::too_many_timeouts, "three listed values on this surface timed out"};
    return {};
}

class ModeAttempts {
  public:
    ModeAttempts(WindowSurface& target, const Surface& surface, const Mode& mode, const ListedValue& listed)
        : target_(target),
          context_(target.gpu.context),
          surface_(surface),
          mode_(mode),
          planner_(target, surface, mode, false, listed) {}

    // A failure counts only once the window, the surface and the parameters have been ruled out as its cause.
    Attempt run(const Attempt& pending) {
        bool retried = false;
        for (int round = 0; round < 4; ++round) {
            const Plan plan = planner_.plan(pending.combination, pending.variant);
            if (!plan.info) return skipped(pending, plan.why_not);
            Attempt attempt = create(pending, *plan.info, plan.remark);
            if (attempt.outcome == Outcome::created || attempt.result == Result::device_lost) return attempt;
            target_.check_display();
            const auto result = static_cast<VkResult>(attempt.result.value_or(Result::success));
            const bool window_spoilt =
                result == VK_ERROR_SURFACE_LOST_KHR || result == VK_ERROR_NATIVE_WINDOW_IN_USE_KHR;
            if (window_spoilt) target_.replace();
            if (try_query(target_, [&] { planner_.refresh(); })) return attempt;
            if (planner_.plan(pending.combination, pending.variant) != plan) continue;
            const bool may_pass = result == VK_ERROR_OUT_OF_DATE_KHR || result == VK_ERROR_OUT_OF_HOST_MEMORY ||
                                  result == VK_ERROR_OUT_OF_DEVICE_MEMORY;
            if ((window_spoilt || may_pass) && !std::exchange(retried, true)) continue;
            if (surface_.kind == SurfaceKind::display && result == VK_ERROR_INITIALIZATION_FAILED && !plain_worked_) {
                return skipped(pending, {ReasonCode::no_display,
                                         "VK_ERROR_INITIALIZATION_FAILED: another program may own the display"});
            }
            return attempt;
        }
        return skipped(pending, {ReasonCode::window_changed, "the window kept changing"});
    }

  private:
    static Attempt skipped(Attempt attempt, const Reason& reason) {
        attempt.reason = reason;
        attempt.extent.reset();
        attempt.create_info.reset();
        return attempt;
    }

    Attempt create(Attempt attempt, const CreateInfo& info, const std::string& note) {
        attempt.extent = info.extent;
        attempt.create_info = info;
        attempt.note = note;
        // In case we do not come back.
        context_.send({.attempt = attempt});
        attempt.reason = {};
        const bool plain = is_plain(mode_, attempt) || attempt.variant == CaseKind::listed;
        try {
            const Swapchain swapchain(
                target_.gpu.logical_device(target_.queue_family), target_.surface,
                {info, mode_.mode, plain ? std::nullopt : std::optional(attempt.combination), attempt.mode_list});
            attempt.outcome = Outcome::created;
            attempt.result = Result::success;
            attempt.requested_images = info.min_image_count;
            attempt.images = static_cast<uint32_t>(swapchain.images.size());
            attempt.create_info.reset();
            if (context_.run().timings && !is_thorough(attempt.variant))
                attempt.microseconds.create = {swapchain.creation_us};
            plain_worked_ = plain_worked_ || plain;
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

void run_mode(WindowSurface& target, const Surface& surface, const Mode& mode) {
    ProbeContext& context = target.gpu.context;
    const std::optional<uint32_t> device = context.place().device;
    const auto pending =
        filtered(all_attempts(mode), [](const Attempt* it) { return is_pending(*it) && !is_scenario(it->variant); });
    if (pending.empty()) return;
    target.gpu.logical_device(target.queue_family);

    const ScopedPlace within(context, {device, {surface.kind, mode.mode}});
    std::optional<ModeAttempts> attempts;
    Reason problem;
    const auto prepare = [&](const ListedValue& listed) {
        attempts.reset();
        problem = listed == ListedValue{} ? Reason{} : why_not_try_listed(context, surface, mode);
        if (problem) return;
        try {
            problem = try_query(target, [&] { attempts.emplace(target, surface, mode, listed); });
        } catch (const Unavailable& unavailable) {
            problem = unavailable.reason;
        }
    };
    prepare({});
    for (const Attempt* planned : pending) {
        const ScopedPlace cell(context, {device, case_of(surface, mode, *planned), Phase::create});
        target.handle_events();
        // These come last, and each has parameters of its own.
        if (planned->variant == CaseKind::listed) prepare(planned->listed);
        Attempt attempt = attempts ? attempts->run(*planned) : *planned;
        if (problem) attempt.reason = problem;
        context.send({.attempt = attempt});
        context.restart_if_lost(attempt.result);
    }
    // Some drivers go on creating swapchains after the display server has died.
    target.window_size();
}

}  // namespace

void plan_surface(const Gpu& gpu, Surface& surface) {
    const RunSettings& run = gpu.context.run();
    const bool may_scale = gpu.maintenance1_to_enable() != nullptr;
    const auto usable = filtered(surface.present_modes, [&](const Mode& it) { return !gpu.why_not_create(it.mode); });
    for (Mode& mode : surface.present_modes) {
        const Reason reason = first_reason(gpu, surface, mode.mode);
        plan_attempts(mode, may_scale, reason);
        if (!may_scale) {
            // Advertised but out of reach: say so for each, rather than leave them out.
            for (const Combination& combination : legal_combinations(mode.scaling)) {
                if (combination == Combination{}) continue;
                mode.attempts.push_back(
                    {.combination = combination,
                     .reason = {ReasonCode::unsupported, "swapchain_maintenance1 cannot be enabled"}});
            }
        }
        if (run.thorough) plan_thorough_attempts(mode, usable, reason);
        if (run.thorough && mode.mode == listed_mode) plan_listed_cases(surface, mode, reason);
        if (run.lifecycle) plan_scenarios(mode, usable, reason);
        for (Attempt* attempt : all_attempts(mode)) {
            if (gpu.context.job().plan_only && is_pending(*attempt)) attempt->reason = {};
        }
        for (Attempt& attempt : mode.attempts) {
            if (run.picture) attempt.picture = Picture{.reason = attempt.reason};
        }
    }
    for (const Selection& selection : run.filters) drop_unselected(surface, selection);
    skip_by_name(surface, gpu_name(gpu.context.report(), gpu.description.index), run.skipped);
}

void run_attempts(WindowSurface& target, const Surface& surface) {
    for (const Mode& mode : surface.present_modes) run_mode(target, surface, mode);
}

}  // namespace vksi

#include "probe/core/job.hpp"

#include "report/names/gpu_names.hpp"
#include "spec/case_pattern.hpp"

namespace vksi {
namespace {

void skip_rest(Surface& surface, const Reason& reason, Phase phase) {
    if (is_pending(surface)) surface.reason = reason;
    for (Attempt* attempt : attempts_in(surface)) {
        if (is_pending(*attempt) && phase != Phase::picture) {
            attempt->reason = reason;
            attempt->progress.reset();
        }
        if (picture_is_pending(*attempt)) attempt->picture->reason = reason;
    }
}

void merge(System& system, const System& news) {
    system.loader_version = news.loader_version;
    for (const std::string& name : news.instance_extensions) add_once(system.instance_extensions, name);
    for (const std::string& name : news.layers) add_once(system.layers, name);
    for (const std::string& name : news.active_layers) add_once(system.active_layers, name);
}

void replace(Attempt& attempt, const Attempt& news) {
    attempt = news;
    if (picture_is_pending(attempt) && attempt.outcome != Outcome::created) {
        attempt.picture->reason = {ReasonCode::no_swapchain, "no swapchain was created"};
    }
}

}  // namespace

void apply(Report& report, const Event& event) {
    const EditableParts found = locate_to_edit(report, event.place.device, event.place.name);
    if (event.system) merge(report.system, *event.system);
    if (event.surface && found.surface) *found.surface = *event.surface;
    if (event.attempt && found.attempt) replace(*found.attempt, *event.attempt);
    if (event.failure) add_once(report.failures, *event.failure);
    if (event.validation && report.validation) add_once(*report.validation, *event.validation);
    if (!event.note.empty() && event.state != WorkerState::remark) add_once(report.notes, event.note);
    report.made_watched_call |= event.made_watched_call;
    if (event.skip_rest && found.device) {
        for (Surface& surface : found.device->surfaces) {
            if (!found.surface || found.surface == &surface) skip_rest(surface, event.skip_rest, event.place.phase);
        }
    }
    if (event.device && !found.device) report.devices.push_back(*event.device);
}

void apply_crash_or_hang(Report& report, const Failure& failure) {
    Attempt* const attempt = locate_to_edit(report, failure.place.device, failure.place.name).attempt;
    const bool its_own = attempt && failure.place.phase == phase_of(*attempt);
    if (its_own) {
        Attempt lost = *attempt;
        if (failure.outcome != FailureKind::display_lost) lost.outcome = outcome_after(failure.outcome);
        lost.call = failure.call;
        lost.signal = failure.signal;
        lost.reason = reason_for(failure);
        replace(*attempt, lost);
    } else if (attempt && picture_is_pending(*attempt)) {
        attempt->picture->reason = reason_for(failure);
    }
    if (!its_own || failure.outcome == FailureKind::display_lost) add_once(report.failures, failure);
}

bool has_pending_work(const Surface& surface) {
    return is_pending(surface) || std::ranges::any_of(attempts_in(surface), [](const Attempt* it) {
               return is_pending(*it) || picture_is_pending(*it);
           });
}

std::vector<Failure> lost_displays(const Report& report) {
    return filtered(report.failures,
                    [](const Failure& it) { return it.outcome == FailureKind::display_lost && !it.place.device; });
}

bool is_new_wait(const Job& job, std::optional<uint32_t> device, const CaseId& name) {
    if (job.slow_cases.empty()) return true;
    const std::string gpu = gpu_name(job.report, device);
    const std::string case_name = to_text(name);
    return std::ranges::none_of(job.slow_cases, [&](const CasePattern& slow) {
        return matches(slow.gpu, gpu) && matches(slow.cases, case_name);
    });
}

size_t count_timeouts(const Job& job, const Place& place) {
    const Surface* const surface = locate(job.report, place.device, place.name).surface;
    if (!surface) return 0;
    size_t count = 0;
    for (const Failure& failure : job.report.failures) {
        if (failure.place.device != place.device || failure.place.name.kind != surface->kind) continue;
        // A silent display server costs as much time as a silent driver.
        if (failure.outcome == FailureKind::display_lost) ++count;
        if (failure.outcome == FailureKind::timed_out && is_new_wait(job, place.device, case_at(failure.place)))
            ++count;
    }
    for (const Mode& mode : surface->present_modes) {
        const auto is_new_timeout = [&](const Attempt& attempt) {
            return attempt.outcome == Outcome::timed_out &&
                   is_new_wait(job, place.device, case_of(*surface, mode, attempt));
        };
        // This is asked before every clean-up, so it makes no list of all attempts.
        if (mode.control && is_new_timeout(*mode.control)) ++count;
        for (const std::vector<Attempt>* attempts : {&mode.attempts, &mode.thorough, &mode.lifecycle}) {
            count += static_cast<size_t>(std::ranges::count_if(*attempts, is_new_timeout));
        }
    }
    return count;
}

}  // namespace vksi

#include "probe/core/job.hpp"

#include "base/input_limits.hpp"
#include "phrases/early_end.hpp"
#include "report/names/gpu_names.hpp"
#include "spec/case_pattern.hpp"

namespace vksi {
namespace {

void skip_if_pending(Attempt& attempt, const Reason& reason, Phase phase) {
    if (is_pending(attempt) && phase != Phase::picture) {
        attempt.reason = reason;
        attempt.progress.reset();
    }
    if (picture_is_pending(attempt)) attempt.picture->reason = reason;
}

// The attempts that lie in the innermost of the parts.
std::vector<Attempt*> attempts_within(const EditableParts& parts) {
    if (parts.mode) return all_attempts(*parts.mode);
    if (parts.surface) return attempts_in(*parts.surface);
    std::vector<Attempt*> all;
    for (Surface& surface : parts.device->surfaces) append(all, attempts_in(surface));
    return all;
}

void skip_rest(const EditableParts& parts, const Reason& reason, Phase phase) {
    if (parts.attempt && phase != Phase::picture) {
        if (is_pending(*parts.attempt)) skip(*parts.attempt, reason);
        return;
    }
    if (parts.attempt) {
        // This may have been a closer look at a picture that had passed, which must not be repeated for ever.
        parts.attempt->picture = Picture{.reason = reason};
        // Each further cell of a throttled mode would cost seconds to learn the same.
        if (reason.code != ReasonCode::window_throttled) return;
    }
    for (Attempt* attempt : attempts_within(parts)) skip_if_pending(*attempt, reason, phase);
    for (Surface& surface : parts.device->surfaces) {
        const bool is_meant = !parts.surface || parts.surface == &surface;
        if (is_meant && is_pending(surface)) surface.reason = reason;
    }
}

void add_all_once(auto& items, const auto& more) {
    for (const auto& item : more) add_once(items, item);
}

void merge_servers(System& system, const System& news) {
    if (news.x_server) system.x_server = news.x_server;
    if (news.compositor) system.compositor = news.compositor;
}

void merge(System& system, const System& news) {
    if (!news.loader_version.empty()) system.loader_version = news.loader_version;
    if (!news.validation_layer_version.empty()) system.validation_layer_version = news.validation_layer_version;
    merge_servers(system, news);
    add_all_once(system.instance_extensions, news.instance_extensions);
    add_all_once(system.layers, news.layers);
    add_all_once(system.active_layers, news.active_layers);
    add_all_once(system.drivers_not_loaded, news.drivers_not_loaded);
}

// Past the limit, a case still keeps its first error, since that is what clears the driver of its faults.
void add_message(Report& report, const ValidationMessage& message) {
    std::vector<ValidationMessage>& messages = report.validation.value();
    if (messages.size() >= input_limits::validation_messages) {
        const auto is_error_of_its_case = [&](const ValidationMessage& earlier) {
            return earlier.place == message.place && earlier.severity == Severity::error;
        };
        if (message.severity != Severity::error || std::ranges::any_of(messages, is_error_of_its_case)) {
            add_once(report.notes, std::string("there were too many validation messages, so some are left out"));
            return;
        }
    }
    add_once(messages, message);
}

void replace(Attempt& attempt, const Attempt& news) {
    attempt = news;
    if (picture_is_pending(attempt) && attempt.outcome != Outcome::created) {
        attempt.picture->reason = {ReasonCode::no_swapchain, "no swapchain was created"};
    }
}

}  // namespace

Event event_for_early_end(const std::exception& error) {
    const RunEnded ended = explain_exception(error);
    return {.note = ended.what(), .early_end = ended.code};
}

void apply(Report& report, const Event& event) {
    const EditableParts found = locate_to_edit(report, event.place.device, event.place.name);
    if (event.system) merge(report.system, *event.system);
    if (event.surface && found.surface) *found.surface = *event.surface;
    if (event.attempt && found.attempt) replace(*found.attempt, *event.attempt);
    if (event.failure) add_once(report.failures, *event.failure);
    if (event.validation && report.validation) add_message(report, *event.validation);
    if (!event.note.empty() && event.state != WorkerState::remark) add_once(report.notes, event.note);
    if (event.made_watched_call) report.made_watched_call = true;
    if (event.skip_rest && found.device) skip_rest(found, event.skip_rest, event.place.phase);
    if (event.device && !found.device) report.devices.push_back(*event.device);
}

void apply_crash_or_hang(Report& report, const Failure& failure) {
    Attempt* const attempt = locate_to_edit(report, failure.place.device, failure.place.name).attempt;
    // A crash in a cell's picture leaves the cell itself as it was.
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
    const auto has_any = [](const Attempt* attempt) { return is_pending(*attempt) || picture_is_pending(*attempt); };
    return is_pending(surface) || std::ranges::any_of(attempts_in(surface), has_any);
}

void carry_displays(const Report& from, Report& to) {
    merge_servers(to.system, from.system);
    for (const Failure& failure : from.failures) {
        if (failure.outcome == FailureKind::display_lost && !failure.place.device) add_once(to.failures, failure);
    }
}

std::string driver_at(const Job& job, const Place& place) { return place == Place{} ? job.driver : ""; }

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

#include "assess/last_try.hpp"

#include "report/attempt.hpp"

namespace vksi {
namespace {

// Whether what has this reason was not due: it does not apply here, or the user left it out.
bool is_not_due(ReasonCode code) {
    using enum ReasonCode;
    switch (code) {
        case not_requested:
        case skipped_by_name:
        case other_system:
        case not_offered:
        case cannot_present:
        case unsupported:
        case not_applicable:
        case no_valid_swapchain:
        case not_recorded: return true;
        default: return false;
    }
}

CaseResult not_run(const Reason& reason) {
    return {.status = is_not_due(reason.code) ? CaseStatus::skip : CaseStatus::unchecked, .reason = reason};
}

CaseStatus status_of_try(Defect defect, bool is_simulated) {
    if (defect != Defect::none) return CaseStatus::fail;
    return is_simulated ? CaseStatus::simulated : CaseStatus::pass;
}

Defect defect_of_scenario(Symptom symptom) {
    if (is_late(symptom)) return Defect::late;
    if (symptom == Symptom::growth) return Defect::leaked;
    return Defect::failed_in_use;
}

Defect defect_of(const Attempt& attempt) {
    switch (attempt.outcome) {
        case Outcome::rejected: return Defect::rejected;
        case Outcome::crashed: return Defect::crashed;
        case Outcome::timed_out: return Defect::timed_out;
        case Outcome::failed: return defect_of_scenario(attempt.symptom.value_or(Symptom::call_failed));
        case Outcome::created: return lacks_images(attempt) ? Defect::too_few_images : Defect::none;
        case Outcome::passed:
        case Outcome::skipped: break;
    }
    return Defect::none;
}

Defect defect_of_picture(const Attempt& cell) {
    if (has_wrong_picture(cell)) return Defect::wrong_picture;
    if (out_of_date_despite_scaling(cell)) return Defect::out_of_date;
    return Defect::none;
}

// The call that ended the check of this cell's picture, if one did.
const Failure* failure_in_picture(const Report& report, const Located& cell) {
    if (cell.attempt->picture->reason.code != ReasonCode::call_failed) return nullptr;
    return find_by(report.failures, &Failure::place, Place{cell.device->index, case_of(cell), Phase::picture});
}

// Whether the surface's kind has no scaling to see, or no window of it can be read back on any machine.
bool has_no_picture_to_check(const Surface& surface) {
    const SurfaceKindFacts& facts = facts_of(surface.kind);
    // A replay can show another kind's picture in a window of this machine.
    return facts.takes_image_size || (!facts.can_be_read_back && !surface.host);
}

}  // namespace

CaseResult result_of_surface(const Report& report, const Surface& surface) {
    switch (surface.status) {
        case SurfaceStatus::probed: return {.status = CaseStatus::pass};
        case SurfaceStatus::skipped: return not_run(surface.reason);
        case SurfaceStatus::cannot_present: return not_run({ReasonCode::cannot_present, surface.reason.text});
        case SurfaceStatus::failed:
        case SurfaceStatus::crashed:
        case SurfaceStatus::timed_out: return not_run({ReasonCode::call_failed, surface.reason.text});
        case SurfaceStatus::unavailable: break;
    }
    Reason reason = surface.reason;
    const bool display_was_lost = find_by(report.failures, &Failure::outcome, FailureKind::display_lost) != nullptr;
    if (reason.code == ReasonCode::no_display && display_was_lost) reason.code = ReasonCode::display_lost;
    // A machine need not have every window system.
    const bool was_due = is_disturbance(reason) || reason.code == ReasonCode::replay_limit;
    return {.status = was_due ? CaseStatus::unchecked : CaseStatus::skip, .reason = reason};
}

CaseResult result_of_mode(const Mode& mode) {
    const Reason& reason = mode.scaling.reason;
    switch (mode.scaling.status) {
        case ScalingStatus::reported:
        case ScalingStatus::no_extension: return {.status = CaseStatus::pass};
        case ScalingStatus::not_written: return not_run({ReasonCode::no_answer, reason.text});
        case ScalingStatus::failed: return not_run(reason ? reason : Reason{ReasonCode::call_failed});
        case ScalingStatus::not_queried: break;
    }
    return not_run(reason ? reason : Reason{ReasonCode::not_recorded});
}

CaseResult result_of_attempt(const Attempt& attempt) {
    CaseResult result;
    if (attempt.outcome == Outcome::skipped) {
        result = not_run(attempt.reason);
    } else {
        result.defect = defect_of(attempt);
        result.status = status_of_try(result.defect, attempt.simulated);
    }
    result.ending = ending_of(attempt);
    if (result.defect != Defect::none) result.last_call = call_of(attempt);
    return result;
}

CaseResult result_of_picture(const Report& report, const Located& cell) {
    const Picture& picture = *cell.attempt->picture;
    const Defect defect = defect_of_picture(*cell.attempt);
    if (has_picture(*cell.attempt) || defect != Defect::none) {
        return {.status = status_of_try(defect, picture.simulated),
                .defect = defect,
                .picture = PictureSeen{picture.verdict, picture.seen, picture.after_resize, picture.simulated}};
    }

    CaseResult result = not_run(picture.reason);
    if (has_no_picture_to_check(*cell.surface) && result.status != CaseStatus::skip) {
        result = not_run({ReasonCode::not_applicable, picture.reason.text});
    }
    const Failure* const failure = failure_in_picture(report, cell);
    if (failure && failure->outcome != FailureKind::display_lost) {
        result.defect = Defect::failed_in_use;
        result.last_call = failure->call;
    }
    return result;
}

}  // namespace vksi

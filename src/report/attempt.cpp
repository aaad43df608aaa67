#include "report/attempt.hpp"

namespace vksi {

Outcome outcome_after(FailureKind kind) {
    switch (kind) {
        case FailureKind::failed: return Outcome::failed;
        case FailureKind::crashed: return Outcome::crashed;
        case FailureKind::timed_out: return Outcome::timed_out;
        case FailureKind::display_lost: break;
    }
    return Outcome::skipped;
}

SurfaceStatus status_after(FailureKind kind) {
    switch (kind) {
        case FailureKind::failed: return SurfaceStatus::failed;
        case FailureKind::crashed: return SurfaceStatus::crashed;
        case FailureKind::timed_out: return SurfaceStatus::timed_out;
        case FailureKind::display_lost: break;
    }
    return SurfaceStatus::unavailable;
}

Failure failure_in(const Attempt& attempt, const Place& place) {
    Failure failure{place, call_of(attempt), FailureKind::failed, attempt.result, attempt.signal};
    if (attempt.outcome == Outcome::crashed) failure.outcome = FailureKind::crashed;
    if (attempt.outcome == Outcome::timed_out) failure.outcome = FailureKind::timed_out;
    return failure;
}

Phase phase_of(const Attempt& attempt) { return is_scenario(attempt.variant) ? Phase::lifecycle : Phase::create; }

CallId call_of(const Attempt& attempt) {
    if (!attempt.call.empty()) return attempt.call;
    using enum Symptom;
    const auto in_acquire = {wrong_image, acquire_stalled,  acquire_unsignalled,  acquire_late, acquire_overran,
                             image_lost,  spare_image_lost, wrong_timeout_result, fence_touched};
    if (contains(in_acquire, attempt.symptom)) return VulkanCall::vkAcquireNextImageKHR;
    const bool in_create = !is_scenario(attempt.variant) || contains({too_few_images, growth}, attempt.symptom);
    return in_create ? VulkanCall::vkCreateSwapchainKHR : VulkanCall::vkQueuePresentKHR;
}

AttemptEnding ending_of(const Attempt& attempt) {
    AttemptEnding ending{attempt.outcome, attempt.symptom};
    if (lacks_images(attempt)) ending.symptom = Symptom::too_few_images;
    if (attempt.result != Result::success) ending.error = attempt.result;
    return ending;
}

bool has_picture(const Attempt& attempt) {
    return attempt.picture && attempt.picture->verdict != PictureVerdict::unavailable;
}

bool has_wrong_picture(const Attempt& attempt) {
    return attempt.picture && attempt.picture->verdict == PictureVerdict::mismatch;
}

bool lacks_images(const Attempt& attempt) {
    return attempt.images && *attempt.images < attempt.requested_images.value_or(1);
}

bool out_of_date_despite_scaling(const Attempt& attempt) {
    if (attempt.symptom == Symptom::out_of_date) return true;
    if (attempt.combination.scaling == Scaling::none || !attempt.picture) return false;
    return attempt.picture->after_resize == AfterResize::out_of_date;
}

bool went_wrong(const Attempt& attempt) {
    if (attempt.outcome == Outcome::skipped || attempt.outcome == Outcome::passed) return false;
    if (attempt.outcome != Outcome::created) return true;
    return lacks_images(attempt) || out_of_date_despite_scaling(attempt) || has_wrong_picture(attempt);
}

bool nothing_works(const Mode& mode) {
    const Attempt* const plain = plain_attempt(mode);
    const bool plain_fails = plain && plain->outcome != Outcome::created && went_wrong(*plain);
    return plain_fails && !find_by(mode.attempts, &Attempt::outcome, Outcome::created);
}

bool fails_by_its_value(const Mode& mode, const Attempt& listed) {
    if (!went_wrong(listed)) return false;
    const Attempt* const plain = plain_attempt(mode);
    if (plain && plain->outcome == Outcome::created) return true;
    return std::ranges::any_of(mode.listed, [&](const Attempt& other) {
        return other.listed.list() == listed.listed.list() && other.outcome == Outcome::created;
    });
}

void skip(Attempt& attempt, const Reason& reason) {
    Attempt skipped{.combination = attempt.combination,
                    .variant = attempt.variant,
                    .listed = attempt.listed,
                    .mode_list = attempt.mode_list,
                    .reason = reason};
    if (attempt.picture) skipped.picture = Picture{.reason = reason};
    attempt = std::move(skipped);
}

void note_unwritten_mode_list(Mode& mode, uint32_t count) {
    mode.compatible_modes.reset();
    mode.compatible_short_array.reset();
    mode.compatible_roomy_array = ArrayAnswer{.capacity = count, .count = count};
    mode.not_written.emplace_back(compatibility_struct);
}

}  // namespace vksi

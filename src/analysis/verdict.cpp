#include "analysis/verdict.hpp"

#include "analysis/rules.hpp"
#include "spec/swapchain_plan.hpp"

namespace vksi {
namespace {

bool is_answered(const Device& device, const Mode& mode) {
    const ScalingStatus status = scaling_status(device, mode);
    return status == ScalingStatus::reported || status == ScalingStatus::no_extension;
}

bool has_methods(const Mode& mode) {
    return mode.scaling.status == ScalingStatus::reported && mode.scaling.methods.bits != 0;
}

void add_surface(SurfaceGroup& group, const Device& device, const Surface& surface) {
    group.kinds.push_back(surface.kind);
    for (const Mode& mode : surface.present_modes) {
        if (is_answered(device, mode)) group.offer.status = scaling_status(device, mode);
        group.some_modes_lack_it |= !has_methods(mode);
        if (!has_methods(mode)) continue;
        group.offer.methods.bits |= mode.scaling.methods.bits;
        group.offer.gravity_x.bits |= mode.scaling.gravity_x.bits;
        group.offer.gravity_y.bits |= mode.scaling.gravity_y.bits;
        const Attempt* const plain = plain_attempt(mode);
        if (plain && plain->outcome != Outcome::created && went_wrong(*plain))
            add_once(group.plain_fails_in, mode.mode);
        if (nothing_works(mode)) continue;
        group.counted_modes.push_back(&mode);
        group.tally.add(mode);
    }
}

void group_surface(ScalingAnswer& answer, const Device& device, const Surface& surface) {
    if (lacks_answers(surface)) answer.unanswered.push_back({surface.kind});
    const bool some_answer =
        std::ranges::any_of(surface.present_modes, [&](const Mode& it) { return is_answered(device, it); });
    for (const Mode& mode : surface.present_modes) {
        if (is_answered(device, mode)) continue;
        add_once(answer.unanswered, CaseId{surface.kind, some_answer ? std::optional(mode.mode) : std::nullopt});
        answer.why_unanswered = &mode.scaling.reason;
    }
    if (!some_answer) return;
    SurfaceGroup alone;
    add_surface(alone, device, surface);
    const auto alike = std::ranges::find_if(answer.groups, [&](const SurfaceGroup& it) {
        return it.offer == alone.offer && it.is_faulty() == alone.is_faulty();
    });
    add_surface(alike != answer.groups.end() ? *alike : answer.groups.emplace_back(), device, surface);
}

ScalingVerdict decide(const ScalingAnswer& answer, const Report& report, const Device& device) {
    if (!answer.offers_a_method())
        return answer.groups.empty() && !answer.lacks_extension ? ScalingVerdict::unknown : ScalingVerdict::not_offered;
    bool faulty = std::ranges::any_of(answer.groups, &SurfaceGroup::is_faulty);
    for (const Finding* it : picture_failures(report, device, {}))
        faulty |= it->name.combination.value_or(Combination{}).scaling != Scaling::none;
    bool created = false, unchecked = !answer.unanswered.empty();
    for (const Located& here : attempts_in(device)) {
        const Attempt& it = *here.attempt;
        if (it.combination.scaling == Scaling::none) continue;
        // A late image says nothing against scaling, but leaves the rest of its scenario unchecked.
        (is_late(it.symptom) ? unchecked : faulty) |= went_wrong(it);
        created |= it.outcome == Outcome::created;
        unchecked |= it.variant == CaseKind::matrix && it.simulated;
        // A spared screen is left out on purpose, and a scenario or a thorough case need not apply.
        const bool was_due =
            it.variant == CaseKind::matrix ? it.reason.code != ReasonCode::not_requested : is_disturbance(it.reason);
        unchecked |= it.outcome == Outcome::skipped ? was_due : misses_picture(it);
    }
    return faulty ? ScalingVerdict::faulty : created && !unchecked ? ScalingVerdict::works : ScalingVerdict::untested;
}

}  // namespace

void Tally::add(const Mode& mode) {
    filtered = filtered || mode.attempts.size() < legal_combinations(mode.scaling).size();
    for (const Attempt& attempt : mode.attempts) {
        ++all;
        if (attempt.outcome == Outcome::rejected) ++rejected;
        if (attempt.outcome == Outcome::crashed || attempt.outcome == Outcome::timed_out) ++lost;
        if (attempt.outcome != Outcome::created) continue;
        ++created;
        simulated_cells += attempt.simulated;
        if (went_wrong(attempt)) ++(has_wrong_picture(attempt) && !lacks_images(attempt) ? misshown : misbehaving);
        pictures_asked = pictures_asked || attempt.picture;
        if (!attempt.picture || attempt.picture->not_applicable || attempt.combination.scaling == Scaling::none)
            continue;
        ++(attempt.picture->verdict == PictureVerdict::match ? matching : unjudged);
        if (attempt.picture->simulated) ++simulated;
    }
    thorough_wrong += static_cast<size_t>(std::ranges::count_if(mode.thorough, went_wrong));
}

bool ScalingAnswer::offers_a_method() const {
    return std::ranges::any_of(groups, [](const SurfaceGroup& it) { return it.offer.methods.bits != 0; });
}

bool ScalingAnswer::has_faults() const {
    return plain_failed + listed_failed > 0 || fails_in_use() || std::ranges::any_of(groups, &SurfaceGroup::is_faulty);
}

ScalingAnswer answer_for(const Report& report, const Device& device) {
    ScalingAnswer answer{.lacks_extension = device.swapchain_maintenance1 && !device.swapchain_maintenance1->extension,
                         .picture_failures = picture_failures(report, device, {}).size()};
    for (const Surface& surface : device.surfaces) group_surface(answer, device, surface);
    for (const Located& it : modes_in(device)) {
        for (const Attempt& scenario : it.mode->lifecycle) count_scenario(answer.scenarios, scenario);
        for (const Attempt& listed : it.mode->listed) answer.listed_failed += fails_by_its_value(*it.mode, listed);
        const Attempt* const plain = plain_attempt(*it.mode);
        if (has_methods(*it.mode) || !plain) continue;
        ++answer.plain_modes;
        answer.plain_failed += went_wrong(*plain);
        answer.plain_simulated += plain->simulated;
        answer.plain_created += plain->outcome == Outcome::created;
    }
    answer.verdict = decide(answer, report, device);
    return answer;
}

std::vector<const Finding*> picture_failures(const Report& report, const Device& device, const CaseId& scope) {
    std::vector<const Finding*> failures;
    for (const Finding& it : report.findings) {
        if (it.phase != Phase::picture || it.device != device.index || it.intermittent || has_trait(it, never_rerun))
            continue;
        if (scope.mode && (it.name.kind != scope.kind || it.name.mode != scope.mode)) continue;
        const Attempt* const cell = locate(&device, it.name).attempt;
        if (!cell || !went_wrong(*cell)) failures.push_back(&it);
    }
    return failures;
}

}  // namespace vksi

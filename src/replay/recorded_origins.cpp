#include "replay/recorded_origins.hpp"

#include "analysis/origin.hpp"
#include "analysis/rules.hpp"

namespace vksi {
namespace {

// Loosely, since a recording may give a status without a call, and one cell answers for its thorough variants.
const Finding* find_recorded(const Report& recorded, const Finding& finding) {
    const Finding* alike = nullptr;
    for (const Finding& it : recorded.findings) {
        if (it.rule != finding.rule || it.device != finding.device || it.name.kind != finding.name.kind ||
            it.name.mode != finding.name.mode || it.name.combination != finding.name.combination)
            continue;
        if ((is_scenario(it.name.variant) || is_scenario(finding.name.variant)) && it.name != finding.name) continue;
        if (same_cause(it, finding) && it.name == finding.name) return &it;
        if (it.call.empty() || it.call == finding.call) alike = &it;
    }
    return alike;
}

// Some faults give no finding in the recording: cells behind a plain swapchain that fails, and a bare status.
bool is_in_recorded_data(const Report& replay, const Report& recorded, const Finding& finding) {
    const Located now = locate(replay, finding.device, finding.name);
    CaseId cell = finding.name;
    if (is_thorough(cell.variant)) cell.variant = CaseKind::matrix;
    const Located then = locate(recorded, finding.device, cell);
    // A picture that went out of date is replayed to every swapchain of its kind, and so is a scenario that did.
    if (finding.rule == "out-of-date-with-scaling" && then.mode && now.attempt) {
        return std::ranges::any_of(all_attempts(*then.mode), [&](const Attempt* it) {
            return it->combination.scaling == now.attempt->combination.scaling && out_of_date_despite_scaling(*it);
        });
    }
    if (now.attempt)
        return then.attempt && now.attempt->outcome == Outcome::rejected && then.attempt->outcome == Outcome::rejected;
    return finding.rule == "call-failed" && ((then.surface && then.surface->status == SurfaceStatus::failed) ||
                                             (then.mode && then.mode->scaling.status == ScalingStatus::failed));
}

}  // namespace

void adopt_recorded_origins(Report& replay, const Report& recorded) {
    judge(replay);
    for (const Finding& finding : replay.findings) {
        if (recheck_of(finding) == Recheck::never || find_rerun(replay, finding)) continue;
        const Finding* const source = find_recorded(recorded, finding);
        if (!source && !is_in_recorded_data(replay, recorded, finding)) continue;
        const Rerun* const evidence = source ? find_rerun(recorded, *source) : nullptr;
        Rerun rerun = evidence ? *evidence : Rerun{.suspects = source ? source->layers : std::vector<std::string>{}};
        rerun.rule = finding.rule;
        rerun.place = {finding.device, finding.name, finding.phase};
        rerun.call = finding.call;
        rerun.topic = finding.topic;
        rerun.cases = {finding.name};
        rerun.variables = replay.run.variables;
        // Neighbours with the same evidence share one record.
        Rerun joined = rerun;
        if (!replay.reruns.empty() && replay.reruns.back().place.name.kind == finding.name.kind) {
            joined.place.name = replay.reruns.back().place.name;
            joined.cases = replay.reruns.back().cases;
        }
        if (!replay.reruns.empty() && joined == replay.reruns.back()) {
            replay.reruns.back().cases.push_back(finding.name);
        } else {
            replay.reruns.push_back(rerun);
        }
    }
}

void skip_what_the_machine_cannot_do(Report& replay) {
    for (const Finding& finding : replay.findings) {
        const Located here = locate(replay, finding.device, finding.name);
        if (!here.attempt || !went_wrong(*here.attempt) || finding.intermittent ||
            !attribute(replay, finding).of_replaying_machine)
            continue;
        const std::string reason = cat("the replaying machine cannot do it: ", without_doubt(finding));
        if (finding.phase == Phase::picture) {
            writable(here.attempt)->picture = Picture{.reason = reason};
            continue;
        }
        const bool whole_mode = nothing_works(*here.mode);
        for (Attempt* attempt : all_attempts(*writable(here.mode))) {
            if (attempt == here.attempt || (whole_mode && attempt->outcome == Outcome::rejected))
                skip(*attempt, reason);
        }
    }
}

}  // namespace vksi

#include "replay/replay.hpp"

#include "assess/origin.hpp"
#include "assess/rules/rules.hpp"
#include "report/attempt.hpp"

namespace vksi {
namespace {

// Loosely, since a recording may give a status without a call, and one cell answers for its thorough variants.
const Finding* find_recorded(const Assessment& recorded, const Finding& finding) {
    const Finding* alike = nullptr;
    for (const Finding& it : recorded.findings()) {
        if (it.rule != finding.rule || it.device != finding.device || it.name.kind != finding.name.kind ||
            it.name.mode != finding.name.mode || it.name.combination != finding.name.combination)
            continue;
        if (it.name.listed != finding.name.listed) continue;
        if ((is_scenario(it.name.variant) || is_scenario(finding.name.variant)) && it.name != finding.name) continue;
        if (static_cast<const Fault&>(it) == finding) return &it;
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
    if (then.mode && now.attempt && out_of_date_despite_scaling(*now.attempt)) {
        return std::ranges::any_of(all_attempts(*then.mode), [&](const Attempt* it) {
            return it->combination.scaling == now.attempt->combination.scaling && out_of_date_despite_scaling(*it);
        });
    }
    if (now.attempt)
        return then.attempt && now.attempt->outcome == Outcome::rejected && then.attempt->outcome == Outcome::rejected;
    const auto query_failed = [](const Located& it) {
        return (it.surface && it.surface->status == SurfaceStatus::failed) ||
               (it.mode && it.mode->scaling.status == ScalingStatus::failed);
    };
    return has_trait(finding, on_failure) && query_failed(then) && query_failed(now);
}

}  // namespace

void adopt_recorded_origins(Report& replay, const Assessment& recording) {
    const Report& recorded = recording.report();
    const Attributor in_recording(recorded);
    const Attributor in_replay(replay);
    const std::vector<Finding> without_rerun = filtered(find_faults(replay), [&](const Finding& finding) {
        return !has_trait(finding, never_rerun) && !in_replay.find_rerun(finding);
    });
    for (const Finding& finding : without_rerun) {
        const Finding* const source = find_recorded(recording, finding);
        if (!source && !is_in_recorded_data(replay, recorded, finding)) continue;
        const Rerun* const evidence = source ? in_recording.find_rerun(*source) : nullptr;
        Rerun rerun = evidence ? *evidence : Rerun{};
        if (source && !evidence) {
            rerun.suspects = source->layers;
            rerun.layers_unknown = in_recording.attribute(*source).layers_unknown;
        }
        static_cast<Fault&>(rerun) = finding;
        rerun.cases = {finding.name};
        rerun.variables = replay.run.variables;
        // Neighbours with the same evidence share one record.
        Rerun joined = rerun;
        if (!replay.reruns.empty() && replay.reruns.back().name.kind == finding.name.kind) {
            joined.name = replay.reruns.back().name;
            joined.cases = replay.reruns.back().cases;
        }
        if (!replay.reruns.empty() && joined == replay.reruns.back()) {
            replay.reruns.back().cases.push_back(finding.name);
        } else {
            replay.reruns.push_back(rerun);
        }
    }
}

void adopt_recorded_machine(Report& replay, const Report& recorded) {
    replay.system.x_server = recorded.system.x_server;
    replay.system.compositor = recorded.system.compositor;
    replay.system.low_limits = recorded.system.low_limits;
    replay.system.unusable_devices = recorded.system.unusable_devices;
}

void skip_what_the_machine_cannot_do(Report& replay) {
    const Attributor attributor(replay);
    for (const Finding& finding : find_faults(replay)) {
        const EditableParts here = locate_to_edit(replay, finding.device, finding.name);
        if (!here.attempt || !went_wrong(*here.attempt) || finding.intermittent ||
            !attributor.attribute(finding).of_replaying_machine)
            continue;
        const Reason reason{ReasonCode::replay_limit, "the replaying machine cannot do it: " + finding.statement};
        if (finding.phase == Phase::picture) {
            here.attempt->picture = Picture{.reason = reason};
            continue;
        }
        const bool whole_mode = nothing_works(*here.mode);
        for (Attempt* attempt : all_attempts(*here.mode)) {
            if (attempt == here.attempt || (whole_mode && attempt->outcome == Outcome::rejected))
                skip(*attempt, reason);
        }
    }
}

}  // namespace vksi

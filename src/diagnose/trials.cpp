#include "diagnose/trials.hpp"

#include "assess/origin.hpp"
#include "assess/reach.hpp"
#include "assess/rules/rules.hpp"
#include "compare/diff/pairing.hpp"
#include "report/names/gpu_names.hpp"
#include "spec/selection.hpp"

namespace vksi {
namespace {

// For a fault of a whole GPU or instance, a surface that leads through its calls.
const Surface* some_surface(const Report& report, const Finding& finding) {
    const Surface* fallback = nullptr;
    for (const Device& device : report.devices) {
        if (finding.device.value_or(device.index) != device.index) continue;
        for (const Surface& surface : device.surfaces) {
            if (finding.name.kind.value_or(surface.kind) != surface.kind) continue;
            if (surface.status == SurfaceStatus::probed) return &surface;
            if (!fallback && surface.status != SurfaceStatus::unavailable) fallback = &surface;
        }
    }
    return fallback;
}

// The least that gets as far as the fault.
CaseId case_to_run(const Report& report, const Finding& finding) {
    const Surface* const surface = some_surface(report, finding);
    if (finding.name.combination || !surface) return finding.name;
    // An answer may be wrong only beside another mode's.
    if (!has_trait(finding, always_rerun)) return {surface->kind};
    const PresentMode first = surface->present_modes.empty() ? PresentMode::fifo : surface->present_modes.front().mode;
    // The plain swapchain gets no picture.
    const CaseKind variant = finding.phase == Phase::picture     ? CaseKind::matrix
                             : finding.phase == Phase::lifecycle ? CaseKind::present
                                                                 : CaseKind::plain;
    return {surface->kind, finding.name.mode.value_or(first), Combination{}, variant};
}

RunSettings scope_of(const Report& report, const Finding& finding) {
    const CaseId name = case_to_run(report, finding);

    Selection selection;
    if (name.kind) selection.cases = {name};
    // By its ids, since without some layers the GPUs come in another order.
    const Device* const device = locate(report, finding.device, {}).device;
    if (device && device->vendor_id && device->device_id) selection.gpu = ids_of(*device);
    return {.filters = {selection},
            .skipped = report.run.skipped,
            .query_only = report.run.query_only || !name.combination || spares_screen(report, name.kind),
            .thorough = is_thorough(name.variant),
            .picture = report.run.picture && name.combination && name.variant == CaseKind::matrix,
            .lifecycle = is_scenario(name.variant),
            .timings = report.run.timings,
            .validate = report.run.validate};
}

const Device* same_gpu(const Report& report, const Report& trial, std::optional<uint32_t> index) {
    for (const GpuPair& pair : pair_gpus(report, trial)) {
        if (pair.before && pair.before->index == index && pair.after) return pair.after;
    }
    // The fault may have cost the GPU its name.
    const bool same_list = report.devices.size() == trial.devices.size() || report.source == Source::replay;
    return same_list ? locate(trial, index, {}).device : nullptr;
}

bool recurs(const Report& report, Finding finding, const Assessment& trial, const Device* device) {
    const Attempt* const first = locate(report, finding.device, finding.name).attempt;
    const Attempt* const second = locate(device, finding.name).attempt;
    // Its ending decides where its finding would not: a rejected cell has none beside a plain swapchain that fails too,
    // and a driver with a thread of its own may tell of one fault in whichever call of a scenario comes next.
    const bool by_ending =
        first && (first->outcome == Outcome::rejected || (is_scenario(first->variant) && went_wrong(*first)));
    if (by_ending && second && ending_of(*first) == ending_of(*second)) return true;
    if (finding.device) finding.device = device ? std::optional(device->index) : std::nullopt;
    return std::ranges::any_of(trial.findings(), [&](const Finding& it) {
        // The plain swapchain has another name where there is no extension.
        return on_its_surface(it) == on_its_surface(finding) &&
               (it.name == finding.name || (second && locate(device, it.name).attempt == second));
    });
}

bool is_not_offered(const Device* device, const CaseId& name) {
    const Located here = locate(device, name);
    if (!here.surface) return false;
    if (here.surface->status == SurfaceStatus::probed) {
        return (name.mode && !here.mode) ||
               (name.combination && !here.attempt && here.mode->scaling.status != ScalingStatus::failed);
    }
    return here.surface->status == SurfaceStatus::cannot_present ||
           here.surface->reason.code == ReasonCode::not_offered;
}

}  // namespace

const Assessment& Trials::outcome_of(const Finding& finding, const Trial& conditions, int round) {
    Run wanted{finding.device, finding.device ? "" : finding.topic, scope_of(report_, finding), setup_, round};
    wanted.setup.minimal_extensions = setup_.minimal_extensions || conditions.needed_extensions_only;
    for (const std::string& layer : conditions.without_layers) add_once(wanted.setup.without_layers, layer);
    for (const Run& run : runs_) {
        if (run.device == wanted.device && run.topic == wanted.topic && run.scope == wanted.scope &&
            run.setup == wanted.setup && run.round == round)
            return run.outcome.value();
    }
    wanted.outcome = assess(runner_.probe_part(wanted.scope, wanted.setup, report_, finding));
    return runs_.emplace_back(std::move(wanted)).outcome.value();
}

Trial Trials::run(const Finding& finding, Trial conditions, int round) {
    const Assessment& outcome = outcome_of(finding, conditions, round);
    const Report& trial = outcome.report();
    const Device* const device = same_gpu(report_, trial, finding.device);
    // The loader's settings can keep a layer in whatever the variables say. Without a GPU to ask, only its absence from
    // the installed ones shows that it is out.
    const std::vector<std::string>& loaded = trial.devices.empty() ? trial.system.layers : trial.system.active_layers;
    for (const std::string& layer : std::exchange(conditions.without_layers, {})) {
        (contains(loaded, layer) ? conditions.stuck_layers : conditions.without_layers).push_back(layer);
    }
    if (recurs(report_, finding, outcome, device)) {
        conditions.result = Recurrence::again;
    } else if (reached(outcome, device, finding)) {
        conditions.result = Recurrence::gone;
    } else if (is_not_offered(device, case_to_run(report_, finding))) {
        conditions.result = Recurrence::not_offered;
    } else {
        conditions.result = Recurrence::unchecked;
    }
    return conditions;
}

const Attempt* Trials::try_in_round(const Finding& finding, int round) {
    const Report& trial = outcome_of(finding, {}, round).report();
    return locate(same_gpu(report_, trial, finding.device), finding.name).attempt;
}

}  // namespace vksi

#include "diagnose/trials.hpp"

#include "assess/origin.hpp"
#include "assess/reach.hpp"
#include "assess/rules/rules.hpp"
#include "compare/diff/pairing.hpp"
#include "report/names/gpu_names.hpp"
#include "spec/selection.hpp"

namespace vksi {
namespace {

// Returns a surface on whose way lie the calls of a fault that is of a whole GPU or instance, or null.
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

// Returns the smallest part of a run that gets as far as the fault.
CaseId case_to_run(const Report& report, const Finding& finding) {
    const Surface* const surface = some_surface(report, finding);
    if (finding.name.combination || !surface) return finding.name;
    // An answer may be wrong only beside another mode's.
    if (!has_trait(finding, always_rerun)) return {surface->kind};
    PresentMode mode = PresentMode::fifo;
    if (!surface->present_modes.empty()) mode = surface->present_modes.front().mode;
    CaseKind variant = CaseKind::plain;
    if (finding.phase == Phase::picture) variant = CaseKind::matrix;  // the plain swapchain gets no picture
    if (finding.phase == Phase::lifecycle) variant = CaseKind::present;
    return {surface->kind, finding.name.mode.value_or(mode), Combination{}, variant};
}

RunSettings scope_of(const Report& report, const Finding& finding) {
    const CaseId name = case_to_run(report, finding);

    Selection selection;
    if (name.kind) selection.cases = {name};
    // The GPU goes by its ids, since without some layers the GPUs come in another order.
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
    // Its ending decides where its finding would not. A rejected cell has no finding beside a plain swapchain that
    // fails too. A driver with a thread of its own may tell of one fault in whichever call of a scenario comes next.
    if (first && second) {
        const bool goes_by_ending =
            first->outcome == Outcome::rejected || (is_scenario(first->variant) && went_wrong(*first));
        if (goes_by_ending && ending_of(*first) == ending_of(*second)) return true;
    }
    if (finding.device && !device) return false;
    if (finding.device) finding.device = device->index;
    return std::ranges::any_of(trial.findings(), [&](const Finding& again) {
        if (on_its_surface(again) != on_its_surface(finding)) return false;
        // The plain swapchain has another name where there is no extension.
        return again.name == finding.name || (second && locate(device, again.name).attempt == second);
    });
}

bool is_not_offered(const Device* device, const CaseId& name) {
    const Located here = locate(device, name);
    if (!here.surface) return false;
    if (here.surface->status != SurfaceStatus::probed) {
        return here.surface->status == SurfaceStatus::cannot_present ||
               here.surface->reason.code == ReasonCode::not_offered;
    }
    if (name.mode && !here.mode) return true;
    return name.combination && !here.attempt && here.mode->scaling.status != ScalingStatus::failed;
}

}  // namespace

const Assessment& Trials::outcome_of(const Finding& finding, const Trial& trial, int round) {
    Run wanted{finding.device, finding.device ? "" : finding.topic, scope_of(report_, finding), conditions_, round};
    if (trial.needed_extensions_only) wanted.conditions.minimal_extensions = true;
    for (const std::string& layer : trial.without_layers) add_once(wanted.conditions.without_layers, layer);

    const auto key_of = [](const Run& run) {
        return std::tie(run.device, run.topic, run.scope, run.conditions, run.round);
    };
    for (const Run& run : runs_) {
        if (key_of(run) == key_of(wanted)) return run.outcome.value();
    }
    wanted.outcome = assess(runner_.probe_part(wanted.scope, wanted.conditions, report_, finding));
    return runs_.emplace_back(std::move(wanted)).outcome.value();
}

Trial Trials::run(const Finding& finding, Trial trial, int round) {
    const Assessment& outcome = outcome_of(finding, trial, round);
    const Report& rerun = outcome.report();
    const Device* const device = same_gpu(report_, rerun, finding.device);

    // The loader's settings can keep a layer in whatever the variables say. Without a GPU to ask, only its absence from
    // the installed ones shows that it is out.
    const std::vector<std::string>& loaded = rerun.devices.empty() ? rerun.system.layers : rerun.system.active_layers;
    const auto is_loaded = [&](const std::string& layer) { return contains(loaded, layer); };
    trial.stuck_layers = filtered(trial.without_layers, is_loaded);
    std::erase_if(trial.without_layers, is_loaded);

    if (recurs(report_, finding, outcome, device)) {
        trial.result = Recurrence::again;
    } else if (reached(outcome, device, finding)) {
        trial.result = Recurrence::gone;
    } else if (is_not_offered(device, case_to_run(report_, finding))) {
        trial.result = Recurrence::not_offered;
    } else {
        trial.result = Recurrence::unchecked;
    }
    return trial;
}

const Attempt* Trials::try_in_round(const Finding& finding, int round) {
    const Report& rerun = outcome_of(finding, {}, round).report();
    return locate(same_gpu(report_, rerun, finding.device), finding.name).attempt;
}

std::vector<Failure> Trials::lost_displays() const {
    Report gathered;
    for (const Run& run : runs_) carry_displays(run.outcome.value().report(), gathered);
    return gathered.failures;
}

}  // namespace vksi

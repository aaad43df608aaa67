#include "probe/matrix/surface_plan.hpp"

#include "report/names/gpu_names.hpp"
#include "spec/selection.hpp"
#include "spec/swapchain_plan.hpp"

namespace vksi {
namespace {

// Returns `pending_reason` if the mode's swapchains are to be tried, and otherwise why not.
Reason first_reason(const Gpu& gpu, const Surface& surface, PresentMode mode) {
    if (gpu.context.run().query_only) return {ReasonCode::not_requested, "--query-only"};
    if (spares_screen(gpu.context.report(), surface.kind))
        return {ReasonCode::not_requested, "a swapchain could take over the screen; --surface display allows it"};
    if (Reason why_not = gpu.why_not_create(mode)) return why_not;
    return pending_reason;
}

// They are advertised but out of reach, which is said of each, so that none is left out in silence.
void add_cells_out_of_reach(Mode& mode) {
    const Reason reason{ReasonCode::unsupported, "swapchain_maintenance1 cannot be enabled"};
    for (const Combination& combination : legal_combinations(mode.scaling)) {
        if (combination != Combination{}) mode.attempts.push_back({.combination = combination, .reason = reason});
    }
}

void plan_listed_cases(const Surface& surface, Mode& mode, Reason reason) {
    if (reason == pending_reason && surface.kind == SurfaceKind::display) {
        reason = {
            ReasonCode::not_applicable,
            "the listed formats, composite alphas and transforms, since each could change a real screen's picture"};
    }
    for (const ListedValue& value : listed_values(surface))
        mode.listed.push_back({.variant = CaseKind::listed, .listed = value, .reason = reason});
}

// `usable` has the modes in which a swapchain may be created.
void plan_mode(const Gpu& gpu, const Surface& surface, const std::vector<Mode>& usable, Mode& mode) {
    const RunSettings& run = gpu.context.run();
    const Reason reason = first_reason(gpu, surface, mode.mode);
    const bool may_scale = gpu.maintenance1_to_enable() != nullptr;
    plan_attempts(mode, may_scale, reason);
    if (!may_scale) add_cells_out_of_reach(mode);
    if (run.thorough) plan_thorough_attempts(mode, usable, reason);
    if (run.thorough && mode.mode == listed_mode) plan_listed_cases(surface, mode, reason);
    if (run.lifecycle) plan_scenarios(mode, usable, reason);
    if (gpu.context.job().plan_only) {
        for (Attempt* attempt : all_attempts(mode)) {
            if (is_pending(*attempt)) attempt->reason = {};
        }
    }
    if (run.picture) {
        for (Attempt& cell : mode.attempts) cell.picture = Picture{.reason = cell.reason};
    }
}

}  // namespace

void plan_surface(const Gpu& gpu, Surface& surface) {
    const RunSettings& run = gpu.context.run();
    const auto usable =
        filtered(surface.present_modes, [&](const Mode& mode) { return !gpu.why_not_create(mode.mode); });
    for (Mode& mode : surface.present_modes) plan_mode(gpu, surface, usable, mode);
    for (const Selection& selection : run.filters) drop_unselected(surface, selection);
    skip_by_name(surface, gpu_name(gpu.context.report(), gpu.description.index), run.skipped);
}

}  // namespace vksi

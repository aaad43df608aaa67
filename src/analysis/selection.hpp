#pragma once

// What a run set out to check, and what it did check, as opposed to what it found.

#include "report/lookup.hpp"

namespace vksi {

// The index that --gpu gives, if it gives one.
std::optional<int64_t> gpu_index(const Selection& selection);
// "10de:2684", as --gpu takes it.
std::string ids_of(const Device& device);
// Whether it names cases, and no whole surface or mode among them.
bool names_single_cases(const Selection& selection);
// By index, by vendor:device in hex, or by part of the name.
bool selects(const Selection& selection, const Device& device);
// Whether a surface, mode or attempt is selected or holds something that is. A mode's plain swapchain always goes
// with it, since no other attempt can be judged without it. A replayed surface also answers to the kind it ran on.
bool selects(const Selection& selection, const CaseId& name, std::optional<SurfaceKind> host = {});
bool selects(const RunSettings& run, const CaseId& name, std::optional<SurfaceKind> host = {});
// Whether it is the plain swapchain, or a scenario's cell, that --case brought along without naming it.
bool runs_only_beside_a_named_case(const RunSettings& run, const Located& here);
// Whether the run makes lists of compatible modes, which hold some that are not selected.
inline bool lists_modes(const RunSettings& run) { return run.thorough || run.lifecycle; }
// Whether a swapchain of the run can name this mode, on any surface.
bool may_use(const RunSettings& run, PresentMode mode);
// Whether the user asked for this kind by name.
bool names_surface(const RunSettings& run, SurfaceKind kind);
// A swapchain on a real display takes over the screen, so none is made unless the run names that surface.
inline bool spares_screen(const Report& report, std::optional<SurfaceKind> kind) {
    return kind == SurfaceKind::display && report.source == Source::probe &&
           !names_surface(report.run, SurfaceKind::display);
}

void drop_unselected(Surface& surface, const Selection& selection);
// Throws a UserError that lists the GPUs if the selection matches none of them.
void drop_unselected(Report& report, const Selection& selection);
// Why a selection of surfaces, modes or cases left nothing to report on; empty if it left something.
std::string explain_empty_selection(const Report& report);

// Whether a run set out to try this. What it left out on purpose is not gone.
bool covers(const Report& report, const CaseId& name);
bool covers(const Report& report, const Device& device);
bool creates_swapchains(const Report& report, const CaseId& name);
// Whether the run behind `report` got far enough to have made this finding of another run. `device` is its GPU here.
bool examined(const Report& report, const Device* device, const Finding& finding);

// A call that only a run which creates swapchains makes, though in no case of its own.
bool is_on_the_way_to_a_swapchain(const CallId& call);

// The surfaces, modes and cases that the run's filters name, and that were checked on no GPU.
std::vector<CaseId> unchecked_parts(const Report& report, bool needs_swapchains = true);
// "xcb/fifo", or "fifo" for a mode on any surface.
inline std::string name_part(const CaseId& part) { return part.kind ? to_text(part) : to_text(part.mode.value()); }
// Those in words, and each option of the run that checked nothing.
std::vector<std::string> unchecked_requests(const Report& report, bool needs_swapchains = true);
bool tried_any_swapchain(const Report& report);

}  // namespace vksi

#pragma once

// Which GPUs and cases the filters of a run select, and cutting a report down to them.

#include "report/lookup.hpp"

namespace vksi {

// The index that --gpu gives, if it gives one.
std::optional<int64_t> gpu_index(const Selection& selection);
// The ids that --gpu gives, as ids_of() spells them, if it gives ids.
std::optional<std::string> gpu_ids(const Selection& selection);
// Whether it names cases, and no whole surface or mode among them.
bool names_single_cases(const Selection& selection);
// The checks that make the cases which --case names.
std::vector<Check> checks_named_by(const Selection& selection);

// Goes by the index, by vendor:device in hex, or by a part of the name.
bool selects(const Selection& selection, const Device& device);
// Whether a surface, mode or case is selected or holds something that is. A mode's plain swapchain always goes with it,
// since no other case can be judged without it. A replayed surface also answers to the kind that it ran on, its `host`.
bool selects(const Selection& selection, const CaseId& name, std::optional<SurfaceKind> host = {});
bool selects(const RunSettings& run, const CaseId& name, std::optional<SurfaceKind> host = {});
// Whether --case brought this case along without naming it: the plain swapchain, or the cell that a scenario or a
// picture needs.
bool runs_only_beside_a_named_case(const RunSettings& run, const Located& here, const CaseId& name);

// Whether the run makes lists of compatible modes, which hold some that are not selected.
inline bool lists_modes(const RunSettings& run) { return run.thorough || run.lifecycle; }
// Whether a swapchain of the run can name this mode, on any surface.
bool may_use(const RunSettings& run, PresentMode mode);
// Whether the user asked for this kind by name.
bool names_surface(const RunSettings& run, SurfaceKind kind);
// A swapchain on a real display takes over the screen, so none is made unless the run names that surface.
bool spares_screen(const Report& report, std::optional<SurfaceKind> kind);

void drop_unselected(Surface& surface, const Selection& selection);
// Throws a UserError that lists the GPUs if the selection matches none of them, and leaves the report without any.
void drop_unselected(Report& report, const Selection& selection);
// Whether a report that has been cut down by this selection keeps what was found at this place.
bool keeps(const Report& report, const Selection& selection, std::optional<uint32_t> device, const CaseId& name);

// Marks the cases of one surface that the patterns cover as skipped. `gpu` is the name of its GPU.
void skip_by_name(Surface& surface, std::string_view gpu, const std::vector<CasePattern>& patterns);
// Does that for every surface, and forgets the failures of those cases.
void skip_by_name(Report& report, const std::vector<CasePattern>& patterns);

}  // namespace vksi

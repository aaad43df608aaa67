#pragma once

// Finding the parts of a report by name. Each function that takes a report which is not const gives parts to write to.

#include "report/members.hpp"

namespace vksi {

// This release.
Tool this_tool();

// The control, the matrix, the thorough attempts and the scenarios, in the order in which they run.
std::vector<const Attempt*> all_attempts(const Mode& mode);
std::vector<Attempt*> all_attempts(Mode& mode);
std::vector<const Attempt*> attempts_in(const Surface& surface);
std::vector<Attempt*> attempts_in(Surface& surface);

// Returns null if the mode has no such case. CaseKind::plain finds the plain swapchain wherever the mode keeps it, and
// CaseKind::picture finds the picture's cell.
const Attempt* find_attempt(const Mode& mode, const Combination& combination, CaseKind variant,
                            const ListedValue& listed = {});
// Finds the attempt of the same case as `like`.
const Attempt* find_attempt(const Mode& mode, const Attempt& like);
const Attempt* plain_attempt(const Mode& mode);
// Finds the attempt that first created a scenario's kind of swapchain.
const Attempt* cell_of(const Mode& mode, const Attempt& scenario);
bool is_plain(const Mode& mode, const Attempt& attempt);
CaseId case_of(const Surface& surface, const Mode& mode, const Attempt& attempt);

// The parts that a name leads through, as far as the report has them; the rest are null.
struct Located {
    const Device* device = nullptr;
    const Surface* surface = nullptr;
    const Mode* mode = nullptr;
    const Attempt* attempt = nullptr;
};
Located locate(const Device* device, const CaseId& name);
Located locate(const Report& report, std::optional<uint32_t> device, const CaseId& name);
inline CaseId case_of(const Located& here) { return case_of(*here.surface, *here.mode, *here.attempt); }

// The same parts as in Located, for the code that writes measurements.
struct EditableParts {
    Device* device = nullptr;
    Surface* surface = nullptr;
    Mode* mode = nullptr;
    Attempt* attempt = nullptr;
};
EditableParts locate_to_edit(Report& report, std::optional<uint32_t> device, const CaseId& name);

// Each lists its parts in the order of the report.
std::vector<Located> modes_in(const Device& device);
std::vector<Located> attempts_in(const Device& device);
std::vector<Located> attempts_in(const Report& report);

// A list of a dump that was not read whole must never be judged to lack something.
inline bool was_read_whole(const Surface& surface, std::string_view member) {
    return !contains(surface.partly_read, member);
}

// The kind of surface that it really ran on, which in a replay may be another.
inline SurfaceKind host_of(const Surface& surface) { return surface.host.value_or(surface.kind); }

}  // namespace vksi

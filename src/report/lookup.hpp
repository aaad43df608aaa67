#pragma once

// Finding things in a report, and the facts and phrases that follow directly from its data.

#include "report/members.hpp"

namespace vksi {

Tool this_tool();

// The control, the matrix, the thorough attempts and the scenarios, in the order in which they run.
std::vector<const Attempt*> all_attempts(const Mode& mode);
std::vector<Attempt*> all_attempts(Mode& mode);
// CaseKind::plain finds the plain swapchain wherever the mode keeps it.
const Attempt* find_attempt(const Mode& mode, const Combination& combination, CaseKind variant,
                            const ListedValue& listed = {});
// The one of the same case.
const Attempt* find_attempt(const Mode& mode, const Attempt& like);
const Attempt* plain_attempt(const Mode& mode);
bool is_plain(const Mode& mode, const Attempt& attempt);
CaseId case_of(const Surface& surface, const Mode& mode, const Attempt& attempt);

// As far as a case leads into a report; the rest is null.
struct Located {
    const Device* device = nullptr;
    const Surface* surface = nullptr;
    const Mode* mode = nullptr;
    const Attempt* attempt = nullptr;
};
Located locate(const Device* device, const CaseId& name);
Located locate(const Report& report, std::optional<uint32_t> device, const CaseId& name);
inline CaseId case_of(const Located& it) { return case_of(*it.surface, *it.mode, *it.attempt); }

// In the order of the report.
std::vector<Located> modes_in(const Device& device);
std::vector<Located> attempts_in(const Device& device);
std::vector<Located> attempts_in(const Report& report);
std::vector<const Attempt*> attempts_in(const Surface& surface);

// For a part that was located in a report which is not const.
template <class Part>
Part* writable(const Part* part) {
    return const_cast<Part*>(part);
}

// What is not read whole must never be judged to lack something.
inline bool was_read_whole(const Surface& surface, std::string_view member) {
    return !contains(surface.partly_read, member);
}

inline constexpr std::string_view foreign_surface_hint =
    "this GPU's driver lacks the surface kind, and loaders before 1.4.314 pass it on regardless";
inline constexpr std::string_view compatibility_struct = "VkSurfacePresentModeCompatibilityKHR";
inline const Reason other_system_reason{ReasonCode::other_system, "not on this operating system"};
inline const Reason no_extension_reason{ReasonCode::unsupported, "the driver lacks swapchain_maintenance1"};
// It was to be queried, and that failed or never happened.
inline bool lacks_answers(const Surface& surface) {
    using enum SurfaceStatus;
    return contains({failed, crashed, timed_out, skipped}, surface.status);
}
inline SurfaceKind host_of(const Surface& surface) { return surface.host.value_or(surface.kind); }

// What became of a call is written in a Failure, in its Attempt, or in the status of its Surface.
Outcome outcome_after(FailureKind kind);
SurfaceStatus status_after(FailureKind kind);
Failure failure_in(const Attempt& attempt, const Place& place = {});
Reason reason_for(const Failure& failure);

// Release 1.0.0 saved a dump's GPU without the extension as not_queried.
ScalingStatus scaling_status(const Device& device, const Mode& mode);
// Whether the plain swapchain failed and nothing else was created, so that scaling cannot be the cause.
bool nothing_works(const Mode& mode);
// Whether a listed case went wrong although a swapchain with another value is created.
bool fails_by_its_value(const Mode& mode, const Attempt& listed);
inline bool has_picture(const Attempt& attempt) {
    return attempt.picture && attempt.picture->verdict != PictureVerdict::unavailable;
}
// It was asked for and applies, but could not be checked.
inline bool misses_picture(const Attempt& attempt) {
    return attempt.picture && !has_picture(attempt) && !attempt.picture->not_applicable;
}
inline Phase phase_of(const Attempt& attempt) {
    return is_scenario(attempt.variant) ? Phase::lifecycle : Phase::create;
}
// The attempt that first created a scenario's kind of swapchain.
const Attempt* cell_of(const Mode& mode, const Attempt& scenario);
// The call that went wrong. A report that was written by hand need not name the usual one.
CallId call_of(const Attempt& attempt);
bool lacks_images(const Attempt& attempt);
bool out_of_date_despite_scaling(const Attempt& attempt);
inline bool has_wrong_picture(const Attempt& attempt) {
    return attempt.picture && attempt.picture->verdict == PictureVerdict::mismatch;
}
Ending ending_of(const Attempt& attempt);
// Tried, and wrong in any way.
bool went_wrong(const Attempt& attempt);
// The driver counted the compatible modes and wrote none, which is no answer.
void note_unwritten_mode_list(Mode& mode, uint32_t count);
// Leaves only which case it is.
void skip(Attempt& attempt, const Reason& reason);

void count_scenario(ScenarioCounts& counts, const Attempt& scenario);
Summary summarize(const Report& report);

std::string to_text(Extent extent);
std::string to_text(const SurfaceFormat& format);
SurfaceFormat format_of(const ListedValue& listed);
// "the composite alpha opaque"
std::string describe_listed(const ListedValue& listed);
std::string to_text(const CreateInfo& info);
// "about 4 MiB and 1 open handle"
std::string to_text(const Growth& growth);
// "vkCreateDevice crashed (SIGSEGV)"
std::string to_text(const Failure& failure);
// " at the top left", " at the largest extent", or nothing.
std::string describe_position(Gravity x, Gravity y);
std::string_view describe_variant(CaseKind variant);
// "one_to_one at the top left"
std::string to_text(const ObservedPlacement& seen);
std::string describe_extents(const Capabilities& it);
std::string describe_request(const Combination& asked);
// "llvmpipe, Mesa 25.0.7, Vulkan 1.4.305"
std::string describe_driver(const Device& device, std::string_view without_a_name = "driver ");

struct NamedValue {
    std::string_view name;
    std::string value;
};

// Sorted and without repeats, for comparing lists whose order means nothing.
template <class Item>
std::string as_set(const std::vector<Item>& items) {
    return items.empty() ? "none" : join(sorted_set(texts_of(items)));
}

// Before any GPU is known, as opposed to a window system's failure or a teardown's.
bool is_startup_failure(const Failure& failure);
// After one of the report's failures has been changed: brings the reason of its surface into line.
void reword_reason(Report& report, const Failure& failure);

}  // namespace vksi

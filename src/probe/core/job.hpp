#pragma once

// What the probe is to do, and the events by which its report grows.

#include "phrases/phrases.hpp"
#include "report/attempt.hpp"

namespace vksi {

// The reason on everything that is still to do. It keeps the report whole at every moment, and a new worker
// resumes by looking for it.
inline const Reason pending_reason{ReasonCode::pending, "the run ended before this was reached"};

inline constexpr size_t max_timeouts_per_surface = 3;

inline const Reason too_many_timeouts{ReasonCode::too_many_timeouts, "three calls on this surface timed out"};
inline const Reason window_closed_reason{ReasonCode::window_closed, "the test window was closed"};

struct SurfacePlan {
    Surface surface{};                                // pending, or with the reason why it is left out
    Extent window{256, 256};                          // as in vulkaninfo, so that the two outputs can be compared
    std::optional<std::vector<PresentMode>> modes{};  // the only ones to probe
    std::vector<PresentMode> companions{};            // others, to be queried for lists of modes alone
    bool for_another_worker = false;
};

// Stands before the title of a saved picture. The first that fits is taken.
struct Caption {
    std::string text{};
    std::optional<std::vector<CaseId>> only{};
};

struct Job {
    Report report{};           // the settings, and all that earlier workers found
    uint32_t first_index = 0;  // of this worker's first GPU
    std::string driver{};      // the manifest's file name, when drivers are tried one by one
    // The run whose extensions are enabled, if not the report's own. Surfaces that it lacks stay pending.
    std::optional<RunSettings> extension_scope{};
    bool skip_display_extension = false;     // do without the 2EXT query rather than enable VK_KHR_display for it
    bool window_closed = false;              // no window may be shown again
    std::optional<uint32_t> newest_minor{};  // of the Vulkan version to ask for
    bool enumerate_only = false;
    bool list_kinds_only = false;
    bool plan_only = false;  // no case is run, and those that would be are left skipped without a reason
    bool keep_pictures = false;
    uint32_t timeout_ms = 0;
    bool tell_every_call = false;
    std::vector<SurfacePlan> surfaces{};                     // of each GPU, before the run's filters
    std::optional<std::vector<SurfaceKind>> usable_kinds{};  // the answer to `list_kinds_only`
    std::string loader_wrapper{};                            // a library to call Vulkan through
    std::vector<Failure> known_failures{};                   // calls that are met as failed, and not made
    std::vector<Caption> captions{};
    // A baseline knows that these hang or stall, so their waits do not count towards any limit.
    std::vector<CasePattern> slow_cases{};
};

enum class WorkerState {
    none,
    remark,    // the event's note is for the user and not for the report, since it may hold a path
    finished,  // only the teardown is left
    // A worker's last event has one of these.
    refused,    // the job cannot be done as it was asked for, and the note says why
    restart,    // another worker is to take over
    timed_out,  // the last call has hung
    torn_down,
};

// One piece of news from a worker. Mostly, only one of the members after `place` is set.
struct Event {
    Place place{};
    std::optional<System> system{};
    std::optional<Device> device{};
    std::optional<Surface> surface{};
    std::optional<Attempt> attempt{};
    std::optional<Failure> failure{};
    std::optional<ValidationMessage> validation{};
    std::optional<std::vector<SurfaceKind>> usable_kinds{};
    Reason skip_rest{};  // for all that is pending at the place, and in the picture check only for pictures
    std::string note{};
    bool made_watched_call = false;
    bool is_within_call = false;          // the last call has not returned, and may yet hang
    EarlyEnd early_end = EarlyEnd::none;  // if set, the note says why
    WorkerState state = WorkerState::none;
};

// The last event of a worker that has met an exception which nothing expected.
Event event_for_early_end(const std::exception& error);

void apply(Report& report, const Event& event);
// Writes down the call that a worker did not come back from.
void apply_crash_or_hang(Report& report, const Failure& failure);

// Takes a surface, an attempt or a picture.
bool is_pending(const auto& part) { return part.reason.code == ReasonCode::pending; }
inline bool picture_is_pending(const Attempt& attempt) { return attempt.picture && is_pending(*attempt.picture); }
bool has_pending_work(const Surface& surface);
// Hands on what is known of the display servers, so that a new job does not wait again for one that hung, and notices
// one that has gone.
void carry_displays(const Report& from, Report& to);
// The driver to name in a failure at this place. Only before any GPU is known can it be needed.
std::string driver_at(const Job& job, const Place& place);
// Whether a wait in this case is one that no baseline knows of.
bool is_new_wait(const Job& job, std::optional<uint32_t> device, const CaseId& name);
// Counts only new waits, on the place's surface.
size_t count_timeouts(const Job& job, const Place& place);

}  // namespace vksi

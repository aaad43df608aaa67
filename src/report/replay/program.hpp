#pragma once

// What a program meets under the replay layer, and what becomes of it. schemas/events.schema.json and
// docs/reference/replay.md describe the fields.

#include "report/conclusions/conclusions.hpp"

namespace vksi {

// `none` changes nothing, and is for the control run.
VKSI_ENUM(ProgramEvent, none, out_of_date, out_of_date_at_present, suboptimal, rotate, minimise, surface_lost,
          more_images, slow_acquire, resize, resize_suboptimal, no_extent, image_count_changes, shuffled_images)

inline constexpr uint32_t default_event_frame = 10;
// A program has recovered once one swapchain has presented so many in a row.
inline constexpr uint32_t frames_to_recover = 30;
inline constexpr std::chrono::seconds event_duration{1};
inline bool has_duration(ProgramEvent event) {
    return event == ProgramEvent::minimise || event == ProgramEvent::slow_acquire;
}

// How long a window manager may take to resize a window, and a program to follow.
inline constexpr std::chrono::seconds longest_resize{2};
inline bool resizes_window(ProgramEvent event) {
    return contains({ProgramEvent::resize, ProgramEvent::resize_suboptimal, ProgramEvent::no_extent}, event);
}

// Whether it starts with the program's first swapchain or query, and not in an acquire or a present.
inline bool holds_from_start(ProgramEvent event) {
    return event == ProgramEvent::more_images || event == ProgramEvent::no_extent;
}

struct ScheduledEvent {
    ProgramEvent event = ProgramEvent::none;
    uint32_t frame = default_event_frame;  // how many are presented before it
    bool operator==(const ScheduledEvent&) const = default;
};

// Most programs make one swapchain only, so more_images must be there from the start.
inline ScheduledEvent scheduled(ProgramEvent event, uint32_t frame = default_event_frame) {
    return {event, event == ProgramEvent::more_images ? 0 : frame};
}

// Whose answers a program gets. Without a recorded GPU they are the real one's.
struct AnswerSource {
    std::string real_gpu{};
    std::string recorded_gpu{};
    std::optional<Source> source{};
    bool operator==(const AnswerSource&) const = default;
};

struct LoggedRequest {
    SurfaceKind surface = SurfaceKind::unknown;
    PresentMode present_mode = PresentMode::fifo;
    CreateInfo info{};
    Combination combination{};
    std::vector<PresentMode> mode_list{};
    bool old_swapchain = false;
    bool operator==(const LoggedRequest&) const = default;
};

// Those from `loaded` on are only for the tool, and are not in --log.
VKSI_ENUM(LogType, swapchain, event, result, invalid, validation, recorded_fault, replay_limit, loaded, validating,
          capabilities, frame, resizing, not_resized)

// A frame that does not fill its resized window, and has no scaling method.
struct WrongSize {
    Extent image{};
    Extent window{};
    bool operator==(const WrongSize&) const = default;
};

// One line from the layer.
struct LogEntry {
    LogType type = LogType::result;
    std::string call{};
    std::optional<Result> result{};
    std::optional<LoggedRequest> asked{};
    std::optional<uint32_t> images{};
    bool blitted = false;
    std::string vuid{};
    std::string message{};
    bool concerns_presenting = false;  // of a message from the validation layer
    bool served = false;               // although it is invalid
    uint32_t good_frames = 0;          // in a row on one swapchain, on the surface of the event, since that was over
    std::optional<WrongSize> wrong_size{};
    bool is_elsewhere = false;  // a frame on a surface that the event did not strike
    // Where its process stands.
    uint32_t frame = 0;
    std::optional<ProgramEvent> event{};  // the latest
    bool ongoing = false;                 // within that event's duration
};

// The last line of --log.
struct LogTotals {
    AnswerSource answers{};
    uint32_t swapchains = 0;  // that were asked for
    uint32_t frames = 0;
    uint32_t invalid_calls = 0;
    std::vector<ProgramEvent> events{};
};

VKSI_ENUM(EventOutcome, recovered, exited, crashed, stalled, spins, invalid, wrong_size, not_reached)
VKSI_ENUM(EventVerdict, pass, fail, warn, inconclusive, skipped)
// Why a run is neither a pass nor a failure.
VKSI_ENUM(EventDoubt, none, cannot_happen, layer_not_loaded, control_failed, ended_before, interrupted, ends_by_itself,
          waits_for_window, other_window, recorded_fault, replay_limit, not_repeated, not_started, driver_crash,
          log_lost)

// One run of --event all.
struct EventResult : ScheduledEvent {
    EventOutcome outcome = EventOutcome::not_reached;
    EventVerdict verdict = EventVerdict::inconclusive;
    EventDoubt doubt = EventDoubt::none;
    // The invalid call, the message or the frame of the wrong size; or else the last call that did not plainly succeed.
    LogEntry at_fault{};
    bool as_in_control = false;  // the control run had the same message
    std::string crashed_in{};    // the library of the driver or the layer
    std::string ending{};
    std::optional<int32_t> exit_status{};
    uint32_t frames = 0;
    uint32_t new_swapchains = 0;        // since the event
    bool met_a_result = false;          // likewise, other than VK_SUCCESS
    std::vector<std::string> output{};  // the program's last lines
    // The words, which are made last.
    std::string detail{};
    std::string limit{};
    std::string reproduce{};
    std::vector<std::string> command_parts{};
};

enum class NoValidation { turned_off, not_installed, too_old, not_loaded };

struct EventReport {
    uint32_t schema_version = current_schema_version;
    Tool tool{};
    AnswerSource answers{};
    GateStatus status = GateStatus::inconclusive;
    bool has_served_invalid_call = false;  // in the control run
    bool validated = false;                // the validation layer watched every run that has a verdict
    NoValidation why_not_validated = NoValidation::not_loaded;
    EventResult control{};
    std::vector<EventResult> events{};
};

// A program, and what it is to run under.
struct ProgramRequest {
    std::vector<std::string> command{};
    std::string file{};
    std::string gpu{};
    std::vector<ScheduledEvent> events{};
    bool each_event_alone = false;  // and judged, after a control run
    bool names_all = false;
    std::optional<bool> validate{};        // empty if the user has not said
    std::optional<std::string> timeout{};  // as it was typed
    bool lenient = false;
    std::optional<std::string> log{};
};

}  // namespace vksi

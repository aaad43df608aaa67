#pragma once

// What a program meets under the replay layer, and what becomes of it. schemas/events.schema.json and docs/replay.md
// describe the fields.

#include "report/conclusions/conclusions.hpp"

namespace vksi {

// `none` changes nothing, and is for the control run.
VKSI_ENUM(ProgramEvent, none, out_of_date, out_of_date_at_present, suboptimal, rotate, minimise, surface_lost,
          more_images, slow_acquire)

inline constexpr uint32_t default_event_frame = 10;
// A program has recovered once one swapchain has presented so many in a row.
inline constexpr uint32_t frames_to_recover = 30;
inline constexpr std::chrono::seconds event_duration{1};
inline bool has_duration(ProgramEvent event) {
    return event == ProgramEvent::minimise || event == ProgramEvent::slow_acquire;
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

// The last three are only for the tool, and are not in --log.
VKSI_ENUM(LogType, swapchain, event, result, invalid, recorded_fault, replay_limit, loaded, capabilities, frame)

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
    bool served = false;       // although it is invalid
    uint32_t good_frames = 0;  // in a row on one swapchain, on the surface of the event, since that was over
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

VKSI_ENUM(EventOutcome, recovered, exited, crashed, stalled, spins, invalid, not_reached)
VKSI_ENUM(EventVerdict, pass, fail, inconclusive, skipped)
// Why a run is neither a pass nor a failure.
VKSI_ENUM(EventDoubt, none, cannot_happen, layer_not_loaded, control_failed, ended_before, interrupted, ends_by_itself,
          waits_for_window, other_window, recorded_fault, replay_limit, not_repeated, not_started)

// One run of --event all.
struct EventResult : ScheduledEvent {
    EventOutcome outcome = EventOutcome::not_reached;
    EventVerdict verdict = EventVerdict::inconclusive;
    EventDoubt doubt = EventDoubt::none;
    LogEntry at_fault{};  // the invalid call, or else the last one that did not plainly succeed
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

struct EventReport {
    uint32_t schema_version = current_schema_version;
    Tool tool{};
    AnswerSource answers{};
    GateStatus status = GateStatus::inconclusive;
    uint32_t invalid_calls = 0;  // in all runs
    EventResult control{};
    std::vector<EventResult> events{};
};

// A program, and what it is to run under.
struct ProgramRequest {
    std::vector<std::string> command{};
    std::string file{};
    std::string gpu{};
    std::vector<ScheduledEvent> events{};
    bool each_event_alone = false;
    bool lenient = false;
    std::optional<std::string> log{};
};

}  // namespace vksi

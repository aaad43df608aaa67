#pragma once

// What the replay layer needs of one GPU's report. It travels in environment variables, so it reaches every process
// that a command starts, however long that lives. Only one that is too large for them goes into a file.

#include "base/os/environment.hpp"
#include "base/os/files.hpp"
#include "report/names/layer_names.hpp"
#include "report/replay/program.hpp"

namespace vksi {

// Each line that the layer writes to standard error starts so.
inline constexpr std::string_view layer_line_start = "vkscaleinfo: replay layer: ";
// Set wherever a recording is.
inline constexpr const char* recording_variable = "VKSCALEINFO_RECORDING";
// Names the file to which the layer adds a line of JSON for each LogEntry.
inline constexpr const char* log_variable = "VKSCALEINFO_LOG";
// The tool makes two more files, named like the log with these endings. The layer removes the first if it has lost a
// line, since removing a file works even on a full disk. Into the second it writes a CrashRecord.
inline constexpr std::string_view seal_suffix = ".whole";
inline constexpr std::string_view crash_suffix = ".crash";

// A recorded surface, and the kind of real one that it answers for.
struct SurfaceMapping {
    SurfaceKind real_kind = SurfaceKind::unknown;
    // Whether the real kind, and not the recorded one, decides if a window has a size of its own.
    bool takes_real_extent = false;
    Surface recorded{};
    bool operator==(const SurfaceMapping&) const = default;
};

struct Recording {
    bool has_gpu = false;
    // Nothing is recorded, and the real driver's answers stand.
    bool is_live = false;
    // Only those that the layer implements.
    std::vector<std::string> instance_extensions{};
    std::vector<std::string> device_extensions{};
    bool maintenance1_feature = false;
    bool latest_ready_feature = false;
    // For the probe, whose other checks make unclipped swapchains, and must not meet the faults of its scenarios.
    bool for_own_probe = false;
    bool is_validated = false;  // the validation layer is in the chain, and the replay layer listens to it
    std::vector<SurfaceMapping> surfaces{};
    std::vector<Failure> failures{};
    // For a program.
    std::vector<ScheduledEvent> events{};  // by frame
    bool lenient = false;
    bool logs_frames = false;  // and the results of calls
    bool is_judged = false;    // so the tool needs to know of a crash, and where it happened
};

// Hands a recording to the processes that start while this lives. Throws a UserError if it is too large.
class WithRecording {
  public:
    explicit WithRecording(const Recording& recording) : variables_(to_variables(recording)) {}

  private:
    Variables to_variables(const Recording& recording);

    std::optional<TemporaryFolder> folder_;
    WithVariables variables_;
};

// Nothing if there is none. Throws a UserError if it is damaged.
std::optional<Recording> recording_from_environment();

}  // namespace vksi

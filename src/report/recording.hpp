#pragma once

// What the replay layer needs of one GPU's report. It travels in environment variables, so it reaches every process
// that a command starts, and leaves no file behind.

#include "report/report.hpp"

namespace vksi {

inline constexpr const char* replay_layer_name = "VK_LAYER_VKSCALEINFO_replay";
// Set wherever a recording is.
inline constexpr const char* recording_variable = "VKSCALEINFO_RECORDING";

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
    // Only those that the layer implements.
    std::vector<std::string> instance_extensions{};
    std::vector<std::string> device_extensions{};
    bool maintenance1_feature = false;
    bool latest_ready_feature = false;
    // For the probe, whose other checks make unclipped swapchains, and must not meet the faults of its scenarios.
    bool scenarios_are_clipped = false;
    std::vector<SurfaceMapping> surfaces{};
    std::vector<Failure> failures{};
};

Variables to_variables(const Recording& recording);
// Nothing if there is none. Throws a UserError if it is damaged.
std::optional<Recording> recording_from_environment();

}  // namespace vksi

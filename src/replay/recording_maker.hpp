#pragma once

// Turns one GPU of a report into what the replay layer needs.

#include "report/recording.hpp"

namespace vksi {

// Whether the driver was asked anything about it.
inline bool was_reached(const Surface& surface) {
    return surface.status != SurfaceStatus::unavailable && surface.status != SurfaceStatus::skipped;
}

// Without its surfaces. `device` is null for a report that has none.
Recording make_recording(const Report& report, const Device* device);
// The modes that a filter left out of a report, but that its lists of modes name. Each is like the mode whose list that
// is, since compatible modes must agree.
std::vector<Mode> companion_modes(const Surface& recorded);
// Only what bears on an answer is kept, since the environment has little room.
SurfaceMapping map_surface(const Surface& recorded, SurfaceKind real_kind, bool takes_real_extent);

// The GPU's failures that can be repeated, and whether the layer can tell one from its call's arguments.
std::vector<Failure> repeatable_failures(const Report& report, const Device* device);
bool is_told_by_its_call(const Failure& failure);
// A scenario's faults in calls that name no swapchain, which the layer therefore cannot repeat.
std::vector<Failure> scenario_failures_beyond_presenting(const Device& device);

// Throws a UserError if it is not there.
std::string replay_library();
// The loader then knows of the layer.
Variables listing_replay_layer();
// The loader then puts it into every instance, and lists the recorded instance extensions.
Variables enabling_replay_layer();

}  // namespace vksi

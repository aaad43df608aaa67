#pragma once

// From one GPU of a report to a recording for the replay layer, and running the probe under that.

#include <functional>

#include "assess/assessment.hpp"
#include "probe/core/job.hpp"
#include "report/replay/recording.hpp"
#include "supervisor/supervisor.hpp"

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

// The GPU's failures that can be repeated.
std::vector<Failure> repeatable_failures(const Report& report, const Device* device);
// A scenario's faults in calls that name no swapchain, which the layer therefore cannot repeat.
std::vector<Failure> scenario_failures_beyond_presenting(const Device& device);

// Those of the report's findings about this GPU whose fault a program cannot meet under the recording.
std::vector<Finding> unreproduced_findings(const Assessment& recorded, const Device* device,
                                           const Recording& recording);

// Throws a UserError if it is not there.
std::string replay_library();
// The loader then knows of the layer.
Variables listing_replay_layer();
// The loader then puts it into every instance, and lists the recorded instance extensions.
Variables enabling_replay_layer();

// Runs the ordinary probe over the replay layer. All that makes such a run differ is settled here: before it, which
// real kind each recorded surface runs on; after it, the labels and facts that no Vulkan call carries.
class ReplayRun {
  public:
    using Work = std::function<void(Job&)>;

    // Throws a UserError if the layer is not installed.
    explicit ReplayRun(const Report& recorded);

    void run(Job& job, std::optional<uint32_t> only_gpu, const Work& work);

  private:
    void run_gpu(Job& job, const Device* device, const Work& work);
    const std::vector<SurfaceKind>& usable_kinds(Job& like, const Work& work);
    void run_plan(Job& job, const Device* device, const Work& work);

    const Report& recorded_;
    std::string library_;
    std::optional<std::vector<SurfaceKind>> usable_;  // once a worker has said
};

// For a probe that is itself the command of a replay, and cannot know what was recorded.
void label_if_under_replay(Job& job);
void label_if_under_replay(Report& report);

// A fault that the recording holds needs no second run, and is whose the recording says it is.
void adopt_recorded_origins(Report& replay, const Assessment& recorded);
// The facts of the machine that may explain a recorded fault are taken from the recording too.
void adopt_recorded_machine(Report& replay, const Report& recorded);
// After the rest have been confirmed: a swapchain or picture that this machine gets wrong was not checked.
void skip_what_the_machine_cannot_do(Report& replay);

}  // namespace vksi

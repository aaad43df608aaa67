#pragma once

// Runs the ordinary probe over the replay layer. All that makes such a run differ is settled here: before it, which
// real kind each recorded surface runs on; after it, the labels and facts that no Vulkan call carries.

#include <functional>

#include "probe/core/job.hpp"
#include "supervisor/supervisor.hpp"

namespace vksi {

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
void adopt_recorded_origins(Report& replay, const Report& recorded);
// After the rest have been confirmed: a swapchain or picture that this machine gets wrong was not checked.
void skip_what_the_machine_cannot_do(Report& replay);

struct ProgramReplay {
    Variables variables;             // to run it with
    std::vector<std::string> notes;  // what is replayed on what; then, seldom, what will not work
};

// Takes the first GPU of the report that can present. A worker finds out which real one the program will get.
// Throws a UserError if there is nothing to replay, or the loader will not run the layer.
ProgramReplay prepare_program_replay(const Report& report, std::chrono::milliseconds timeout, RunObserver& observer);

}  // namespace vksi

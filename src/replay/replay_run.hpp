#pragma once

// Runs the ordinary probe over the replay layer. All that makes such a run differ is settled here: before it, which
// real kind each recorded surface runs on; after it, the labels and facts that no Vulkan call carries.

#include <functional>

#include "probe/core/job.hpp"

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

}  // namespace vksi

#pragma once

#include "compare/baseline/baseline.hpp"
#include "supervisor/supervisor.hpp"

namespace vksi {

struct RunRequest {
    RunSettings settings;
    std::chrono::milliseconds timeout;
    bool keep_pictures;
    bool plan_only;  // see Job
    std::shared_ptr<const Assessment> replay{};
    const Baseline* baseline = nullptr;  // knows of hangs and flakes
};

// Probes this machine, or replays a report on it, and confirms what is in doubt. The result is not assessed yet, and
// holds every GPU, selected or not.
Report collect_report(const RunRequest& request, RunObserver& observer);

// Free of host names, user names and home paths.
System describe_system();
std::string public_path(const std::string& path);

// The variables that choose a driver, a GPU or layers to leave out, as far as they hold no path.
Variables choosing_variables();

}  // namespace vksi

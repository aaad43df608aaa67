#pragma once

#include "supervisor/supervisor.hpp"

namespace vksi {

struct RunRequest {
    RunSettings settings;
    std::chrono::milliseconds timeout;
    bool keep_pictures;
    std::optional<Report> replay;
};

// Probes this machine, or replays a report on it, and confirms what is in doubt. The result is not judged yet, and
// holds every GPU, selected or not.
Report collect_report(const RunRequest& request, RunObserver& observer);

}  // namespace vksi

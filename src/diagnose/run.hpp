#pragma once

#include "compare/baseline/baseline.hpp"
#include "supervisor/supervisor.hpp"

namespace vksi {

struct RunRequest {
    RunSettings settings;
    std::chrono::milliseconds timeout;
    bool keep_pictures;
    bool plan_only;  // no case is run, as for --list
    std::shared_ptr<const Assessment> replay{};
    const Baseline* baseline = nullptr;  // tells which hangs and flakes are known
};

// Probes this machine, or replays a report on it, and confirms what is in doubt. The result is not assessed yet, and
// holds every GPU, selected or not. Throws a UserError if the request cannot be met at all. Whatever else goes wrong
// gives a partial report.
Report collect_report(const RunRequest& request, RunObserver& observer);

}  // namespace vksi

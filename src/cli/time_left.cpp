#include "cli/time_left.hpp"

#include <map>

#include "probe/core/job.hpp"

namespace vksi {
namespace {

// In frames, of which a swapchain usually costs three.
constexpr double swapchain_cost = 3, picture_cost = 11, scenario_cost = 20;

struct Work {
    double done = 0, left = 0;
};

Work work_on(const Surface& surface) {
    Work work;
    for (const Attempt* it : attempts_in(surface)) {
        const double cost = is_scenario(it->variant) ? scenario_cost : swapchain_cost;
        if (is_pending(*it)) work.left += cost;
        if (it->outcome != Outcome::skipped) work.done += cost;
        if (picture_is_pending(*it) && facts_of(host_of(surface)).can_be_read_back) work.left += picture_cost;
        if (has_picture(*it)) work.done += picture_cost;
    }
    return work;
}

// A surface that is not queried yet is taken to be like the one of its kind on an earlier GPU, or else like the others.
Work work_on(const Report& report) {
    Work all;
    std::map<SurfaceKind, double> size_of_kind;
    size_t probed = 0, unknown = 0;
    double foreseen = 0;
    for (const Device& device : report.devices) {
        for (const Surface& surface : device.surfaces) {
            if (is_pending(surface)) {
                unknown += !size_of_kind.contains(surface.kind);
                foreseen += size_of_kind.contains(surface.kind) ? size_of_kind[surface.kind] : 0;
                continue;
            }
            const Work work = work_on(surface);
            all = {all.done + work.done, all.left + work.left};
            size_of_kind[surface.kind] = work.done + work.left;
            probed += surface.status == SurfaceStatus::probed;
        }
    }
    if (probed > 0) foreseen += (all.done + all.left) * static_cast<double>(unknown) / static_cast<double>(probed);
    return {all.done, all.left + foreseen};
}

}  // namespace

void TimeLeft::watch(const Report& report, Clock::time_point now) {
    const auto has_begun = [](const Device& it) {
        return find_by(it.surfaces, &Surface::status, SurfaceStatus::probed) != nullptr;
    };
    // A run that starts again does so with an empty report.
    if (std::ranges::none_of(report.devices, has_begun)) {
        started_.reset();
    } else if (!started_) {
        started_ = now;
    }
}

std::optional<std::chrono::seconds> TimeLeft::estimate(const Report& report, Clock::time_point now) const {
    const Work work = work_on(report);
    if (!started_ || now - *started_ < std::chrono::seconds(2) || work.done == 0) return std::nullopt;
    return std::chrono::duration_cast<std::chrono::seconds>((now - *started_) * (work.left / work.done));
}

}  // namespace vksi

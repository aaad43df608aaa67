#include "cli/time_left.hpp"

#include <map>

#include "probe/core/job.hpp"

namespace vksi {
namespace {

// Work is counted in frames.
constexpr double swapchain_cost = 3;
constexpr double picture_cost = 11;
constexpr double scenario_cost = 20;

struct Work {
    double done = 0;
    double left = 0;
};

Work work_on(const Surface& surface) {
    Work work;
    for (const Attempt* attempt : attempts_in(surface)) {
        const double cost = is_scenario(attempt->variant) ? scenario_cost : swapchain_cost;
        if (is_pending(*attempt)) work.left += cost;
        if (attempt->outcome != Outcome::skipped) work.done += cost;
        if (picture_is_pending(*attempt) && facts_of(host_of(surface)).can_be_read_back) work.left += picture_cost;
        if (attempt->picture && attempt->picture->verdict != PictureVerdict::unavailable) work.done += picture_cost;
    }
    return work;
}

// A surface that is not queried yet is taken to be like the one of its kind on an earlier GPU, or else like the others.
Work work_on(const Report& report) {
    Work known;
    double foreseen = 0;
    std::map<SurfaceKind, double> work_of_kind;
    double probed_surfaces = 0;
    double surfaces_of_new_kinds = 0;
    for (const Device& device : report.devices) {
        for (const Surface& surface : device.surfaces) {
            if (!is_pending(surface)) {
                const Work work = work_on(surface);
                known.done += work.done;
                known.left += work.left;
                work_of_kind[surface.kind] = work.done + work.left;
                if (surface.status == SurfaceStatus::probed) ++probed_surfaces;
            } else if (work_of_kind.contains(surface.kind)) {
                foreseen += work_of_kind.at(surface.kind);
            } else {
                ++surfaces_of_new_kinds;
            }
        }
    }
    if (probed_surfaces > 0) foreseen += (known.done + known.left) / probed_surfaces * surfaces_of_new_kinds;
    return {known.done, known.left + foreseen};
}

}  // namespace

void TimeLeft::watch(const Report& report, Clock::time_point now) {
    const auto has_begun = [](const Device& device) {
        return find_by(device.surfaces, &Surface::status, SurfaceStatus::probed) != nullptr;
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

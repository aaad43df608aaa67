#include "cli/time_left.hpp"

#include "fixtures.hpp"
#include "probe/core/job.hpp"

namespace vksi {
namespace {

using namespace std::chrono_literals;

Surface surface_with(SurfaceKind kind, size_t done, size_t pending) {
    Mode mode;
    mode.attempts.resize(done, {.outcome = Outcome::created});
    mode.attempts.resize(done + pending, {.reason = pending_reason});
    return {.kind = kind, .status = SurfaceStatus::probed, .present_modes = {mode}};
}

TEST_CASE("the time left follows from the pace so far, and counts the surfaces that are still to come") {
    const TimeLeft::Clock::time_point start{};
    Report report;
    std::vector<Surface>& surfaces = report.devices.emplace_back().surfaces;
    TimeLeft left;
    left.watch(report, start - 60s);  // the drivers are slow to load
    surfaces = {surface_with(SurfaceKind::xcb, 10, 30), {SurfaceKind::wayland, SurfaceStatus::unavailable}};
    left.watch(report, start);
    CHECK(!left.estimate(report, start + 1s));
    CHECK(left.estimate(report, start + 10s) == 30s);

    surfaces.push_back({SurfaceKind::xlib, SurfaceStatus::skipped, pending_reason});
    CHECK(left.estimate(report, start + 10s) == 70s);
    // A second GPU has no Wayland surface either.
    report.devices.push_back(
        {.index = 1, .surfaces = {{SurfaceKind::wayland, SurfaceStatus::skipped, pending_reason}}});
    CHECK(left.estimate(report, start + 10s) == 70s);
}

}  // namespace
}  // namespace vksi

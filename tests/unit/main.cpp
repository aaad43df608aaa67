#define DOCTEST_CONFIG_IMPLEMENT_WITH_MAIN
#include <doctest/doctest.h>

#include <fstream>
#include <sstream>

#include "fixtures.hpp"
#include "render/words/changes.hpp"
#include "spec/swapchain_plan.hpp"

namespace vksi {

std::string read_source_file(const std::string& name) {
    const std::ifstream file(SOURCE_DIR "/" + name, std::ios::binary);
    REQUIRE(file.good());
    std::ostringstream text;
    text << file.rdbuf();
    return text.str();
}

Report healthy_report() {
    constexpr Extent window{256, 256};
    const std::vector modes{PresentMode::fifo, PresentMode::mailbox};
    Surface surface{.kind = SurfaceKind::xcb, .status = SurfaceStatus::probed, .window = window};
    surface.capabilities = {CapabilityQuery::khr, 2,   8,     window, window, window, 1, {1},
                            Transform::identity,  {1}, {0x12}};
    surface.formats = {{"b8g8r8a8_unorm", "srgb_nonlinear"}, {"b8g8r8a8_srgb", "srgb_nonlinear"}};
    surface.listed_modes = modes;
    for (const PresentMode name : modes) {
        Mode mode{.mode = name, .min_image_count = 2, .max_image_count = 8, .compatible_modes = modes};
        mode.scaling = {ScalingStatus::reported, {}, {7}, {7}, {7}, Extent{1, 1}, Extent{16384, 16384}};
        plan_attempts(mode, true, {});
        for (Attempt* attempt : all_attempts(mode)) attempt->outcome = Outcome::created;
        surface.present_modes.push_back(mode);
    }
    return {.devices = {{.name = "Test GPU",
                         .vendor_id = 0x1234,
                         .device_id = 1,
                         .swapchain_maintenance1 = Support{true, true},
                         .surfaces = {surface}}}};
}

Judged judged(const Report& report, const Conclusions& saved, const Shell& shell) {
    const Assessment run = assess(report, saved.findings);
    const Review review = review_report(run, std::nullopt, nullptr, saved);
    return {report, present(run, review, saved, {shell}).findings, run.summary()};
}

std::string shown_as(Format format, const Report& report, const Style& style, const Conclusions& saved) {
    const Assessment run = assess(report, saved.findings);
    const Review review = review_report(run, std::nullopt, nullptr, saved);
    return render(present(run, review, saved, {{.is_windows = false}}), format, style);
}

std::vector<Change> compare(const Report& before, const Report& after) {
    const Assessment run = assess(after);
    const ReportPair pair(std::make_shared<const Assessment>(assess(before)), run);
    return describe_diff(pair, run, {}).changes;
}

Baseline baseline_of(const Report& report) {
    Baseline baseline;
    baseline.add_report(std::make_shared<const Assessment>(assess(report)));
    return baseline;
}

GateStatus gate_status(const Report& report, GateSettings settings, const Baseline* baseline) {
    settings.baseline = baseline != nullptr;
    return review_report(assess(report), settings, baseline, {}).gate.status;
}

}  // namespace vksi

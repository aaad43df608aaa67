#define DOCTEST_CONFIG_IMPLEMENT_WITH_MAIN
#include <doctest/doctest.h>

#include <fstream>
#include <sstream>

#include "analysis/rules.hpp"
#include "fixtures.hpp"
#include "render/render.hpp"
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

Report judged(Report report) {
    judge(report);
    add_verdicts(report);
    add_advice(report, {.is_windows = false});  // so that the same commands are expected on every system
    return report;
}

}  // namespace vksi

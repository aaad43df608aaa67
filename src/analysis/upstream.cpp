#include "analysis/rules.hpp"

namespace vksi {
namespace {

// 2500 for "Mesa 25.0.7"; nothing for another driver.
std::optional<int64_t> mesa_release(const Device& device) {
    constexpr std::string_view prefix = "Mesa ";
    if (!device.driver_info.starts_with(prefix)) return std::nullopt;
    const std::vector<std::string_view> parts = split(std::string_view(device.driver_info).substr(prefix.size()), '.');
    const std::optional<int64_t> major = parse_integer(parts[0].substr(0, 4));
    const std::optional<int64_t> minor = parts.size() > 1 ? parse_integer(parts[1].substr(0, 2)) : std::nullopt;
    return major && minor ? std::optional(*major * 100 + *minor) : std::nullopt;
}

struct KnownFault {
    std::vector<std::string_view> rules;
    SurfaceKind kind;
    bool (*applies)(const Located&);
    std::string_view note;
    std::string_view source;
};

const std::vector<KnownFault>& known_faults() {
    static const std::vector<KnownFault> faults{
        {{"struct-not-written", "format-twin-missing"},
         SurfaceKind::headless,
         [](const Located& it) {
             const bool as_known = it.mode || it.surface->not_written.empty();
             return as_known && mesa_release(*it.device).value_or(2602) < 2602;
         },
         "all Mesa drivers share this headless code. The fault is gone by Mesa 26.2, and touches no window",
         "Mesa, src/vulkan/wsi/wsi_common_headless.c"},
        {{"driver-crash"},
         SurfaceKind::headless,
         [](const Located& it) {
             return mesa_release(*it.device) == 2500 && it.attempt && it.attempt->call == "vkReleaseSwapchainImagesKHR";
         },
         "Mesa 25.0 cannot release images on a headless surface, and later versions can. It touches no window",
         "Mesa, src/vulkan/wsi/wsi_common_headless.c"},
        {{"driver-crash"},
         SurfaceKind::wayland,
         [](const Located& it) {
             return mesa_release(*it.device) == 2203 && it.attempt && it.attempt->call == "vkQueuePresentKHR" &&
                    it.attempt->progress.value_or(Progress{}).retired;
         },
         "Mesa 22.3 takes the Wayland surface away from a retired swapchain. The crash is gone by Mesa 25.0",
         "Mesa, src/vulkan/wsi/wsi_common_wayland.c"},
        {{"platform-extent"},
         SurfaceKind::win32,
         [](const Located& it) {
             return mesa_release(*it.device) && it.surface->capabilities.value().min_image_extent == Extent{1, 1};
         },
         "Mesa's drivers for Windows, such as Dozen, give the GPU's image limits here",
         "Mesa, src/vulkan/wsi/wsi_common_win32.cpp"},
        {{"platform-extent"},
         SurfaceKind::headless,
         [](const Located& it) { return it.device->driver_name.starts_with("SwiftShader"); },
         "SwiftShader gives every headless surface one fixed size. It touches no window",
         "SwiftShader, src/WSI/HeadlessSurfaceKHR.cpp"},
        {{"advertised-but-rejected"},
         SurfaceKind::win32,
         [](const Located& it) {
             return it.device->driver_name == "AMD proprietary driver" && it.device->driver_info.starts_with("25.") &&
                    it.attempt && it.attempt->combination.scaling == Scaling::aspect_ratio_stretch &&
                    std::ranges::none_of(it.mode->attempts, [](const Attempt& other) {
                        return other.outcome == Outcome::rejected &&
                               other.combination.scaling != Scaling::aspect_ratio_stretch;
                    });
         },
         "reported against AMD's driver 25.11.1, and marked as fixed internally",
         "GPUOpen-Drivers/AMD-Gfx-Drivers on GitHub, issue 78"},
    };
    return faults;
}

}  // namespace

std::optional<Upstream> find_upstream(const Finding& finding, const Located& where) {
    if (!where.surface || finding.origin == Origin::layer || finding.intermittent || finding.doubt != Doubt::none)
        return std::nullopt;
    for (const KnownFault& fault : known_faults()) {
        if (contains(fault.rules, finding.rule) && fault.kind == where.surface->kind && fault.applies(where))
            return Upstream{std::string(fault.note), std::string(fault.source)};
    }
    return std::nullopt;
}

}  // namespace vksi

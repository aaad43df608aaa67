#include "assess/rules/upstream.hpp"
#include "report/vulkan_values.hpp"

namespace vksi {
namespace {

// 2500 for "Mesa 25.0.7"; nothing for another driver.
std::optional<int64_t> mesa_release(const Device& device) {
    constexpr std::string_view prefix = "Mesa ";
    if (!device.driver_info.starts_with(prefix)) return std::nullopt;
    const std::vector<std::string_view> parts = split(std::string_view(device.driver_info).substr(prefix.size()), '.');
    if (parts.size() < 2) return std::nullopt;
    const std::optional<int64_t> major = parse_integer(parts[0].substr(0, 4));
    const std::optional<int64_t> minor = parse_integer(parts[1].substr(0, 2));
    if (!major || !minor) return std::nullopt;
    return *major * 100 + *minor;
}

bool is_mesa_between(const Located& here, int64_t first, int64_t last) {
    const std::optional<int64_t> release = mesa_release(*here.device);
    return release && *release >= first && *release <= last;
}

bool is_amd_on_windows(const Located& here) { return here.device->driver_name == "AMD proprietary driver"; }

bool is_aspect_stretch(const Attempt& attempt) { return attempt.combination.scaling == Scaling::aspect_ratio_stretch; }

bool is_not_ready_after_waiting(const Located& here) {
    return here.attempt && here.attempt->symptom == Symptom::wrong_timeout_result &&
           here.attempt->result == from_vk(VK_NOT_READY);
}

struct KnownFault {
    std::vector<std::string_view> rules;
    std::vector<SurfaceKind> kinds;
    bool (*applies)(const Located&);
    std::string_view in_short;
    std::string_view note;
    std::string_view source;
    // The kind of case that shows it, if a report without that measurement is to warn of it.
    std::optional<CaseKind> shows_in{};
    std::optional<ObservedPlacement> wrong_picture{};
};

constexpr std::string_view mesa_headless = "Mesa, src/vulkan/wsi/wsi_common_headless.c";

const std::vector<KnownFault>& known_faults() {
    static const std::vector<KnownFault> faults{
        {{"struct-not-written"},
         {SurfaceKind::headless},
         [](const Located& here) { return here.mode && is_mesa_between(here, 0, 2502); },
         "Mesa on headless, fixed in 25.3",
         "Mesa's drivers share this fault, on headless surfaces only. It is gone in Mesa 25.3",
         mesa_headless},
        {{"format-twin-missing"},
         {SurfaceKind::headless},
         [](const Located& here) { return is_mesa_between(here, 0, 2600); },
         "Mesa on headless, fixed in 26.1",
         "Mesa's drivers share this fault, on headless surfaces only. It is gone in Mesa 26.1",
         mesa_headless},
        {{"driver-crash"},
         {SurfaceKind::headless},
         [](const Located& here) {
             return is_mesa_between(here, 2500, 2502) && here.attempt &&
                    here.attempt->call == VulkanCall::vkReleaseSwapchainImagesKHR;
         },
         "Mesa on headless, fixed by 26.1",
         "Mesa 25.0 to 25.2 cannot release images on a headless surface, and 26.1 can. Other surfaces are not affected",
         mesa_headless},
        {{"driver-crash"},
         {SurfaceKind::headless},
         [](const Located& here) {
             return is_mesa_between(here, 2503, 2600) && here.device->driver_name == "llvmpipe" && here.attempt &&
                    here.attempt->call == VulkanCall::vkCreateSwapchainKHR;
         },
         "lavapipe on headless, fixed in 26.1",
         "conda-forge's lavapipe 25.3 and 26.0 crash on any headless swapchain, and 26.1 does not. Other surfaces are "
         "not affected",
         "Mesa, wsi_create_native_image_mem"},
        {{"acquire-fails-wrongly"},
         {SurfaceKind::headless},
         [](const Located& here) { return mesa_release(*here.device) && is_not_ready_after_waiting(here); },
         "Mesa on headless, still in 26.2",
         "Mesa's drivers share this fault on headless surfaces, at least up to Mesa 26.2",
         mesa_headless},
        {{"acquire-fails-wrongly"},
         {SurfaceKind::xcb, SurfaceKind::xlib, SurfaceKind::wayland},
         [](const Located& here) { return mesa_release(*here.device) == 2203 && is_not_ready_after_waiting(here); },
         "Mesa 22.3, fixed by 25.0",
         "Mesa 22.3 does this on Wayland, and on X11 with a software driver. It is gone by Mesa 25.0",
         "Mesa, src/vulkan/wsi"},
        {{"driver-crash"},
         {SurfaceKind::wayland},
         [](const Located& here) {
             return mesa_release(*here.device) == 2203 && here.attempt &&
                    here.attempt->call == VulkanCall::vkQueuePresentKHR &&
                    here.attempt->progress.value_or(Progress{}).retired;
         },
         "Mesa 22.3 on wayland, fixed by 25.0",
         "Mesa 22.3 takes the Wayland surface away from a retired swapchain. The crash is gone by Mesa 25.0",
         "Mesa, src/vulkan/wsi/wsi_common_wayland.c"},
        {{"platform-extent"},
         {SurfaceKind::win32},
         [](const Located& here) {
             return mesa_release(*here.device) && here.surface->capabilities.value().min_image_extent == Extent{1, 1};
         },
         "Mesa on win32",
         "Mesa's drivers for Windows, such as Dozen, give the GPU's image limits here",
         "Mesa, src/vulkan/wsi/wsi_common_win32.cpp"},
        {{"platform-extent"},
         {SurfaceKind::headless},
         [](const Located& here) { return here.device->driver_name.starts_with("SwiftShader"); },
         "SwiftShader on headless",
         "SwiftShader gives every headless surface one fixed size. Other surfaces are not affected",
         "SwiftShader, src/WSI/HeadlessSurfaceKHR.cpp"},
        {{"platform-extent"},
         {SurfaceKind::win32},
         [](const Located& here) {
             return here.device->driver_name.starts_with("Qualcomm") &&
                    here.surface->capabilities.value().min_image_extent == Extent{1, 1};
         },
         "Qualcomm on win32",
         "Qualcomm's driver for Windows gives the GPU's image limits here, as 34 of its 40 published reports show",
         "vulkan.gpuinfo.org"},
        {{"struct-not-written"},
         {SurfaceKind::xcb, SurfaceKind::xlib, SurfaceKind::wayland},
         [](const Located& here) {
             return here.device->driver_name == nvidia_driver_name && here.device->driver_info.starts_with("580.") &&
                    here.mode && here.mode->not_written == std::vector{std::string(compatibility_struct)};
         },
         "NVIDIA 580 on Linux",
         "NVIDIA's driver 580.119 counts its compatible modes without writing them, on Wayland and under Xwayland",
         "a published vulkaninfo dump"},
        {{"acquire-late"},
         {SurfaceKind::win32},
         [](const Located& here) {
             return is_amd_on_windows(here) && here.attempt &&
                    contains({CaseKind::recreate, CaseKind::retired}, here.attempt->variant);
         },
         "AMD's RDNA4 on win32",
         "on AMD's RDNA4 cards, the first images after oldSwapchain come 2 s late",
         "PCSX2/pcsx2 on GitHub, pull request 13697"},
        {{"picture-mismatch"},
         {SurfaceKind::metal},
         [](const Located& here) {
             return here.device->driver_name == "MoltenVK" && here.attempt && is_aspect_stretch(*here.attempt) &&
                    here.attempt->combination.gravity_x != Gravity::none;
         },
         "MoltenVK",
         "MoltenVK ignores gravity for aspect_ratio_stretch, and always centres the image",
         "MoltenVK, MVKSwapchain.mm",
         CaseKind::picture,
         ObservedPlacement{ObservedScaling::aspect_ratio_stretch, Gravity::centered, Gravity::centered}},
        {{"advertised-but-rejected"},
         {SurfaceKind::win32},
         [](const Located& here) {
             return is_amd_on_windows(here) && here.device->driver_info.starts_with("25.") && here.attempt &&
                    is_aspect_stretch(*here.attempt) &&
                    std::ranges::none_of(here.mode->attempts, [](const Attempt& other) {
                        return other.outcome == Outcome::rejected && !is_aspect_stretch(other);
                    });
         },
         "AMD 25.11.1 on win32",
         "AMD's driver 25.11.1 was reported to reject aspect_ratio_stretch, and that is marked as fixed internally",
         "GPUOpen-Drivers/AMD-Gfx-Drivers on GitHub, issue 78",
         CaseKind::matrix},
    };
    return faults;
}

}  // namespace

std::optional<Upstream> find_upstream(const Finding& finding, const Located& where) {
    if (!where.surface || finding.origin == Origin::layer || finding.intermittent || finding.doubt != Doubt::none)
        return std::nullopt;
    for (const KnownFault& fault : known_faults()) {
        if (contains(fault.rules, finding.rule) && contains(fault.kinds, where.surface->kind) && fault.applies(where))
            return Upstream{std::string(fault.note), std::string(fault.source), std::string(fault.in_short)};
    }
    return std::nullopt;
}

std::optional<ObservedPlacement> find_known_wrong_picture(const Located& cell) {
    for (const KnownFault& fault : known_faults()) {
        if (fault.wrong_picture && contains(fault.kinds, cell.surface->kind) && fault.applies(cell))
            return fault.wrong_picture;
    }
    return std::nullopt;
}

std::vector<Upstream> find_unseen_faults(const Assessment& assessment, const Located& mode) {
    std::vector<Upstream> unseen;
    for (const KnownFault& fault : known_faults()) {
        if (!fault.shows_in || !contains(fault.kinds, mode.surface->kind)) continue;
        const auto may_hide_it = [&](const Attempt& attempt) {
            const Located cell{mode.device, mode.surface, mode.mode, &attempt};
            if (!fault.applies(cell)) return false;
            const CaseId name = with_variant(case_of(cell), *fault.shows_in);
            const CaseResult* const result = assessment.result_of(mode.device->index, name);
            return !result || !was_run(*result) || result->status == CaseStatus::simulated;
        };
        if (std::ranges::any_of(mode.mode->attempts, may_hide_it)) {
            unseen.push_back({std::string(fault.note), std::string(fault.source)});
        }
    }
    return unseen;
}

}  // namespace vksi

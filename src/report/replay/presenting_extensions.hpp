#pragma once

// What the replay layer does about each device extension that has to do with surfaces or swapchains. The layer may make
// its real swapchain anew at any present, so an extension is passed on only if it survives that.

#include <string_view>

namespace vksi {

enum class Treatment {
    passed_on,             // offered if the real driver has it
    implemented,           // by the layer, and offered if the recorded driver has it
    hidden,                // never offered
    hidden_from_programs,  // offered only to our probe, which asks about it and never uses it
};

struct PresentingExtension {
    std::string_view name;
    Treatment treatment;
};

// A test holds this against Vulkan's registry.
inline constexpr PresentingExtension presenting_extensions[] = {
    {"VK_EXT_present_mode_fifo_latest_ready", Treatment::implemented},
    {"VK_EXT_swapchain_maintenance1", Treatment::implemented},
    {"VK_KHR_present_mode_fifo_latest_ready", Treatment::implemented},
    {"VK_KHR_shared_presentable_image", Treatment::implemented},
    {"VK_KHR_swapchain_maintenance1", Treatment::implemented},

    // The layer sends their calls to whichever real swapchain is current.
    {"VK_EXT_hdr_metadata", Treatment::passed_on},
    {"VK_KHR_device_group", Treatment::passed_on},
    {"VK_KHR_present_id", Treatment::passed_on},
    {"VK_KHR_present_id2", Treatment::passed_on},
    {"VK_KHR_present_wait", Treatment::passed_on},
    {"VK_KHR_present_wait2", Treatment::passed_on},
    {"VK_KHR_swapchain", Treatment::passed_on},
    // The layer gives its own images what these ask for.
    {"VK_EXT_multisampled_render_to_swapchain", Treatment::passed_on},
    {"VK_KHR_extended_flags", Treatment::passed_on},
    {"VK_KHR_image_format_list", Treatment::passed_on},
    // These only add hints to a single present.
    {"VK_ARM_tensors", Treatment::passed_on},
    {"VK_EXT_frame_boundary", Treatment::passed_on},
    {"VK_KHR_incremental_present", Treatment::passed_on},
    // This reaches a swapchain only together with VK_EXT_image_compression_control_swapchain.
    {"VK_EXT_image_compression_control", Treatment::passed_on},

    // These would take over a real screen.
    {"VK_EXT_full_screen_exclusive", Treatment::hidden},
    {"VK_KHR_display_swapchain", Treatment::hidden},

    // These keep a history or a setting in the real swapchain, which would be lost with it.
    {"VK_AMD_display_native_hdr", Treatment::hidden_from_programs},
    {"VK_EXT_display_control", Treatment::hidden_from_programs},
    {"VK_EXT_image_compression_control_swapchain", Treatment::hidden_from_programs},
    {"VK_EXT_present_timing", Treatment::hidden_from_programs},
    {"VK_GGP_frame_token", Treatment::hidden_from_programs},
    {"VK_GOOGLE_display_timing", Treatment::hidden_from_programs},
    {"VK_NV_low_latency2", Treatment::hidden_from_programs},
    {"VK_NV_present_barrier", Treatment::hidden_from_programs},
    {"VK_NV_present_metering", Treatment::hidden_from_programs},
};

// Returns null for an extension that has nothing to do with presenting.
inline const PresentingExtension* find_presenting_extension(std::string_view name) {
    for (const PresentingExtension& extension : presenting_extensions) {
        if (extension.name == name) return &extension;
    }
    return nullptr;
}

inline Treatment treatment_of(std::string_view name) {
    const PresentingExtension* const known = find_presenting_extension(name);
    return known ? known->treatment : Treatment::passed_on;
}

}  // namespace vksi

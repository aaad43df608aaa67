#pragma once

// The members that extensions add to a surface's capabilities, and that are shown without being judged. Their structs
// are newer than the oldest headers that we build with, so they are described here by their layout.

#include "base/vulkan/vulkan.hpp"
#include "report/names/names.hpp"

namespace vksi {

// Stands in for any of those structs. All have their members right after pNext, and none has more than 16 bytes of
// them.
struct ExtensionStruct {
    uint32_t sType = 0;
    void* pNext = nullptr;
    uint32_t words[4] = {};
};

// A struct that starts with VkBool32 members.
struct FlagStruct {
    const char* extension;
    uint32_t type;
    std::array<std::string_view, 3> members;
};

// This one may be asked for only together with the window's monitor.
inline constexpr FlagStruct full_screen_struct{
    extension::full_screen_exclusive, 1000255002, {"fullScreenExclusiveSupported"}};
inline constexpr uint32_t full_screen_monitor_type = 1000255001;

inline constexpr FlagStruct flag_structs[] = {
    {extension::protected_capabilities, 1000239000, {"supportsProtected"}},
    {"VK_AMD_display_native_hdr", 1000213000, {"localDimmingSupport"}},
    {"VK_NV_present_barrier", 1000292001, {"presentBarrierSupported"}},
    {"VK_KHR_present_id2", 1000479000, {"presentId2Supported"}},
    {"VK_KHR_present_wait2", 1000480000, {"presentWait2Supported"}},
    {extension::present_timing,
     1000208008,
     {"presentTimingSupported", "presentAtAbsoluteTimeSupported", "presentAtRelativeTimeSupported"}},
    full_screen_struct,
};

// A member that is a mask.
struct MaskMember {
    std::string_view name;  // in a report
    std::string_view struct_name;
    std::string_view member_name;  // in that struct
    const char* extension;
    uint32_t type;
    NameTable (*bit_names)();
    size_t word = 0;  // its position in ExtensionStruct::words
    bool has_64_bits = false;
    const char* second_extension = nullptr;  // if the struct needs two
};

inline constexpr MaskMember swapchain_flags_member{"swapchainSupportedFlags",
                                                   "VkSwapchainFlagsSurfaceCapabilitiesEXT",
                                                   "swapchainSupportedFlags",
                                                   extension::multisampled_swapchain,
                                                   1000616001,
                                                   swapchain_flag_names};

inline constexpr MaskMember mask_members[] = {
    {"supportedUsageFlags2", "VkImageUsageFlags2CreateInfoKHR", "usage", extension::extended_flags, 1000668002,
     usage_64_names, 0, true},
    {"presentStageQueries", "VkPresentTimingSurfaceCapabilitiesEXT", "presentStageQueries", extension::present_timing,
     1000208008, present_stage_names, 3},
    {"sharedPresentSupportedUsageFlags2", "VkSharedPresentSurfaceCapabilities2KHR", "sharedPresentSupportedUsageFlags",
     extension::extended_flags, 1000668006, usage_64_names, 0, true, extension::shared_presentable_image},
    swapchain_flags_member,
};

}  // namespace vksi

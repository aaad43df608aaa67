#include "layer/layer_chain.hpp"

#include <cstring>

namespace vksi::layer {
namespace {

constexpr std::pair<VkStructureType, size_t> struct_sizes[] = {
    {VK_STRUCTURE_TYPE_PHYSICAL_DEVICE_FEATURES_2, sizeof(VkPhysicalDeviceFeatures2)},
    {VK_STRUCTURE_TYPE_PHYSICAL_DEVICE_VULKAN_1_1_FEATURES, sizeof(VkPhysicalDeviceVulkan11Features)},
    {VK_STRUCTURE_TYPE_PHYSICAL_DEVICE_VULKAN_1_2_FEATURES, sizeof(VkPhysicalDeviceVulkan12Features)},
    {VK_STRUCTURE_TYPE_PHYSICAL_DEVICE_VULKAN_1_3_FEATURES, sizeof(VkPhysicalDeviceVulkan13Features)},
    {VK_STRUCTURE_TYPE_DEVICE_GROUP_DEVICE_CREATE_INFO, sizeof(VkDeviceGroupDeviceCreateInfo)},
    {VK_STRUCTURE_TYPE_DEVICE_GROUP_SWAPCHAIN_CREATE_INFO_KHR, sizeof(VkDeviceGroupSwapchainCreateInfoKHR)},
    {VK_STRUCTURE_TYPE_IMAGE_FORMAT_LIST_CREATE_INFO, sizeof(VkImageFormatListCreateInfo)},
    {VK_STRUCTURE_TYPE_IMAGE_COMPRESSION_CONTROL_EXT, sizeof(VkImageCompressionControlEXT)},
    {VK_STRUCTURE_TYPE_SWAPCHAIN_COUNTER_CREATE_INFO_EXT, sizeof(VkSwapchainCounterCreateInfoEXT)},
    {VK_STRUCTURE_TYPE_DEVICE_GROUP_PRESENT_INFO_KHR, sizeof(VkDeviceGroupPresentInfoKHR)},
    {VK_STRUCTURE_TYPE_PRESENT_ID_KHR, sizeof(VkPresentIdKHR)},
    {VK_STRUCTURE_TYPE_PRESENT_REGIONS_KHR, sizeof(VkPresentRegionsKHR)},
    {VK_STRUCTURE_TYPE_PRESENT_TIMES_INFO_GOOGLE, sizeof(VkPresentTimesInfoGOOGLE)},
};

}  // namespace

ScopedPNextFilter::ScopedPNextFilter(void* head, Role role, const std::vector<VkStructureType>& types) {
    const auto holds_any = [&](const void* chain) {
        return std::ranges::any_of(types,
                                   [&](VkStructureType it) { return find_in_chain<void>(chain, it) != nullptr; });
    };
    for (auto* link = static_cast<VkBaseOutStructure*>(head); link && holds_any(link->pNext); link = link->pNext) {
        VkBaseOutStructure* kept = link->pNext;
        while (kept && contains(types, kept->sType)) kept = kept->pNext;
        if (role == input && kept && holds_any(kept->pNext)) kept = copy_if_known(kept);
        if (kept != link->pNext) saved_.emplace_back(link, std::exchange(link->pNext, kept));
    }
}

ScopedPNextFilter::~ScopedPNextFilter() {
    for (const auto& [link, following] : saved_) link->pNext = following;
}

VkBaseOutStructure* ScopedPNextFilter::copy_if_known(VkBaseOutStructure* link) {
    for (const auto& [type, size] : struct_sizes) {
        if (type != link->sType) continue;
        VkBaseOutStructure* const copy = copies_.emplace_back(size / sizeof *link + 1).data();
        std::memcpy(copy, link, size);
        return copy;
    }
    return link;
}

}  // namespace vksi::layer

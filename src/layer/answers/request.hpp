#pragma once

#include "layer/dispatch/layer_chain.hpp"
#include "report/case.hpp"

namespace vksi::layer {

// VkImageUsageFlags2CreateInfoKHR, which is newer than the oldest headers that we build with.
inline constexpr auto usage_64_type = static_cast<VkStructureType>(1000668002);
struct Usage64 {
    VkStructureType sType = usage_64_type;
    const void* pNext = nullptr;
    uint64_t usage = 0;
};

// A call of vkCreateSwapchainKHR, with the structs of its chain that the layer implements.
struct Request {
    explicit Request(const VkSwapchainCreateInfoKHR& asked);

    bool has_usage_beyond_32_bits() const { return usage > UINT32_MAX; }

    VkSwapchainCreateInfoKHR info;  // imageUsage holds the lower half of `usage`, however that was given
    uint64_t usage;
    std::optional<Combination> scaling;
    std::optional<std::vector<VkPresentModeKHR>> modes;
};

}  // namespace vksi::layer

// Stands in for a driver with present id and wait in both versions, which lavapipe lacks. It is as strict as a driver
// may be: a wait ends only for an id that this very swapchain has presented, and a destroyed swapchain is a crash.

#include <cstdio>
#include <map>
#include <thread>

#include "quirks.hpp"

namespace vksi::layer {
namespace {

using Clock = std::chrono::steady_clock;

constexpr std::string_view added_extensions[] = {"VK_KHR_present_id",   "VK_KHR_present_wait",
                                                 "VK_KHR_present_id2",  "VK_KHR_present_wait2",
                                                 "VK_EXT_hdr_metadata", "VK_GOOGLE_display_timing"};

struct History {
    uint64_t last_id = 0;
    Clock::time_point shown_at{};
    bool is_retired = false;
};

bool is_installed = false;
std::mutex histories_lock;
std::map<VkSwapchainKHR, History> histories;

VkResult VKAPI_CALL list_with_additions(VkPhysicalDevice gpu, const char* layer, uint32_t* count,
                                        VkExtensionProperties* out) {
    auto offered = fetch_list<VkExtensionProperties>(next_dispatch(gpu).EnumerateDeviceExtensionProperties, gpu, layer);
    for (const std::string_view name : added_extensions) name.copy(offered.emplace_back().extensionName, name.size());
    return answer_list(offered, count, out);
}

VkResult VKAPI_CALL create_without_additions(VkPhysicalDevice gpu, const VkDeviceCreateInfo* asked,
                                             const VkAllocationCallbacks* allocator, VkDevice* device) {
    std::vector<const char*> names(asked->ppEnabledExtensionNames,
                                   asked->ppEnabledExtensionNames + asked->enabledExtensionCount);
    std::erase_if(names, [](std::string_view name) { return contains(added_extensions, name); });
    VkDeviceCreateInfo info = *asked;
    info.enabledExtensionCount = static_cast<uint32_t>(names.size());
    info.ppEnabledExtensionNames = names.data();
    return next_dispatch(gpu).CreateDevice(gpu, &info, allocator, device);
}

VkResult VKAPI_CALL create_with_history(VkDevice device, const VkSwapchainCreateInfoKHR* info,
                                        const VkAllocationCallbacks* allocator, VkSwapchainKHR* swapchain) {
    VKSI_TRY(next_dispatch(device).CreateSwapchainKHR(device, info, allocator, swapchain));
    const std::lock_guard lock(histories_lock);
    if (info->oldSwapchain) histories.at(info->oldSwapchain).is_retired = true;
    histories[*swapchain] = {};
    return VK_SUCCESS;
}

void VKAPI_CALL destroy_with_history(VkDevice device, VkSwapchainKHR swapchain,
                                     const VkAllocationCallbacks* allocator) {
    {
        const std::lock_guard lock(histories_lock);
        histories.erase(swapchain);
    }
    next_dispatch(device).DestroySwapchainKHR(device, swapchain, allocator);
}

VkResult VKAPI_CALL present_with_id(VkQueue queue, const VkPresentInfoKHR* asked) {
    constexpr auto present_id_2_type = static_cast<VkStructureType>(1000479001);
    for (const VkStructureType type : {VK_STRUCTURE_TYPE_PRESENT_ID_KHR, present_id_2_type}) {
        const auto* const ids = find_in_chain<const VkPresentIdKHR>(asked->pNext, type);
        if (!ids) continue;
        const std::lock_guard lock(histories_lock);
        histories.at(*asked->pSwapchains) = {*ids->pPresentIds, Clock::now() + std::chrono::milliseconds(2)};
    }
    VkPresentInfoKHR info = *asked;
    info.pNext = nullptr;
    return next_dispatch(queue).QueuePresentKHR(queue, &info);
}

VkResult VKAPI_CALL wait_for_id(VkDevice, VkSwapchainKHR swapchain, uint64_t id, uint64_t timeout) {
    const std::chrono::nanoseconds allowed(std::min<uint64_t>(timeout, INT64_MAX));
    for (const Clock::time_point start = Clock::now();; std::this_thread::sleep_for(std::chrono::microseconds(200))) {
        const std::lock_guard lock(histories_lock);
        const History& history = histories.at(swapchain);
        if (history.is_retired) return VK_ERROR_OUT_OF_DATE_KHR;
        if (id < history.last_id || (id == history.last_id && Clock::now() >= history.shown_at)) return VK_SUCCESS;
        if (Clock::now() - start >= allowed) return VK_TIMEOUT;
    }
}

VkResult VKAPI_CALL wait_for_id_2(VkDevice device, VkSwapchainKHR swapchain, const VkPresentWait2InfoKHR* info) {
    return wait_for_id(device, swapchain, info->presentId, info->timeout);
}

void VKAPI_CALL take_hdr_metadata(VkDevice, uint32_t, const VkSwapchainKHR* swapchains,
                                  const VkHdrMetadataEXT* metadata) {
    const std::lock_guard lock(histories_lock);
    if (!histories.at(*swapchains).is_retired)
        std::printf("luminance %g\n", static_cast<double>(metadata->maxLuminance));
}

}  // namespace

void add_present_wait() {
    is_installed = true;
    quirks.EnumerateDeviceExtensionProperties = list_with_additions;
    quirks.CreateDevice = create_without_additions;
    quirks.CreateSwapchainKHR = create_with_history;
    quirks.DestroySwapchainKHR = destroy_with_history;
    quirks.QueuePresentKHR = present_with_id;
}

PFN_vkVoidFunction find_addition(VkDevice, std::string_view name) {
    if (!is_installed) return nullptr;
    if (name == "vkWaitForPresentKHR") return reinterpret_cast<PFN_vkVoidFunction>(wait_for_id);
    if (name == "vkWaitForPresent2KHR") return reinterpret_cast<PFN_vkVoidFunction>(wait_for_id_2);
    if (name == "vkSetHdrMetadataEXT") return reinterpret_cast<PFN_vkVoidFunction>(take_hdr_metadata);
    return nullptr;
}

}  // namespace vksi::layer

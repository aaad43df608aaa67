#include "newer_extensions.hpp"

#include <atomic>
#include <thread>

#include "scene.hpp"

namespace {

using namespace scene;

// These are newer than the oldest headers that we build with. The numbers are from vk.xml.
constexpr auto present_id_2_type = static_cast<VkStructureType>(1000479001);
struct PresentWait2Info {
    VkStructureType sType = static_cast<VkStructureType>(1000480002);
    const void* pNext = nullptr;
    uint64_t presentId;
    uint64_t timeout;
};
struct Usage64 {
    VkStructureType sType = static_cast<VkStructureType>(1000668002);
    const void* pNext;
    uint64_t usage;
};
struct BindStatus {
    VkStructureType sType = static_cast<VkStructureType>(1000545002);
    const void* pNext = nullptr;
    VkResult* pResult;
};

template <class Function>
Function find(const Gpu& gpu, const char* name) {
    const auto function = reinterpret_cast<Function>(vkGetDeviceProcAddr(gpu.device, name));
    EXPECT(function != nullptr);
    return function;
}

VkResult wait_for_present(const Gpu& gpu, VkSwapchainKHR swapchain, uint64_t id, int version) {
    if (version == 1)
        return find<PFN_vkWaitForPresentKHR>(gpu, "vkWaitForPresentKHR")(gpu.device, swapchain, id, patience);
    using Wait2 = VkResult(VKAPI_PTR*)(VkDevice, VkSwapchainKHR, const PresentWait2Info*);
    const PresentWait2Info info{.presentId = id, .timeout = patience};
    return find<Wait2>(gpu, "vkWaitForPresent2KHR")(gpu.device, swapchain, &info);
}

}  // namespace

void wait_for_presents(int version) {
    Gpu gpu({"VK_KHR_present_id", "VK_KHR_present_wait", "VK_KHR_present_id2", "VK_KHR_present_wait2"});
    Window window(gpu, window_size);
    const VkPresentModeKHR modes[] = {VK_PRESENT_MODE_FIFO_KHR, VK_PRESENT_MODE_IMMEDIATE_KHR};
    const VkSwapchainPresentModesCreateInfoEXT list{VK_STRUCTURE_TYPE_SWAPCHAIN_PRESENT_MODES_CREATE_INFO_EXT,
                                                    const_cast<Scaling*>(&stretch), 2, modes};
    Swapchain swapchain(gpu, request(window, small, &list));
    OK(swapchain.created);

    constexpr uint64_t frames = 400;
    std::atomic<uint64_t> presented = 0;
    const std::jthread waiter([&] {
        for (uint64_t id = 1; id <= frames; ++id) {
            presented.wait(id - 1);
            OK(wait_for_present(gpu, swapchain.handle, id, version));
        }
    });
    for (uint64_t id = 1; id <= frames; ++id) {
        if (id % 4 == 0) window.resize({100 + static_cast<uint32_t>(id % 97), 120});
        const VkPresentIdKHR ids{version == 1 ? VK_STRUCTURE_TYPE_PRESENT_ID_KHR : present_id_2_type, nullptr, 1, &id};
        const VkSwapchainPresentModeInfoEXT mode{VK_STRUCTURE_TYPE_SWAPCHAIN_PRESENT_MODE_INFO_EXT,
                                                 const_cast<VkPresentIdKHR*>(&ids), 1, &modes[(id + 2) / 4 % 2]};
        OK(swapchain.show(1, &mode));
        presented = id;
        presented.notify_one();
    }
}

void keep_hdr_metadata() {
    Gpu gpu({"VK_EXT_hdr_metadata"});
    Window window(gpu, window_size);
    Swapchain swapchain(gpu, request(window, small, &stretch));
    const VkHdrMetadataEXT metadata{.sType = VK_STRUCTURE_TYPE_HDR_METADATA_EXT, .maxLuminance = 600};
    find<PFN_vkSetHdrMetadataEXT>(gpu, "vkSetHdrMetadataEXT")(gpu.device, 1, &swapchain.handle, &metadata);
    for (const uint32_t width : {110U, 120U, 130U}) {
        window.resize({width, 100});
        OK(swapchain.show(1));
    }
}

void use_newer_structs() {
    Gpu gpu;
    const Window window(gpu, window_size);
    const Usage64 usage{.pNext = &stretch, .usage = VK_IMAGE_USAGE_TRANSFER_DST_BIT};
    VkSwapchainCreateInfoKHR asked = request(window, small, &usage);
    // With the struct, this member is ignored.
    asked.imageUsage = 0;
    Swapchain swapchain(gpu, asked);
    OK(swapchain.created);
    OK(swapchain.show(1));
    EXPECT(fills(window, 1));

    const VkImageSwapchainCreateInfoKHR of{VK_STRUCTURE_TYPE_IMAGE_SWAPCHAIN_CREATE_INFO_KHR, nullptr,
                                           swapchain.handle};
    const VkImageCreateInfo info{.sType = VK_STRUCTURE_TYPE_IMAGE_CREATE_INFO,
                                 .pNext = &of,
                                 .imageType = VK_IMAGE_TYPE_2D,
                                 .format = asked.imageFormat,
                                 .extent = {small.width, small.height, 1},
                                 .mipLevels = 1,
                                 .arrayLayers = 1,
                                 .samples = VK_SAMPLE_COUNT_1_BIT,
                                 .usage = VK_IMAGE_USAGE_TRANSFER_DST_BIT};
    VkImage alias = VK_NULL_HANDLE;
    OK(vkCreateImage(gpu.device, &info, nullptr, &alias));
    VkResult bound = VK_RESULT_MAX_ENUM;
    const BindStatus status{.pResult = &bound};
    const VkBindImageMemorySwapchainInfoKHR to{VK_STRUCTURE_TYPE_BIND_IMAGE_MEMORY_SWAPCHAIN_INFO_KHR, &status,
                                               swapchain.handle, 0};
    const VkBindImageMemoryInfo bind{VK_STRUCTURE_TYPE_BIND_IMAGE_MEMORY_INFO, &to, alias, VK_NULL_HANDLE, 0};
    OK(vkBindImageMemory2(gpu.device, 1, &bind));
    OK(bound);
    vkDestroyImage(gpu.device, alias, nullptr);
}

void list_extensions() {
    const Gpu gpu;
    uint32_t count = 1000;
    std::vector<VkExtensionProperties> offered(count);
    OK(vkEnumerateDeviceExtensionProperties(gpu.physical, nullptr, &count, offered.data()));
    for (uint32_t i = 0; i < count; ++i) std::puts(offered[i].extensionName);
}

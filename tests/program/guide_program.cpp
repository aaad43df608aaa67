// The rest of a program around the code of docs/guides/programming.md, which a test compiles together with this. It
// presents a frame on each of two swapchains, and prints which path the guide's code took for each.

#include "tutorial_window.hpp"

void add_instance_extensions(std::vector<const char*>& enabled);
bool add_device_extension(VkPhysicalDevice gpu, std::vector<const char*>& enabled,
                          VkPhysicalDeviceSwapchainMaintenance1FeaturesEXT& feature);
VkResult create_swapchain(VkPhysicalDevice gpu, VkDevice device, bool has_maintenance1, VkSwapchainCreateInfoKHR info,
                          VkSwapchainKHR* swapchain, bool* is_scaled);

namespace {

VkInstance create_instance() {
    std::vector<const char*> extensions{"VK_KHR_surface", "VK_KHR_xcb_surface"};
    add_instance_extensions(extensions);
    const VkApplicationInfo application{.sType = VK_STRUCTURE_TYPE_APPLICATION_INFO, .apiVersion = VK_API_VERSION_1_1};
    const VkInstanceCreateInfo info{.sType = VK_STRUCTURE_TYPE_INSTANCE_CREATE_INFO,
                                    .pApplicationInfo = &application,
                                    .enabledExtensionCount = static_cast<uint32_t>(extensions.size()),
                                    .ppEnabledExtensionNames = extensions.data()};
    VkInstance instance = VK_NULL_HANDLE;
    OK(vkCreateInstance(&info, nullptr, &instance));
    return instance;
}

VkDevice create_device(VkPhysicalDevice gpu, bool& has_maintenance1) {
    std::vector<const char*> extensions{"VK_KHR_swapchain"};
    VkPhysicalDeviceSwapchainMaintenance1FeaturesEXT feature{};
    has_maintenance1 = add_device_extension(gpu, extensions, feature);
    const float priority = 1;
    const VkDeviceQueueCreateInfo queue{VK_STRUCTURE_TYPE_DEVICE_QUEUE_CREATE_INFO, nullptr, 0, 0, 1, &priority};
    const VkDeviceCreateInfo info{.sType = VK_STRUCTURE_TYPE_DEVICE_CREATE_INFO,
                                  .pNext = has_maintenance1 ? &feature : nullptr,
                                  .queueCreateInfoCount = 1,
                                  .pQueueCreateInfos = &queue,
                                  .enabledExtensionCount = static_cast<uint32_t>(extensions.size()),
                                  .ppEnabledExtensionNames = extensions.data()};
    VkDevice device = VK_NULL_HANDLE;
    OK(vkCreateDevice(gpu, &info, nullptr, &device));
    return device;
}

VkSwapchainCreateInfoKHR usual_swapchain(VkPhysicalDevice gpu, VkSurfaceKHR surface) {
    VkSurfaceCapabilitiesKHR offered{};
    OK(vkGetPhysicalDeviceSurfaceCapabilitiesKHR(gpu, surface, &offered));
    uint32_t count = 0;
    OK(vkGetPhysicalDeviceSurfaceFormatsKHR(gpu, surface, &count, nullptr));
    std::vector<VkSurfaceFormatKHR> formats(count);
    OK(vkGetPhysicalDeviceSurfaceFormatsKHR(gpu, surface, &count, formats.data()));
    const uint32_t lowest_alpha = offered.supportedCompositeAlpha & ~(offered.supportedCompositeAlpha - 1);
    return {.sType = VK_STRUCTURE_TYPE_SWAPCHAIN_CREATE_INFO_KHR,
            .surface = surface,
            .minImageCount = offered.minImageCount,
            .imageFormat = formats.at(0).format,
            .imageColorSpace = formats.at(0).colorSpace,
            .imageExtent = offered.currentExtent,
            .imageArrayLayers = 1,
            .imageUsage = VK_IMAGE_USAGE_COLOR_ATTACHMENT_BIT,
            .preTransform = offered.currentTransform,
            .compositeAlpha = static_cast<VkCompositeAlphaFlagBitsKHR>(lowest_alpha),
            .presentMode = VK_PRESENT_MODE_FIFO_KHR};
}

void present_a_frame(VkDevice device, VkSwapchainKHR swapchain) {
    uint32_t count = 0;
    OK(vkGetSwapchainImagesKHR(device, swapchain, &count, nullptr));
    std::vector<VkImage> images(count);
    OK(vkGetSwapchainImagesKHR(device, swapchain, &count, images.data()));
    const VkFenceCreateInfo fence_info{VK_STRUCTURE_TYPE_FENCE_CREATE_INFO};
    VkFence acquired = VK_NULL_HANDLE;
    OK(vkCreateFence(device, &fence_info, nullptr, &acquired));
    uint32_t index = 0;
    OK(vkAcquireNextImageKHR(device, swapchain, UINT64_MAX, VK_NULL_HANDLE, acquired, &index));
    OK(vkWaitForFences(device, 1, &acquired, VK_TRUE, UINT64_MAX));

    const VkCommandPoolCreateInfo pool_info{VK_STRUCTURE_TYPE_COMMAND_POOL_CREATE_INFO};
    VkCommandPool pool = VK_NULL_HANDLE;
    OK(vkCreateCommandPool(device, &pool_info, nullptr, &pool));
    const VkCommandBufferAllocateInfo one{VK_STRUCTURE_TYPE_COMMAND_BUFFER_ALLOCATE_INFO, nullptr, pool,
                                          VK_COMMAND_BUFFER_LEVEL_PRIMARY, 1};
    VkCommandBuffer commands = VK_NULL_HANDLE;
    OK(vkAllocateCommandBuffers(device, &one, &commands));
    const VkCommandBufferBeginInfo begin{VK_STRUCTURE_TYPE_COMMAND_BUFFER_BEGIN_INFO};
    OK(vkBeginCommandBuffer(commands, &begin));
    const VkImageMemoryBarrier to_present{.sType = VK_STRUCTURE_TYPE_IMAGE_MEMORY_BARRIER,
                                          .newLayout = VK_IMAGE_LAYOUT_PRESENT_SRC_KHR,
                                          .image = images.at(index),
                                          .subresourceRange = {VK_IMAGE_ASPECT_COLOR_BIT, 0, 1, 0, 1}};
    vkCmdPipelineBarrier(commands, VK_PIPELINE_STAGE_ALL_COMMANDS_BIT, VK_PIPELINE_STAGE_ALL_COMMANDS_BIT, 0, 0,
                         nullptr, 0, nullptr, 1, &to_present);
    OK(vkEndCommandBuffer(commands));

    VkQueue queue = VK_NULL_HANDLE;
    vkGetDeviceQueue(device, 0, 0, &queue);
    const VkSubmitInfo submit{
        .sType = VK_STRUCTURE_TYPE_SUBMIT_INFO, .commandBufferCount = 1, .pCommandBuffers = &commands};
    OK(vkQueueSubmit(queue, 1, &submit, VK_NULL_HANDLE));
    OK(vkQueueWaitIdle(queue));
    const VkPresentInfoKHR present{VK_STRUCTURE_TYPE_PRESENT_INFO_KHR, nullptr, 0, nullptr, 1, &swapchain, &index};
    OK(vkQueuePresentKHR(queue, &present));
    OK(vkQueueWaitIdle(queue));
}

}  // namespace

int main() {
    const std::unique_ptr<TutorialWindow> window = open_xcb_window();
    VkInstance instance = create_instance();
    VkSurfaceKHR surface = window->create_surface(instance);
    uint32_t count = 1;
    VkPhysicalDevice gpu = VK_NULL_HANDLE;
    EXPECT(vkEnumeratePhysicalDevices(instance, &count, &gpu) >= VK_SUCCESS);
    bool has_maintenance1 = false;
    VkDevice device = create_device(gpu, has_maintenance1);

    VkSwapchainKHR swapchain = VK_NULL_HANDLE;
    for (int round = 0; round < 2; ++round) {
        VkSwapchainCreateInfoKHR info = usual_swapchain(gpu, surface);
        info.oldSwapchain = swapchain;
        bool is_scaled = false;
        OK(create_swapchain(gpu, device, has_maintenance1, info, &swapchain, &is_scaled));
        present_a_frame(device, swapchain);
        std::puts(is_scaled ? "scaled" : "fallback");
    }
    std::fflush(stdout);
    std::_Exit(0);
}

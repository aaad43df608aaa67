#include "scene.hpp"

#include <algorithm>
#include <bit>
#include <chrono>
#include <cstring>
#include <string_view>
#include <thread>

namespace scene {
namespace {

bool lists(const std::vector<VkExtensionProperties>& offered, std::string_view name) {
    return std::any_of(offered.begin(), offered.end(), [&](const auto& it) { return name == it.extensionName; });
}

}  // namespace

Gpu::Gpu(std::vector<const char*> extensions) {
    std::vector<VkExtensionProperties> offered(500);
    uint32_t count = 500;
    OK(vkEnumerateInstanceExtensionProperties(nullptr, &count, offered.data()));
    const bool khr = !lists(offered, "VK_EXT_surface_maintenance1");
    std::vector names{"VK_KHR_surface", "VK_KHR_xcb_surface", "VK_KHR_get_surface_capabilities2",
                      khr ? "VK_KHR_surface_maintenance1" : "VK_EXT_surface_maintenance1"};
    for (const char* const name : names) EXPECT(lists(offered, name));
    if (lists(offered, "VK_KHR_surface_protected_capabilities"))
        names.push_back("VK_KHR_surface_protected_capabilities");
    const VkApplicationInfo application{.sType = VK_STRUCTURE_TYPE_APPLICATION_INFO, .apiVersion = VK_API_VERSION_1_1};
    const VkInstanceCreateInfo info{VK_STRUCTURE_TYPE_INSTANCE_CREATE_INFO, nullptr,     0, &application, 0, nullptr,
                                    static_cast<uint32_t>(names.size()),    names.data()};
    OK(vkCreateInstance(&info, nullptr, &instance));
    OK(vkEnumeratePhysicalDevices(instance, &(count = 1), &physical));

    VkPhysicalDeviceSwapchainMaintenance1FeaturesEXT feature{
        .sType = VK_STRUCTURE_TYPE_PHYSICAL_DEVICE_SWAPCHAIN_MAINTENANCE_1_FEATURES_EXT};
    VkPhysicalDeviceFeatures2 features{.sType = VK_STRUCTURE_TYPE_PHYSICAL_DEVICE_FEATURES_2, .pNext = &feature};
    vkGetPhysicalDeviceFeatures2(physical, &features);
    EXPECT(feature.swapchainMaintenance1 == VK_TRUE);
    extensions.push_back("VK_KHR_swapchain");
    extensions.push_back(khr ? "VK_KHR_swapchain_maintenance1" : "VK_EXT_swapchain_maintenance1");
    const float priority = 1;
    const VkDeviceQueueCreateInfo queues{VK_STRUCTURE_TYPE_DEVICE_QUEUE_CREATE_INFO, nullptr, 0, 0, 1, &priority};
    const VkDeviceCreateInfo device_info{.sType = VK_STRUCTURE_TYPE_DEVICE_CREATE_INFO,
                                         .pNext = &features,
                                         .queueCreateInfoCount = 1,
                                         .pQueueCreateInfos = &queues,
                                         .enabledExtensionCount = static_cast<uint32_t>(extensions.size()),
                                         .ppEnabledExtensionNames = extensions.data()};
    OK(vkCreateDevice(physical, &device_info, nullptr, &device));
    vkGetDeviceQueue(device, 0, 0, &queue);
    release = reinterpret_cast<PFN_vkReleaseSwapchainImagesEXT>(
        vkGetDeviceProcAddr(device, khr ? "vkReleaseSwapchainImagesKHR" : "vkReleaseSwapchainImagesEXT"));
    EXPECT(release != nullptr);
}

Gpu::~Gpu() {
    vkDestroyDevice(device, nullptr);
    vkDestroyInstance(instance, nullptr);
}

VkFence Gpu::make_fence() const {
    const VkFenceCreateInfo info{.sType = VK_STRUCTURE_TYPE_FENCE_CREATE_INFO};
    VkFence fence = VK_NULL_HANDLE;
    OK(vkCreateFence(device, &info, nullptr, &fence));
    return fence;
}

VkSemaphore Gpu::make_semaphore() const {
    const VkSemaphoreCreateInfo info{.sType = VK_STRUCTURE_TYPE_SEMAPHORE_CREATE_INFO};
    VkSemaphore semaphore = VK_NULL_HANDLE;
    OK(vkCreateSemaphore(device, &info, nullptr, &semaphore));
    return semaphore;
}

void Gpu::wait(VkFence fence) const {
    OK(vkWaitForFences(device, 1, &fence, VK_TRUE, patience));
    OK(vkResetFences(device, 1, &fence));
}

void Gpu::wait_until_idle() {
    const std::lock_guard lock(queue_lock);
    OK(vkQueueWaitIdle(queue));
}

Window::Window(Gpu& its_gpu, VkExtent2D its_size, int number)
    : gpu(its_gpu), size(its_size), connection(xcb_connect(nullptr, nullptr)), id(xcb_generate_id(connection)) {
    EXPECT(xcb_connection_has_error(connection) == 0);
    const xcb_screen_t* const screen = xcb_setup_roots_iterator(xcb_get_setup(connection)).data;
    xcb_create_window(connection, XCB_COPY_FROM_PARENT, id, screen->root, static_cast<int16_t>(number * 310), 0,
                      static_cast<uint16_t>(size.width), static_cast<uint16_t>(size.height), 0,
                      XCB_WINDOW_CLASS_INPUT_OUTPUT, screen->root_visual, XCB_CW_BACK_PIXEL, &screen->black_pixel);
    xcb_map_window(connection, id);
    resize(size);
    create_surface();
}

void Window::create_surface() {
    const VkXcbSurfaceCreateInfoKHR info{VK_STRUCTURE_TYPE_XCB_SURFACE_CREATE_INFO_KHR, nullptr, 0, connection, id};
    OK(vkCreateXcbSurfaceKHR(gpu.instance, &info, nullptr, &surface));
    VkBool32 presents = VK_FALSE;
    OK(vkGetPhysicalDeviceSurfaceSupportKHR(gpu.physical, 0, surface, &presents));
    EXPECT(presents == VK_TRUE);
}

Window::~Window() {
    vkDestroySurfaceKHR(gpu.instance, surface, nullptr);
    xcb_disconnect(connection);
}

void Window::resize(VkExtent2D to) {
    size = to;
    xcb_configure_window(connection, id, XCB_CONFIG_WINDOW_WIDTH | XCB_CONFIG_WINDOW_HEIGHT, &size);
    // The answer comes only once the server has done it.
    ask_for_size();
}

VkExtent2D Window::ask_for_size() const {
    xcb_get_geometry_reply_t* const reply =
        xcb_get_geometry_reply(connection, xcb_get_geometry(connection, id), nullptr);
    EXPECT(reply != nullptr);
    const VkExtent2D now{reply->width, reply->height};
    std::free(reply);
    return now;
}

Sight Window::look(uint32_t colour) const {
    const auto width = static_cast<uint16_t>(size.width);
    const auto height = static_cast<uint16_t>(size.height);
    Sight sight{};
    for (int tries = 0; tries < 500 && sight.top_left != colour; ++tries) {
        std::this_thread::sleep_for(std::chrono::milliseconds(std::min(tries, 10)));
        xcb_get_image_reply_t* const reply = xcb_get_image_reply(
            connection, xcb_get_image(connection, XCB_IMAGE_FORMAT_Z_PIXMAP, id, 0, 0, width, height, white), nullptr);
        EXPECT(reply != nullptr);
        std::vector<uint32_t> pixels(size_t{width} * height);
        std::memcpy(pixels.data(), xcb_get_image_data(reply), pixels.size() * 4);
        std::free(reply);
        const auto lit = [](uint32_t pixel) { return pixel != 0; };
        const auto first = static_cast<int>(std::find_if(pixels.begin(), pixels.end(), lit) - pixels.begin());
        const auto last = static_cast<int>(pixels.rend() - std::find_if(pixels.rbegin(), pixels.rend(), lit)) - 1;
        if (last < 0) continue;
        sight = {first % width,
                 first / width,
                 last % width - first % width + 1,
                 last / width - first / width + 1,
                 pixels.data()[first],
                 pixels.data()[last]};
    }
    return sight;
}

VkSwapchainCreateInfoKHR request(const Window& window, VkExtent2D extent, const void* chain) {
    return {.sType = VK_STRUCTURE_TYPE_SWAPCHAIN_CREATE_INFO_KHR,
            .pNext = chain,
            .surface = window.surface,
            .minImageCount = 3,
            .imageFormat = VK_FORMAT_B8G8R8A8_UNORM,
            .imageColorSpace = VK_COLOR_SPACE_SRGB_NONLINEAR_KHR,
            .imageExtent = extent,
            .imageArrayLayers = 1,
            .imageUsage = VK_IMAGE_USAGE_TRANSFER_DST_BIT,
            .preTransform = VK_SURFACE_TRANSFORM_IDENTITY_BIT_KHR,
            .compositeAlpha = VK_COMPOSITE_ALPHA_OPAQUE_BIT_KHR,
            .presentMode = VK_PRESENT_MODE_FIFO_KHR};
}

Swapchain::Swapchain(Gpu& its_gpu, const VkSwapchainCreateInfoKHR& info) : gpu(its_gpu), extent(info.imageExtent) {
    created = vkCreateSwapchainKHR(gpu.device, &info, nullptr, &handle);
    if (created != VK_SUCCESS) return;
    uint32_t count = 0;
    OK(vkGetSwapchainImagesKHR(gpu.device, handle, &count, nullptr));
    images.resize(count);
    OK(vkGetSwapchainImagesKHR(gpu.device, handle, &count, images.data()));
    prepare();
}

void Swapchain::prepare() {
    while (drawn_.size() < images.size()) drawn_.push_back(gpu.make_semaphore());
    acquired_ = gpu.make_semaphore();
    fence_ = gpu.make_fence();
    const VkCommandPoolCreateInfo pool{VK_STRUCTURE_TYPE_COMMAND_POOL_CREATE_INFO, nullptr,
                                       VK_COMMAND_POOL_CREATE_RESET_COMMAND_BUFFER_BIT, 0};
    OK(vkCreateCommandPool(gpu.device, &pool, nullptr, &pool_));
    const VkCommandBufferAllocateInfo commands{VK_STRUCTURE_TYPE_COMMAND_BUFFER_ALLOCATE_INFO, nullptr, pool_,
                                               VK_COMMAND_BUFFER_LEVEL_PRIMARY, 1};
    OK(vkAllocateCommandBuffers(gpu.device, &commands, &commands_));
    const VkBufferCreateInfo buffer{.sType = VK_STRUCTURE_TYPE_BUFFER_CREATE_INFO,
                                    .size = VkDeviceSize{extent.width} * extent.height * 4,
                                    .usage = VK_BUFFER_USAGE_TRANSFER_SRC_BIT | VK_BUFFER_USAGE_TRANSFER_DST_BIT};
    OK(vkCreateBuffer(gpu.device, &buffer, nullptr, &pixels_));
    VkMemoryRequirements needs{};
    vkGetBufferMemoryRequirements(gpu.device, pixels_, &needs);
    const VkMemoryAllocateInfo memory{VK_STRUCTURE_TYPE_MEMORY_ALLOCATE_INFO, nullptr, needs.size,
                                      static_cast<uint32_t>(std::countr_zero(needs.memoryTypeBits))};
    OK(vkAllocateMemory(gpu.device, &memory, nullptr, &memory_));
    OK(vkBindBufferMemory(gpu.device, pixels_, memory_, 0));
}

Swapchain::~Swapchain() {
    if (created != VK_SUCCESS) return;
    gpu.wait_until_idle();
    vkDestroySwapchainKHR(gpu.device, handle, nullptr);
    for (VkSemaphore semaphore : drawn_) vkDestroySemaphore(gpu.device, semaphore, nullptr);
    vkDestroySemaphore(gpu.device, acquired_, nullptr);
    vkDestroyFence(gpu.device, fence_, nullptr);
    vkDestroyCommandPool(gpu.device, pool_, nullptr);
    vkDestroyBuffer(gpu.device, pixels_, nullptr);
    vkFreeMemory(gpu.device, memory_, nullptr);
}

uint32_t Swapchain::acquire(VkSemaphore semaphore) {
    uint32_t index = ~0U;
    const VkResult result =
        vkAcquireNextImageKHR(gpu.device, handle, UINT64_MAX, semaphore, semaphore ? VK_NULL_HANDLE : fence_, &index);
    EXPECT((result == VK_SUCCESS || result == VK_SUBOPTIMAL_KHR) && index < images.size());
    if (!semaphore) gpu.wait(fence_);
    return index;
}

VkSemaphore Swapchain::draw(uint32_t index, uint32_t colour, VkSemaphore acquired) {
    constexpr VkPipelineStageFlags all = VK_PIPELINE_STAGE_ALL_COMMANDS_BIT;
    const auto change_layout = [&](VkImageLayout from, VkImageLayout to) {
        constexpr VkAccessFlags any = VK_ACCESS_MEMORY_READ_BIT | VK_ACCESS_MEMORY_WRITE_BIT;
        const VkMemoryBarrier memory{VK_STRUCTURE_TYPE_MEMORY_BARRIER, nullptr, any, any};
        const VkImageMemoryBarrier image{
            VK_STRUCTURE_TYPE_IMAGE_MEMORY_BARRIER, nullptr, any, any, from, to, 0, 0, images[index],
            {VK_IMAGE_ASPECT_COLOR_BIT, 0, 1, 0, 1}};
        vkCmdPipelineBarrier(commands_, all, all, 0, 1, &memory, 0, nullptr, 1, &image);
    };
    const VkCommandBufferBeginInfo begin{.sType = VK_STRUCTURE_TYPE_COMMAND_BUFFER_BEGIN_INFO};
    OK(vkBeginCommandBuffer(commands_, &begin));
    const VkDeviceSize half = VkDeviceSize{extent.width} * (extent.height / 2) * 4;
    vkCmdFillBuffer(commands_, pixels_, 0, half, 0xFF000000 | colour);
    vkCmdFillBuffer(commands_, pixels_, half, VK_WHOLE_SIZE, 0xFF000000 | white);
    change_layout(VK_IMAGE_LAYOUT_UNDEFINED, VK_IMAGE_LAYOUT_TRANSFER_DST_OPTIMAL);
    const VkBufferImageCopy region{.imageSubresource = {VK_IMAGE_ASPECT_COLOR_BIT, 0, 0, 1},
                                   .imageExtent = {extent.width, extent.height, 1}};
    vkCmdCopyBufferToImage(commands_, pixels_, images[index], VK_IMAGE_LAYOUT_TRANSFER_DST_OPTIMAL, 1, &region);
    change_layout(VK_IMAGE_LAYOUT_TRANSFER_DST_OPTIMAL, VK_IMAGE_LAYOUT_PRESENT_SRC_KHR);
    OK(vkEndCommandBuffer(commands_));
    const VkSubmitInfo submit{
        VK_STRUCTURE_TYPE_SUBMIT_INFO, nullptr, acquired ? 1U : 0U, &acquired, &all, 1, &commands_, 1, &drawn_[index]};
    {
        const std::lock_guard lock(gpu.queue_lock);
        OK(vkQueueSubmit(gpu.queue, 1, &submit, fence_));
    }
    gpu.wait(fence_);
    return drawn_[index];
}

VkResult Swapchain::present(uint32_t index, VkSemaphore drawn, const void* chain) const {
    const VkPresentInfoKHR info{VK_STRUCTURE_TYPE_PRESENT_INFO_KHR, chain, 1, &drawn, 1, &handle, &index, nullptr};
    const std::lock_guard lock(gpu.queue_lock);
    return vkQueuePresentKHR(gpu.queue, &info);
}

VkResult Swapchain::show(uint32_t colour, const void* chain) {
    const uint32_t index = acquire(acquired_);
    return present(index, draw(index, colour, acquired_), chain);
}

}  // namespace scene

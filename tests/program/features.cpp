#include "features.hpp"

#include <functional>
#include <map>
#include <memory>
#include <optional>
#include <thread>

namespace {

using namespace scene;

struct Use {
    Use(Gpu& its_gpu, bool is_scaled, int number = 0)
        : gpu(its_gpu), scaled(is_scaled), window(gpu, window_size, number) {}

    VkSwapchainCreateInfoKHR info(VkSwapchainKHR old = VK_NULL_HANDLE) const {
        VkSurfaceCapabilitiesKHR now{};
        OK(vkGetPhysicalDeviceSurfaceCapabilitiesKHR(gpu.physical, window.surface, &now));
        EXPECT(now.currentExtent.width == window.size.width && now.currentExtent.height == window.size.height);
        VkSwapchainCreateInfoKHR it = scaled ? request(window, small, &stretch) : request(window, now.currentExtent);
        it.oldSwapchain = old;
        return it;
    }

    Gpu& gpu;
    bool scaled;
    Window window;
};

void counts_and_usage(Use& use) {
    for (const uint32_t count : {3U, 4U, 7U}) {
        VkSwapchainCreateInfoKHR info = use.info();
        info.minImageCount = count;
        info.imageUsage |= VK_IMAGE_USAGE_SAMPLED_BIT | VK_IMAGE_USAGE_COLOR_ATTACHMENT_BIT;
        Swapchain swapchain(use.gpu, info);
        EXPECT(swapchain.images.size() == count);
        for (VkImage image : swapchain.images) {
            const VkImageViewCreateInfo view_info{VK_STRUCTURE_TYPE_IMAGE_VIEW_CREATE_INFO,
                                                  nullptr,
                                                  0,
                                                  image,
                                                  VK_IMAGE_VIEW_TYPE_2D,
                                                  info.imageFormat,
                                                  {},
                                                  {VK_IMAGE_ASPECT_COLOR_BIT, 0, 1, 0, 1}};
            VkImageView view = VK_NULL_HANDLE;
            OK(vkCreateImageView(use.gpu.device, &view_info, nullptr, &view));
            vkDestroyImageView(use.gpu.device, view, nullptr);
        }
        // As many as may be held at once, each with pixels of its own, presented in the opposite order.
        std::map<uint32_t, VkSemaphore, std::greater<>> held;
        VkSurfaceCapabilitiesKHR offered{};
        OK(vkGetPhysicalDeviceSurfaceCapabilitiesKHR(use.gpu.physical, use.window.surface, &offered));
        const uint32_t most_held = count - offered.minImageCount + 1;
        for (uint32_t i = 0; i < most_held; ++i) {
            const uint32_t index = swapchain.acquire();
            held[index] = swapchain.draw(index, count << 8U | index);
        }
        EXPECT(held.size() == most_held);
        for (const auto& [index, drawn] : held) {
            OK(swapchain.present(index, drawn));
            EXPECT(fills(use.window, count << 8U | index));
        }
    }
}

void several_in_one_present(Use& use) {
    Use other(use.gpu, true, 1);
    Swapchain first(use.gpu, use.info());
    Swapchain second(use.gpu, other.info());
    for (uint32_t colour = 1; colour < 6; ++colour) {
        const uint32_t indices[] = {first.acquire(), second.acquire()};
        const VkSemaphore drawn[] = {first.draw(indices[0], colour), second.draw(indices[1], colour << 8U)};
        const VkSwapchainKHR handles[] = {first.handle, second.handle};
        VkResult results[] = {VK_ERROR_UNKNOWN, VK_ERROR_UNKNOWN};
        const VkPresentInfoKHR info{
            VK_STRUCTURE_TYPE_PRESENT_INFO_KHR, nullptr, 2, drawn, 2, handles, indices, results};
        OK(vkQueuePresentKHR(use.gpu.queue, &info));
        EXPECT(results[0] == VK_SUCCESS && results[1] == VK_SUCCESS);
        EXPECT(fills(use.window, colour) && fills(other.window, colour << 8U));
    }
}

void old_swapchains(Use& use) {
    VkFence fence = use.gpu.make_fence();
    const VkSwapchainPresentFenceInfoEXT fenced{VK_STRUCTURE_TYPE_SWAPCHAIN_PRESENT_FENCE_INFO_EXT, nullptr, 1, &fence};
    auto swapchain = std::make_unique<Swapchain>(use.gpu, use.info());
    for (uint32_t colour = 1; colour < 6; ++colour) {
        const uint32_t index = swapchain->acquire();
        auto next = std::make_unique<Swapchain>(use.gpu, use.info(swapchain->handle));
        OK(next->created);
        const VkResult late = swapchain->present(index, swapchain->draw(index, 0x777777), &fenced);
        EXPECT(late == VK_SUCCESS || late == VK_SUBOPTIMAL_KHR || late == VK_ERROR_OUT_OF_DATE_KHR);
        use.gpu.wait(fence);
        swapchain = std::move(next);
        OK(swapchain->show(colour));
        EXPECT(fills(use.window, colour));
    }
    EXPECT(Swapchain(use.gpu, use.info()).created == VK_ERROR_NATIVE_WINDOW_IN_USE_KHR);
    vkDestroyFence(use.gpu.device, fence, nullptr);
}

void resizing(Use& use) {
    auto swapchain = std::make_unique<Swapchain>(use.gpu, use.info());
    uint32_t colour = 0;
    for (const VkExtent2D size : {VkExtent2D{300, 90}, {64, 200}, {100, 50}, window_size}) {
        use.window.resize(size);
        if (!use.scaled) swapchain = std::make_unique<Swapchain>(use.gpu, use.info(swapchain->handle));
        OK(swapchain->show(++colour));
        EXPECT(fills(use.window, colour));
    }
}

void present_fences(Use& use) {
    Swapchain swapchain(use.gpu, use.info());
    VkFence fence = use.gpu.make_fence();
    const VkSwapchainPresentFenceInfoEXT fenced{VK_STRUCTURE_TYPE_SWAPCHAIN_PRESENT_FENCE_INFO_EXT, nullptr, 1, &fence};
    for (uint32_t colour = 1; colour < 10; ++colour) {
        OK(swapchain.show(colour, &fenced));
        use.gpu.wait(fence);
    }
    EXPECT(fills(use.window, 9));
    vkDestroyFence(use.gpu.device, fence, nullptr);
}

void mode_switching(Use& use) {
    VkSurfacePresentModeEXT fifo{VK_STRUCTURE_TYPE_SURFACE_PRESENT_MODE_EXT, nullptr, VK_PRESENT_MODE_FIFO_KHR};
    const VkPhysicalDeviceSurfaceInfo2KHR which{VK_STRUCTURE_TYPE_PHYSICAL_DEVICE_SURFACE_INFO_2_KHR, &fifo,
                                                use.window.surface};
    std::vector<VkPresentModeKHR> modes(8);
    VkSurfacePresentModeCompatibilityEXT compatible{VK_STRUCTURE_TYPE_SURFACE_PRESENT_MODE_COMPATIBILITY_EXT, nullptr,
                                                    8, modes.data()};
    VkSurfaceCapabilities2KHR answer{.sType = VK_STRUCTURE_TYPE_SURFACE_CAPABILITIES_2_KHR, .pNext = &compatible};
    OK(vkGetPhysicalDeviceSurfaceCapabilities2KHR(use.gpu.physical, &which, &answer));
    modes.resize(compatible.presentModeCount);
    std::erase_if(modes, [](VkPresentModeKHR it) { return it > VK_PRESENT_MODE_FIFO_RELAXED_KHR; });
    EXPECT(modes.size() > 1);

    VkSwapchainCreateInfoKHR info = use.info();
    const VkSwapchainPresentModesCreateInfoEXT list{VK_STRUCTURE_TYPE_SWAPCHAIN_PRESENT_MODES_CREATE_INFO_EXT,
                                                    const_cast<void*>(info.pNext), static_cast<uint32_t>(modes.size()),
                                                    modes.data()};
    info.pNext = &list;
    info.minImageCount = answer.surfaceCapabilities.minImageCount;
    Swapchain swapchain(use.gpu, info);
    for (uint32_t colour = 1; colour < 7; ++colour) {
        const VkSwapchainPresentModeInfoEXT next{VK_STRUCTURE_TYPE_SWAPCHAIN_PRESENT_MODE_INFO_EXT, nullptr, 1,
                                                 &modes[colour % modes.size()]};
        OK(swapchain.show(colour, &next));
        EXPECT(fills(use.window, colour));
    }
}

void releasing(Use& use) {
    Swapchain swapchain(use.gpu, use.info());
    // More often than there are images, so one that got lost would show.
    for (int round = 0; round < 10; ++round) {
        const uint32_t index = swapchain.acquire();
        const VkReleaseSwapchainImagesInfoEXT info{VK_STRUCTURE_TYPE_RELEASE_SWAPCHAIN_IMAGES_INFO_EXT, nullptr,
                                                   swapchain.handle, 1, &index};
        OK(use.gpu.release(use.gpu.device, &info));
    }
    OK(swapchain.show(1));
    EXPECT(fills(use.window, 1));
}

void deferred_allocation(Use& use) {
    VkSwapchainCreateInfoKHR info = use.info();
    info.flags = VK_SWAPCHAIN_CREATE_DEFERRED_MEMORY_ALLOCATION_BIT_EXT;
    Swapchain swapchain(use.gpu, info);
    OK(swapchain.show(1));
    EXPECT(fills(use.window, 1));
}

// Drawing into an image of one's own that is bound to the swapchain's, as Vulkan 1.1 allows.
void aliasing(Use& use) {
    const VkSwapchainCreateInfoKHR asked = use.info();
    Swapchain swapchain(use.gpu, asked);
    VkFence fence = use.gpu.make_fence();
    const VkAcquireNextImageInfoKHR next{
        VK_STRUCTURE_TYPE_ACQUIRE_NEXT_IMAGE_INFO_KHR, nullptr, swapchain.handle, patience, VK_NULL_HANDLE, fence, 1};
    uint32_t index = 0;
    OK(vkAcquireNextImage2KHR(use.gpu.device, &next, &index));
    use.gpu.wait(fence);
    const VkImageSwapchainCreateInfoKHR of{VK_STRUCTURE_TYPE_IMAGE_SWAPCHAIN_CREATE_INFO_KHR, nullptr,
                                           swapchain.handle};
    const VkImageCreateInfo info{VK_STRUCTURE_TYPE_IMAGE_CREATE_INFO,
                                 &of,
                                 0,
                                 VK_IMAGE_TYPE_2D,
                                 asked.imageFormat,
                                 {asked.imageExtent.width, asked.imageExtent.height, 1},
                                 1,
                                 1,
                                 VK_SAMPLE_COUNT_1_BIT,
                                 VK_IMAGE_TILING_OPTIMAL,
                                 asked.imageUsage};
    VkImage alias = VK_NULL_HANDLE;
    OK(vkCreateImage(use.gpu.device, &info, nullptr, &alias));
    const VkBindImageMemorySwapchainInfoKHR to{VK_STRUCTURE_TYPE_BIND_IMAGE_MEMORY_SWAPCHAIN_INFO_KHR, nullptr,
                                               swapchain.handle, index};
    const VkBindImageMemoryInfo bind{VK_STRUCTURE_TYPE_BIND_IMAGE_MEMORY_INFO, &to, alias, VK_NULL_HANDLE, 0};
    OK(vkBindImageMemory2(use.gpu.device, 1, &bind));
    swapchain.images[index] = alias;
    OK(swapchain.present(index, swapchain.draw(index, 1)));
    EXPECT(fills(use.window, 1));
    use.gpu.wait_until_idle();
    vkDestroyImage(use.gpu.device, alias, nullptr);
    vkDestroyFence(use.gpu.device, fence, nullptr);
}

// Structs of other extensions, before and after those of the layer's, which must leave each chain as it was.
void other_structs(Use& use) {
    VkSurfacePresentModeEXT fifo{VK_STRUCTURE_TYPE_SURFACE_PRESENT_MODE_EXT, nullptr, VK_PRESENT_MODE_FIFO_KHR};
    const VkPhysicalDeviceSurfaceInfo2KHR which{VK_STRUCTURE_TYPE_PHYSICAL_DEVICE_SURFACE_INFO_2_KHR, &fifo,
                                                use.window.surface};
    VkSurfacePresentScalingCapabilitiesEXT offered{.sType = VK_STRUCTURE_TYPE_SURFACE_PRESENT_SCALING_CAPABILITIES_EXT};
    VkSurfaceProtectedCapabilitiesKHR protection{VK_STRUCTURE_TYPE_SURFACE_PROTECTED_CAPABILITIES_KHR, &offered, 77};
    VkSurfaceCapabilities2KHR answer{.sType = VK_STRUCTURE_TYPE_SURFACE_CAPABILITIES_2_KHR, .pNext = &protection};
    OK(vkGetPhysicalDeviceSurfaceCapabilities2KHR(use.gpu.physical, &which, &answer));
    EXPECT(protection.supportsProtected == VK_FALSE && protection.pNext == &offered);
    EXPECT((offered.supportedPresentScaling & VK_PRESENT_SCALING_STRETCH_BIT_EXT) != 0);

    constexpr auto local = VK_DEVICE_GROUP_PRESENT_MODE_LOCAL_BIT_KHR;
    VkSwapchainCreateInfoKHR info = use.info();
    VkDeviceGroupSwapchainCreateInfoKHR group{VK_STRUCTURE_TYPE_DEVICE_GROUP_SWAPCHAIN_CREATE_INFO_KHR, info.pNext,
                                              local};
    info.pNext = &group;
    Swapchain swapchain(use.gpu, info);
    EXPECT(group.pNext == (use.scaled ? &stretch : nullptr));
    const uint32_t mask = 1;
    const VkDeviceGroupPresentInfoKHR present{VK_STRUCTURE_TYPE_DEVICE_GROUP_PRESENT_INFO_KHR, nullptr, 1, &mask,
                                              local};
    OK(swapchain.show(1, &present));
    EXPECT(fills(use.window, 1));

    // In read-only memory.
    static constexpr VkFence no_fence[1]{};
    static constexpr VkSwapchainPresentFenceInfoEXT last{VK_STRUCTURE_TYPE_SWAPCHAIN_PRESENT_FENCE_INFO_EXT, nullptr, 1,
                                                         no_fence};
    static constexpr VkDeviceGroupPresentInfoKHR first{VK_STRUCTURE_TYPE_DEVICE_GROUP_PRESENT_INFO_KHR, &last, 0,
                                                       nullptr, local};
    OK(swapchain.show(2, &first));
    EXPECT(fills(use.window, 2));
}

const std::map<std::string, void (*)(Use&)> features{{"counts", counts_and_usage}, {"several", several_in_one_present},
                                                     {"old", old_swapchains},      {"resize", resizing},
                                                     {"fences", present_fences},   {"switch", mode_switching},
                                                     {"release", releasing},       {"deferred", deferred_allocation},
                                                     {"alias", aliasing},          {"structs", other_structs}};

}  // namespace

void use_feature(Gpu& gpu, const std::string& name) {
    for (const bool scaled : {false, true}) {
        Use use(gpu, scaled);
        features.at(name)(use);
    }
}

void use_features_in_threads(Gpu& gpu) {
    Gpu second;
    // It ends after the threads, since loader 1.3.239 walks its list of devices without a lock in vkCreateSwapchainKHR.
    std::optional<Gpu> third;
    std::vector<std::jthread> running;
    running.reserve(5);
    for (int number = 0; number < 4; ++number) {
        running.emplace_back([&, number] {
            for (const bool scaled : {number % 2 == 0, number % 2 != 0}) {
                Use use(number < 2 ? gpu : second, scaled, number);
                for (const auto feature : {resizing, present_fences, releasing, old_swapchains, mode_switching})
                    feature(use);
            }
        });
    }
    running.emplace_back([&] { third.emplace(); });
}

// A program that uses present scaling, for `vkscaleinfo replay` to run. Its arguments name what it is to do. It exits
// with 1 at the first thing that is not as the specification says.

#include <functional>
#include <map>
#include <memory>
#include <string>
#include <thread>

#include "scene.hpp"

namespace {

using namespace scene;
using Scaling = VkSwapchainPresentScalingCreateInfoEXT;

constexpr VkExtent2D window_size{200, 160};
constexpr VkExtent2D small{100, 50};

Scaling scaling(VkFlags method, VkFlags x = 0, VkFlags y = 0) {
    return {VK_STRUCTURE_TYPE_SWAPCHAIN_PRESENT_SCALING_CREATE_INFO_EXT, nullptr, method, x, y};
}

const Scaling stretch = scaling(VK_PRESENT_SCALING_STRETCH_BIT_EXT);

bool fills(const Window& window, uint32_t colour) {
    return window.look(colour) ==
           Sight{0, 0, static_cast<int>(window.size.width), static_cast<int>(window.size.height), colour, white};
}

// Prints, for each combination: its three values, the result, and where a small image is seen.
void matrix(Gpu& gpu) {
    Window window(gpu, window_size);
    uint32_t colour = 0x102030;
    for (const VkFlags method : {0U, 1U, 2U, 4U}) {
        for (const VkFlags x : {0U, 1U, 2U, 4U}) {
            for (const VkFlags y : {0U, 1U, 2U, 4U}) {
                if ((x == 0) != (y == 0)) continue;
                const Scaling asked = scaling(method, x, y);
                Swapchain swapchain(gpu, request(window, method == 0 ? window.size : small, &asked));
                Sight sight{};
                if (swapchain.created == VK_SUCCESS) {
                    OK(swapchain.show(++colour));
                    sight = window.look(colour);
                    EXPECT(sight.top_left == colour && sight.bottom_right == white);
                }
                std::printf("%u %u %u %d %d %d %d %d\n", method, x, y, swapchain.created, sight.x, sight.y, sight.width,
                            sight.height);
                std::fflush(stdout);
            }
        }
    }
}

// Each feature is used twice: with a swapchain of the window's size, and with a small one that is stretched.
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

// Two instances with a device each. On each, two threads share the one queue.
void threads(Gpu& gpu) {
    Gpu second;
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
    running.emplace_back([] { const Gpu passing; });
}

// Its result is printed; the layer says the rest.
void invalid(Gpu& gpu) {
    const Window window(gpu, window_size);
    const Scaling one_gravity = scaling(VK_PRESENT_SCALING_ONE_TO_ONE_BIT_EXT, VK_PRESENT_GRAVITY_MIN_BIT_EXT);
    std::printf("%d\n", Swapchain(gpu, request(window, small, &one_gravity)).created);
    std::printf("%d\n", Swapchain(gpu, request(window, small)).created);
}

// What an engine does: try the best method first, and make do with the next.
void fall_back(Gpu& gpu) {
    Window window(gpu, window_size);
    Swapchain first(gpu, request(window, window.size));
    const Scaling best = scaling(VK_PRESENT_SCALING_ASPECT_RATIO_STRETCH_BIT_EXT);
    VkSwapchainCreateInfoKHR info = request(window, small, &best);
    info.oldSwapchain = first.handle;
    EXPECT(Swapchain(gpu, info).created < 0);
    // The call that failed has retired the first all the same.
    Swapchain second(gpu, request(window, small, &stretch));
    OK(second.show(1));
    EXPECT(fills(window, 1));
}

// Prints what presents return after a resize, until one fails.
template <bool scaled>
void keep_presenting(Gpu& gpu) {
    Window window(gpu, window_size);
    Swapchain swapchain(gpu, scaled ? request(window, small, &stretch) : request(window, window.size));
    VkResult result = swapchain.show(1);
    window.resize({240, 100});
    for (int frame = 0; frame < 3 && result >= 0; ++frame) std::printf("%d\n", result = swapchain.show(2));
}

// Prints the results of a list of modes, alone and with scaling.
void mode_lists(Gpu& gpu) {
    const Window window(gpu, window_size);
    const VkPresentModeKHR fifo = VK_PRESENT_MODE_FIFO_KHR;
    Scaling scaled = stretch;
    for (Scaling* const more : {static_cast<Scaling*>(nullptr), &scaled}) {
        const VkSwapchainPresentModesCreateInfoEXT list{VK_STRUCTURE_TYPE_SWAPCHAIN_PRESENT_MODES_CREATE_INFO_EXT, more,
                                                        1, &fifo};
        std::printf("%d\n", Swapchain(gpu, request(window, window.size, &list)).created);
    }
}

// One thread waits for work that can finish only after the other has acquired an image.
void acquire_beside_a_wait(Gpu& gpu) {
    const Window window(gpu, window_size);
    const Swapchain swapchain(gpu, request(window, small, &stretch));
    const VkEventCreateInfo event_info{.sType = VK_STRUCTURE_TYPE_EVENT_CREATE_INFO};
    VkEvent event = VK_NULL_HANDLE;
    OK(vkCreateEvent(gpu.device, &event_info, nullptr, &event));
    const VkCommandPoolCreateInfo pool_info{.sType = VK_STRUCTURE_TYPE_COMMAND_POOL_CREATE_INFO};
    VkCommandPool pool = VK_NULL_HANDLE;
    OK(vkCreateCommandPool(gpu.device, &pool_info, nullptr, &pool));
    const VkCommandBufferAllocateInfo one{VK_STRUCTURE_TYPE_COMMAND_BUFFER_ALLOCATE_INFO, nullptr, pool,
                                          VK_COMMAND_BUFFER_LEVEL_PRIMARY, 1};
    VkCommandBuffer commands = VK_NULL_HANDLE;
    OK(vkAllocateCommandBuffers(gpu.device, &one, &commands));
    const VkCommandBufferBeginInfo begin{.sType = VK_STRUCTURE_TYPE_COMMAND_BUFFER_BEGIN_INFO};
    OK(vkBeginCommandBuffer(commands, &begin));
    vkCmdWaitEvents(commands, 1, &event, VK_PIPELINE_STAGE_HOST_BIT, VK_PIPELINE_STAGE_ALL_COMMANDS_BIT, 0, nullptr, 0,
                    nullptr, 0, nullptr);
    OK(vkEndCommandBuffer(commands));
    const VkSubmitInfo submit{
        .sType = VK_STRUCTURE_TYPE_SUBMIT_INFO, .commandBufferCount = 1, .pCommandBuffers = &commands};
    OK(vkQueueSubmit(gpu.queue, 1, &submit, VK_NULL_HANDLE));

    std::jthread waiting([&] { gpu.wait_until_idle(); });
    std::this_thread::sleep_for(std::chrono::milliseconds(100));
    VkFence fence = gpu.make_fence();
    uint32_t index = 0;
    OK(vkAcquireNextImageKHR(gpu.device, swapchain.handle, 0, VK_NULL_HANDLE, fence, &index));
    OK(vkSetEvent(gpu.device, event));
    waiting.join();
    gpu.wait(fence);
    vkDestroyFence(gpu.device, fence, nullptr);
    vkDestroyCommandPool(gpu.device, pool, nullptr);
    vkDestroyEvent(gpu.device, event, nullptr);
}

}  // namespace

int main(int argc, char** argv) {
    const std::map<std::string, void (*)(Gpu&)> others{{"matrix", matrix},
                                                       {"threads", threads},
                                                       {"invalid", invalid},
                                                       {"fall-back", fall_back},
                                                       {"lists", mode_lists},
                                                       {"beside-a-wait", acquire_beside_a_wait},
                                                       {"keep-presenting", keep_presenting<true>},
                                                       {"keep-presenting-plain", keep_presenting<false>}};
    Gpu gpu;
    for (const std::string& name : std::vector<std::string>(argv + 1, argv + argc)) {
        if (others.contains(name)) {
            others.at(name)(gpu);
            continue;
        }
        for (const bool scaled : {false, true}) {
            Use use(gpu, scaled);
            features.at(name)(use);
        }
    }
}

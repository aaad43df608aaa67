// A program that uses present scaling, for `vkscaleinfo replay` to run. Its arguments name what it is to do. It exits
// with 1 at the first thing that is not as the specification says.

#include <map>
#include <string>
#include <thread>

#include "features.hpp"
#include "newer_extensions.hpp"

namespace {

using namespace scene;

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

// Prints what each acquire and present returns after a resize, until one fails.
template <bool scaled>
void keep_presenting(Gpu& gpu) {
    Window window(gpu, window_size);
    Swapchain swapchain(gpu, scaled ? request(window, small, &stretch) : request(window, window.size));
    VkResult result = swapchain.show(1);
    window.resize({240, 100});
    VkFence fence = gpu.make_fence();
    for (int frame = 0; frame < 3 && result >= 0; ++frame) {
        uint32_t index = 0;
        result = vkAcquireNextImageKHR(gpu.device, swapchain.handle, patience, VK_NULL_HANDLE, fence, &index);
        std::printf("%d\n", result);
        if (result < 0) break;
        gpu.wait(fence);
        std::printf("%d\n", result = swapchain.present(index, swapchain.draw(index, 2)));
    }
    vkDestroyFence(gpu.device, fence, nullptr);
}

// Prints the colour space of each format. Their extension is not enabled.
void colour_spaces(Gpu& gpu) {
    const Window window(gpu, window_size);
    std::vector<VkSurfaceFormatKHR> formats(100);
    uint32_t count = 100;
    OK(vkGetPhysicalDeviceSurfaceFormatsKHR(gpu.physical, window.surface, &count, formats.data()));
    for (uint32_t i = 0; i < count; ++i) std::printf("%d\n", formats[i].colorSpace);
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

void ask_with_short_array(Gpu& gpu) {
    const Window window(gpu, window_size);
    VkPresentModeKHR modes[] = {VK_PRESENT_MODE_MAX_ENUM_KHR, VK_PRESENT_MODE_MAX_ENUM_KHR};
    uint32_t count = 1;
    vkGetPhysicalDeviceSurfacePresentModesKHR(gpu.physical, window.surface, &count, modes);
    EXPECT(count == 1 && modes[0] != VK_PRESENT_MODE_MAX_ENUM_KHR && modes[1] == VK_PRESENT_MODE_MAX_ENUM_KHR);
}

}  // namespace

int main(int argc, char** argv) {
    const std::map<std::string, void (*)(Gpu&)> others{{"matrix", matrix},
                                                       {"threads", use_features_in_threads},
                                                       {"present-wait", [](Gpu&) { wait_for_presents(1); }},
                                                       {"present-wait-2", [](Gpu&) { wait_for_presents(2); }},
                                                       {"hdr", [](Gpu&) { keep_hdr_metadata(); }},
                                                       {"newer-structs", [](Gpu&) { use_newer_structs(); }},
                                                       {"short-array", ask_with_short_array},
                                                       {"extensions", [](Gpu&) { list_extensions(); }},
                                                       {"invalid", invalid},
                                                       {"fall-back", fall_back},
                                                       {"lists", mode_lists},
                                                       {"colour-spaces", colour_spaces},
                                                       {"beside-a-wait", acquire_beside_a_wait},
                                                       {"keep-presenting", keep_presenting<true>},
                                                       {"keep-presenting-plain", keep_presenting<false>}};
    Gpu gpu;
    for (const std::string& name : std::vector<std::string>(argv + 1, argv + argc)) {
        if (others.contains(name)) {
            others.at(name)(gpu);
        } else {
            use_feature(gpu, name);
        }
    }
}

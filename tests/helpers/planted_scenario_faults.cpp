// Faults that show only when a swapchain is used in a certain way. QUIRK=in_use:NAME names the one to plant. This
// shares no logic with the replay layer, so that each can test the other.

#include <fcntl.h>
#include <wayland-client.h>

#include <chrono>
#include <cstdlib>
#include <thread>
#include <utility>

#include "quirks.hpp"

// After the Vulkan core header, which it needs.
#include <vulkan/vulkan_wayland.h>

namespace vksi::layer {
namespace {

constexpr VkStructureType scaling_type = VK_STRUCTURE_TYPE_SWAPCHAIN_PRESENT_SCALING_CREATE_INFO_EXT;
constexpr VkStructureType fences_type = VK_STRUCTURE_TYPE_SWAPCHAIN_PRESENT_FENCE_INFO_EXT;

using Clock = std::chrono::steady_clock;
using namespace std::chrono_literals;

struct Known {
    Clock::time_point ready_at{};  // of its first image
    bool scaled = false;
    VkSurfaceKHR surface = VK_NULL_HANDLE;
    Extent extent{};
    bool retired = false;
    bool follows_a_resize = false;
    bool is_deferred = false;
    bool has_released = false;
    bool has_refused_acquire = false;
    uint32_t held = 0;
    uint32_t fences = 0;
    uint32_t plain_presents = 0;
    uint32_t acquires = 0;
    uint32_t last_index = 0;
};

std::string fault;
std::map<VkSwapchainKHR, Known> known;
std::vector<void*> leaked;
Clock::time_point resized_at;
wl_surface* the_wayland_surface = nullptr;

void leak() {
    constexpr size_t mebibytes_4 = 4U << 20U;
    if (fault == "leaks_memory" || fault == "leaks_addresses") leaked.push_back(std::malloc(mebibytes_4));
    if (fault == "leaks_memory") std::fill_n(static_cast<volatile char*>(leaked.back()), mebibytes_4, 1);
    if (fault == "leaks_files") open("/dev/null", O_RDONLY);
    // Healthy: a cache that is emptied now and then, and one that fills up.
    if (fault == "caches" || (fault == "fills_a_pool" && leaked.size() < 30))
        leaked.push_back(std::malloc(mebibytes_4));
    if (fault != "caches" || leaked.size() < 20) return;
    for (void* const block : std::exchange(leaked, {})) std::free(block);
}

VkResult VKAPI_CALL create(VkDevice device, const VkSwapchainCreateInfoKHR* asked,
                           const VkAllocationCallbacks* allocator, VkSwapchainKHR* out) {
    static uint32_t recreations = 0;
    static std::map<VkSurfaceKHR, Extent> first_extents;
    VkSwapchainCreateInfoKHR info = *asked;
    const auto* const scaling = find_in_chain<const VkSwapchainPresentScalingCreateInfoEXT>(info.pNext, scaling_type);
    Known it{.scaled = scaling && scaling->scalingBehavior != 0,
             .surface = info.surface,
             .extent = from_vk(info.imageExtent)};
    it.follows_a_resize =
        info.clipped != VK_FALSE &&
        first_extents.emplace(info.surface, from_vk(info.imageExtent)).first->second != from_vk(info.imageExtent);
    it.is_deferred = (info.flags & VK_SWAPCHAIN_CREATE_DEFERRED_MEMORY_ALLOCATION_BIT_EXT) != 0;
    static Extent last_extent = from_vk(info.imageExtent);
    if (std::exchange(last_extent, from_vk(info.imageExtent)) != from_vk(info.imageExtent)) resized_at = Clock::now();
    recreations = info.oldSwapchain ? recreations + 1 : 0;
    if (fault == "recreation_fails" && recreations == 10) return VK_ERROR_INITIALIZATION_FAILED;
    if (fault == "recreation_crashes" && recreations == 10) std::abort();
    if (fault == "deferred_creation_fails" && it.is_deferred) return VK_ERROR_INITIALIZATION_FAILED;
    if (info.oldSwapchain) {
        // As AMD's RDNA4 driver does.
        if (fault == "first_image_is_late" || fault == "first_acquire_blocks") it.ready_at = Clock::now() + 2s;
        static bool was_late = false;
        if (fault == "one_image_is_late" && !std::exchange(was_late, true)) it.ready_at = Clock::now() + 2s;
        known[info.oldSwapchain].retired = true;
        leak();
    }
    // It only says that it scales, so the real driver goes out of date at a resize.
    if (it.scaled) const_cast<VkSwapchainPresentScalingCreateInfoEXT*>(scaling)->scalingBehavior = 0;
    VKSI_TRY(next_dispatch(device).CreateSwapchainKHR(device, &info, allocator, out));
    known[*out] = it;
    return VK_SUCCESS;
}

VkQueue the_queue = VK_NULL_HANDLE;

void signal_through(VkQueue queue, VkFence fence) { next_dispatch(queue).QueueSubmit(queue, 0, nullptr, fence); }

VkPhysicalDevice the_gpu = VK_NULL_HANDLE;

VkResult VKAPI_CALL note_gpu(VkPhysicalDevice gpu, VkSurfaceKHR surface, VkSurfaceCapabilitiesKHR* out) {
    the_gpu = gpu;
    return next_dispatch(gpu).GetPhysicalDeviceSurfaceCapabilitiesKHR(gpu, surface, out);
}

bool is_of_another_size(const Known& swapchain) {
    VkSurfaceCapabilitiesKHR now{};
    next_dispatch(the_gpu).GetPhysicalDeviceSurfaceCapabilitiesKHR(the_gpu, swapchain.surface, &now);
    return from_vk(now.currentExtent) != swapchain.extent;
}

VkResult give_no_image(VkResult real_result, VkFence fence) {
    if (fault == "always_times_out") return VK_TIMEOUT;
    if (fault == "is_never_ready") return VK_NOT_READY;
    if (fault == "failed_acquire_signals" && the_queue) {
        signal_through(the_queue, fence);
        next_dispatch(the_queue).QueueWaitIdle(the_queue);
    }
    return real_result;
}

VkResult VKAPI_CALL acquire(VkDevice device, VkSwapchainKHR swapchain, uint64_t timeout, VkSemaphore semaphore,
                            VkFence fence, uint32_t* index) {
    Known& it = known[swapchain];
    // As a hardware driver does that follows a desktop which allows one frame a second.
    if (fault == "one_frame_a_second") std::this_thread::sleep_for(1s - Clock::now().time_since_epoch() % 1s);
    if (fault == "first_image_is_late" && it.ready_at - Clock::now() > std::chrono::nanoseconds(timeout)) {
        std::this_thread::sleep_for(std::chrono::nanoseconds(timeout));
        return timeout == 0 ? VK_NOT_READY : VK_TIMEOUT;
    }
    std::this_thread::sleep_until(it.ready_at);
    if (fault == "second_acquire_stalls" && it.held > 0) return timeout == 0 ? VK_NOT_READY : VK_TIMEOUT;
    if (fault == "fifth_acquire_fails" && ++it.acquires >= 5) return VK_ERROR_UNKNOWN;
    if (fault == "recovers_slowly" && Clock::now() < resized_at + std::chrono::milliseconds(30))
        return VK_ERROR_OUT_OF_DATE_KHR;
    if (fault == "never_recovers" && it.follows_a_resize) return VK_ERROR_OUT_OF_DATE_KHR;
    if (fault == "presents_when_out_of_date" && is_of_another_size(it)) {
        it.has_refused_acquire = true;
        return VK_ERROR_OUT_OF_DATE_KHR;
    }
    if (fault == "deferred_use_fails" && it.is_deferred) return VK_ERROR_OUT_OF_DEVICE_MEMORY;
    const VkResult result =
        next_dispatch(device).AcquireNextImageKHR(device, swapchain, timeout, semaphore, fence, index);
    if (result == VK_NOT_READY || result == VK_TIMEOUT) return give_no_image(result, fence);
    if (result != VK_SUCCESS && result != VK_SUBOPTIMAL_KHR) return result;
    if (fault == "gives_an_image_twice" && it.held > 0) *index = it.last_index;
    it.last_index = *index;
    ++it.held;
    return result;
}

VkFence late_fence = VK_NULL_HANDLE;
Clock::time_point late_fence_due;

VkResult VKAPI_CALL present(VkQueue queue, const VkPresentInfoKHR* asked) {
    the_queue = queue;
    Known& it = known[*asked->pSwapchains];
    --it.held;
    if (fault == "last_image_fails" && *asked->pImageIndices == 3) return VK_ERROR_UNKNOWN;
    if (fault == "breaks_the_protocol" && it.retired) wl_surface_set_buffer_scale(the_wayland_surface, 0);
    if (fault == "retired_present_fails" && it.retired) return VK_ERROR_SURFACE_LOST_KHR;
    const auto* const mode = find_in_chain<const VkSwapchainPresentModeInfoEXT>(
        asked->pNext, VK_STRUCTURE_TYPE_SWAPCHAIN_PRESENT_MODE_INFO_EXT);
    if (fault == "switch_fails" && mode && *mode->pPresentModes == VK_PRESENT_MODE_MAILBOX_KHR) return VK_ERROR_UNKNOWN;
    const auto* const fences = find_in_chain<const VkSwapchainPresentFenceInfoEXT>(asked->pNext, fences_type);
    if (!fences && ++it.plain_presents == 12 && fault == "third_round_fails") return VK_ERROR_UNKNOWN;
    if (!fences) {
        const VkResult result = next_dispatch(queue).QueuePresentKHR(queue, asked);
        return fault == "presents_when_out_of_date" && it.has_refused_acquire ? VK_SUCCESS : result;
    }

    VkPresentInfoKHR info = *asked;
    info.pNext = nullptr;
    const VkResult result = next_dispatch(queue).QueuePresentKHR(queue, &info);
    ++it.fences;
    if ((fault == "retired_fence_stays" && it.retired) || (fault == "fifth_fence_stays" && it.fences == 5) ||
        (fault == "refused_fence_stays" && result == VK_ERROR_OUT_OF_DATE_KHR && !it.retired))
        return result;
    if ((fault == "fences_swap" && it.fences == 3) || (fault == "eighth_fence_is_late" && it.fences == 8)) {
        late_fence = *fences->pFences;
        late_fence_due = Clock::now() + (fault == "fences_swap" ? 0s : 2s);
    } else {
        signal_through(queue, *fences->pFences);
        next_dispatch(queue).QueueWaitIdle(queue);
    }
    return result;
}

VkResult VKAPI_CALL wait_for_fences(VkDevice device, uint32_t count, const VkFence* fences, VkBool32 all,
                                    uint64_t timeout) {
    if (*fences == late_fence && Clock::now() >= late_fence_due)
        signal_through(the_queue, std::exchange(late_fence, VkFence{}));
    return next_dispatch(device).WaitForFences(device, count, fences, all, timeout);
}

VkResult VKAPI_CALL release(VkDevice device, const VkReleaseSwapchainImagesInfoEXT* asked) {
    if (fault == "release_fails") return VK_ERROR_SURFACE_LOST_KHR;
    VkReleaseSwapchainImagesInfoEXT info = *asked;
    Known& it = known[info.swapchain];
    if (fault == "retired_release_fails" && it.retired) return VK_ERROR_SURFACE_LOST_KHR;
    it.held -= info.imageIndexCount;
    if (fault == "each_release_loses" || (fault == "first_release_loses" && !std::exchange(it.has_released, true)))
        --info.imageIndexCount;
    return next_dispatch(device).ReleaseSwapchainImagesEXT(device, &info);
}

VkResult VKAPI_CALL offer_stretch(VkPhysicalDevice gpu, const VkPhysicalDeviceSurfaceInfo2KHR* info,
                                  VkSurfaceCapabilities2KHR* out) {
    const VkResult result = next_dispatch(gpu).GetPhysicalDeviceSurfaceCapabilities2KHR(gpu, info, out);
    auto* const it = find_in_chain<VkSurfacePresentScalingCapabilitiesEXT>(
        out->pNext, VK_STRUCTURE_TYPE_SURFACE_PRESENT_SCALING_CAPABILITIES_EXT);
    if (it) it->supportedPresentScaling = VK_PRESENT_SCALING_STRETCH_BIT_EXT;
    return result;
}

}  // namespace

void plant_fault_in_use(const std::string& name) {
    fault = name;
    quirks.CreateSwapchainKHR = create;
    quirks.CreateWaylandSurfaceKHR = [](VkInstance instance, const void* info, const VkAllocationCallbacks* allocator,
                                        VkSurfaceKHR* out) {
        the_wayland_surface = static_cast<const VkWaylandSurfaceCreateInfoKHR*>(info)->surface;
        return next_dispatch(instance).CreateWaylandSurfaceKHR(instance, info, allocator, out);
    };
    quirks.GetPhysicalDeviceSurfaceCapabilitiesKHR = note_gpu;
    quirks.AcquireNextImageKHR = acquire;
    quirks.QueuePresentKHR = present;
    quirks.WaitForFences = wait_for_fences;
    quirks.ReleaseSwapchainImagesEXT = release;
    if (fault == "only_says_it_scales") quirks.GetPhysicalDeviceSurfaceCapabilities2KHR = offer_stretch;
}

}  // namespace vksi::layer

// Acquiring, releasing and presenting.

#include "layer/layer_chain.hpp"
#include "layer/replay.hpp"
#include "layer/swapchain.hpp"

namespace vksi::layer {
namespace {

constexpr VkStructureType fences_type = VK_STRUCTURE_TYPE_SWAPCHAIN_PRESENT_FENCE_INFO_EXT;
constexpr VkStructureType modes_type = VK_STRUCTURE_TYPE_SWAPCHAIN_PRESENT_MODE_INFO_EXT;

VkResult VKAPI_CALL acquire(VkDevice device, VkSwapchainKHR handle, uint64_t timeout, VkSemaphore semaphore,
                            VkFence fence, uint32_t* index) {
    const VkAcquireNextImageInfoKHR info{
        VK_STRUCTURE_TYPE_ACQUIRE_NEXT_IMAGE_INFO_KHR, nullptr, handle, timeout, semaphore, fence, 1};
    return with_swapchain(VulkanCall::vkAcquireNextImageKHR, device, handle,
                          [&](Swapchain& it) { return it.acquire(info, false, index); });
}

VkResult VKAPI_CALL acquire2(VkDevice device, const VkAcquireNextImageInfoKHR* info, uint32_t* index) {
    return with_swapchain(VulkanCall::vkAcquireNextImage2KHR, device, info->swapchain,
                          [&](Swapchain& it) { return it.acquire(*info, true, index); });
}

VkResult VKAPI_CALL release(VkDevice device, const VkReleaseSwapchainImagesInfoEXT* info) {
    return with_swapchain(VulkanCall::vkReleaseSwapchainImagesKHR, device, info->swapchain, [&](Swapchain& it) {
        return it.release({info->pImageIndices, info->imageIndexCount});
    });
}

VkResult VKAPI_CALL get_status(VkDevice device, VkSwapchainKHR handle) {
    return with_swapchain(VulkanCall::vkGetSwapchainStatusKHR, device, handle,
                          [](const Swapchain& it) { return it.status(); });
}

VkResult VKAPI_CALL wait_for_present(VkDevice device, VkSwapchainKHR handle, uint64_t present_id, uint64_t timeout) {
    return with_swapchain(VulkanCall::vkWaitForPresentKHR, device, handle,
                          [&](const Swapchain& it) { return it.wait_for_present(present_id, timeout); });
}

// One call of vkQueuePresentKHR.
class Present {
  public:
    Present(VkQueue queue, const VkPresentInfoKHR& info)
        : device_(device_of(queue)),
          queue_(device_.queue(queue)),
          info_(info),
          fences_(find_in_chain<const VkSwapchainPresentFenceInfoEXT>(info.pNext, fences_type)),
          ids_(find_in_chain<const VkPresentIdKHR>(info.pNext, VK_STRUCTURE_TYPE_PRESENT_ID_KHR)) {
        const auto* const modes = find_in_chain<const VkSwapchainPresentModeInfoEXT>(info.pNext, modes_type);
        for (uint32_t i = 0; i < info.swapchainCount; ++i) {
            Part& part = parts_.emplace_back(Part{device_.swapchains.find(info.pSwapchains[i]), info.pImageIndices[i]});
            if (modes && i < modes->swapchainCount) part.mode = modes->pPresentModes[i];
            if (fences_ && i < fences_->swapchainCount) part.fence = fences_->pFences[i];
            blits_ = blits_ || (part.swapchain && part.swapchain->own_images());
        }
    }

    VkResult run() {
        for (const Part& part : parts_) {
            const std::optional<BrokenRule> broken =
                part.swapchain
                    ? part.swapchain->find_broken_rule(part.index, part.mode)
                    : BrokenRule{"the swapchain does not exist", "VUID-VkPresentInfoKHR-pSwapchains-parameter"};
            if (broken) VKSI_TRY(refuse(VulkanCall::vkQueuePresentKHR, *broken));
        }
        std::vector<VkSemaphore> waits(info_.pWaitSemaphores, info_.pWaitSemaphores + info_.waitSemaphoreCount);
        if (blits_ || fences_ || !recording()->failures.empty()) {
            waits = submit_frames(waits);
        } else {
            for (Part& part : parts_) part.frame = {VK_SUCCESS, part.swapchain->handle(), part.index};
        }
        present_real_images(waits);
        return finish();
    }

  private:
    struct Part {
        std::shared_ptr<Swapchain> swapchain;
        uint32_t index;
        std::optional<VkPresentModeKHR> mode{};
        VkFence fence = VK_NULL_HANDLE;
        Swapchain::Frame frame{};
        VkResult real_result = VK_SUCCESS;
    };

    // Returns what the real present waits for. Whatever is submitted after the first comes after the program's waits.
    std::vector<VkSemaphore> submit_frames(std::span<const VkSemaphore> waits) {
        std::vector<VkSemaphore> ready;
        for (Part& part : parts_) {
            part.frame = part.swapchain->submit(queue_, part.index, part.mode, part.fence != VK_NULL_HANDLE,
                                                std::exchange(waits, {}));
            if (part.frame.swapchain) ready.push_back(part.frame.ready);
        }
        return ready;
    }

    void present_real_images(const std::vector<VkSemaphore>& waits) {
        std::vector<VkSwapchainKHR> swapchains;
        std::vector<uint32_t> indices;
        for (const Part& part : parts_) {
            if (!part.frame.swapchain) continue;
            swapchains.push_back(part.frame.swapchain);
            indices.push_back(part.frame.index);
        }
        if (swapchains.empty()) return;
        std::vector<VkResult> results(swapchains.size(), VK_RESULT_MAX_ENUM);
        // The structs in the chain have an item for each swapchain, so they hold only if none is left out.
        VkPresentInfoKHR info{VK_STRUCTURE_TYPE_PRESENT_INFO_KHR,
                              swapchains.size() == parts_.size() ? info_.pNext : nullptr,
                              static_cast<uint32_t>(waits.size()),
                              waits.data(),
                              static_cast<uint32_t>(swapchains.size()),
                              swapchains.data(),
                              indices.data(),
                              results.data()};
        std::vector replayed{fences_type, modes_type};
        if (blits_) replayed.push_back(VK_STRUCTURE_TYPE_PRESENT_REGIONS_KHR);
        const ScopedPNextFilter hidden(&info, ScopedPNextFilter::input, replayed);
        const std::lock_guard lock(queue_.lock);
        const VkResult of_all = device_.vk.QueuePresentKHR(queue_.handle, &info);
        auto result = results.begin();
        for (Part& part : parts_) {
            if (!part.frame.swapchain) continue;
            part.real_result = *result == VK_RESULT_MAX_ENUM ? of_all : *result;
            ++result;
        }
    }

    VkResult finish() {
        VkResult of_all = VK_SUCCESS;
        for (uint32_t i = 0; i < parts_.size(); ++i) {
            const Part& part = parts_[i];
            VkResult result = part.swapchain->presented(part.index, part.frame, part.real_result,
                                                        ids_ && ids_->pPresentIds ? ids_->pPresentIds[i] : 0);
            // The real present waits only for the layer's semaphores, so the program's are free once the queue is here.
            if (part.fence) result = worse(result, part.swapchain->signal_fence(queue_, part.frame, part.fence));
            if (info_.pResults) info_.pResults[i] = result;
            of_all = worse(of_all, result);
        }
        return of_all;
    }

    LogicalDevice& device_;
    Queue& queue_;
    const VkPresentInfoKHR& info_;
    const VkSwapchainPresentFenceInfoEXT* fences_;
    const VkPresentIdKHR* ids_;
    std::vector<Part> parts_;
    bool blits_ = false;
};

VkResult VKAPI_CALL present(VkQueue queue, const VkPresentInfoKHR* info) {
    return logged(VulkanCall::vkQueuePresentKHR, Present(queue, *info).run());
}

}  // namespace

PFN_vkVoidFunction find_presenting_addition(VkDevice device, std::string_view name) {
    const auto has = [&](const char* extension) {
        return device ? contains(device_of(device).extensions, extension)
                      : recording()->is_live || contains(recording()->device_extensions, extension);
    };
    if ((name == "vkReleaseSwapchainImagesEXT" && has(extension::swapchain_maintenance1_ext)) ||
        (name == "vkReleaseSwapchainImagesKHR" && has(extension::swapchain_maintenance1_khr)))
        return reinterpret_cast<PFN_vkVoidFunction>(release);
    return name == "vkGetSwapchainStatusKHR" && has(extension::shared_presentable_image)
               ? reinterpret_cast<PFN_vkVoidFunction>(get_status)
               : nullptr;
}

void install_presenting(Functions& functions) {
    functions.AcquireNextImageKHR = acquire;
    functions.AcquireNextImage2KHR = acquire2;
    functions.QueuePresentKHR = present;
    functions.WaitForPresentKHR = wait_for_present;
}

}  // namespace vksi::layer

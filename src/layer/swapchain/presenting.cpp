#include "layer/swapchain/presenting.hpp"

#include "layer/dispatch/pnext_filter.hpp"
#include "layer/swapchain/swapchain.hpp"

namespace vksi::layer {
namespace {

constexpr VkStructureType fences_type = VK_STRUCTURE_TYPE_SWAPCHAIN_PRESENT_FENCE_INFO_EXT;
constexpr VkStructureType modes_type = VK_STRUCTURE_TYPE_SWAPCHAIN_PRESENT_MODE_INFO_EXT;

VkResult VKAPI_CALL acquire(VkDevice device, VkSwapchainKHR handle, uint64_t timeout, VkSemaphore semaphore,
                            VkFence fence, uint32_t* index) {
    const VkAcquireNextImageInfoKHR info{
        VK_STRUCTURE_TYPE_ACQUIRE_NEXT_IMAGE_INFO_KHR, nullptr, handle, timeout, semaphore, fence, 1};
    return with_swapchain(VulkanCall::vkAcquireNextImageKHR, device, handle,
                          [&](Swapchain& swapchain) { return swapchain.acquire(info, false, index); });
}

VkResult VKAPI_CALL acquire2(VkDevice device, const VkAcquireNextImageInfoKHR* info, uint32_t* index) {
    return with_swapchain(VulkanCall::vkAcquireNextImage2KHR, device, info->swapchain,
                          [&](Swapchain& swapchain) { return swapchain.acquire(*info, true, index); });
}

VkResult VKAPI_CALL release(VkDevice device, const VkReleaseSwapchainImagesInfoEXT* info) {
    return with_swapchain(VulkanCall::vkReleaseSwapchainImagesKHR, device, info->swapchain, [&](Swapchain& swapchain) {
        return swapchain.release({info->pImageIndices, info->imageIndexCount});
    });
}

VkResult VKAPI_CALL get_status(VkDevice device, VkSwapchainKHR handle) {
    return with_swapchain(VulkanCall::vkGetSwapchainStatusKHR, device, handle,
                          [](const Swapchain& swapchain) { return swapchain.status(); });
}

VkResult VKAPI_CALL wait_for_present(VkDevice device, VkSwapchainKHR handle, uint64_t present_id, uint64_t timeout) {
    const auto wait_in = [&](VkSwapchainKHR real, uint64_t slice) {
        return device_of(device).vk.WaitForPresentKHR(device, real, present_id, slice);
    };
    return with_swapchain(VulkanCall::vkWaitForPresentKHR, device, handle, [&](Swapchain& swapchain) {
        return swapchain.output().wait_for_present(present_id, timeout, wait_in, [&] { return swapchain.status(); });
    });
}

VkResult VKAPI_CALL wait_for_present2(VkDevice device, VkSwapchainKHR handle, const VkPresentWait2InfoKHR* info) {
    const auto wait_in = [&](VkSwapchainKHR real, uint64_t slice) {
        VkPresentWait2InfoKHR shortened = *info;
        shortened.timeout = slice;
        return device_of(device).vk.WaitForPresent2KHR(device, real, &shortened);
    };
    return with_swapchain(VulkanCall::vkWaitForPresent2KHR, device, handle, [&](Swapchain& swapchain) {
        return swapchain.output().wait_for_present(info->presentId, info->timeout, wait_in,
                                                   [&] { return swapchain.status(); });
    });
}

void VKAPI_CALL set_hdr_metadata(VkDevice device, uint32_t count, const VkSwapchainKHR* handles,
                                 const VkHdrMetadataEXT* metadata) {
    for (uint32_t i = 0; i < count; ++i) {
        const std::shared_ptr<Swapchain> swapchain = device_of(device).swapchains.find(handles[i]);
        if (swapchain) swapchain->output().set_hdr_metadata(metadata[i]);
    }
}

// Returns 0 if the swapchain at this position has no id. VkPresentId2KHR has the same members as VkPresentIdKHR.
uint64_t present_id_of(const VkPresentInfoKHR& info, uint32_t position) {
    constexpr auto present_id_2_type = static_cast<VkStructureType>(1000479001);
    for (const VkStructureType type : {VK_STRUCTURE_TYPE_PRESENT_ID_KHR, present_id_2_type}) {
        const auto* const ids = find_in_chain<const VkPresentIdKHR>(info.pNext, type);
        if (ids && ids->pPresentIds && position < ids->swapchainCount) return ids->pPresentIds[position];
    }
    return 0;
}

// One call of vkQueuePresentKHR.
class Present {
  public:
    Present(VkQueue queue, const VkPresentInfoKHR& info)
        : device_(device_of(queue)),
          queue_(device_.queue(queue)),
          info_(info),
          fences_(find_in_chain<const VkSwapchainPresentFenceInfoEXT>(info.pNext, fences_type)) {
        const auto* const modes = find_in_chain<const VkSwapchainPresentModeInfoEXT>(info.pNext, modes_type);
        for (uint32_t i = 0; i < info.swapchainCount; ++i) {
            Part& part = parts_.emplace_back(Part{device_.swapchains.find(info.pSwapchains[i]), info.pImageIndices[i]});
            if (modes && i < modes->swapchainCount) part.mode = modes->pPresentModes[i];
            if (fences_ && i < fences_->swapchainCount) part.fence = fences_->pFences[i];
            if (part.swapchain && part.swapchain->output().own_images()) blits_ = true;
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
            for (Part& part : parts_) part.present.target = {part.swapchain->output().handle(), part.index};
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
        PendingPresent present{};
        VkResult real_result = VK_SUCCESS;
    };

    // Returns what the real present waits for. Whatever is submitted after the first comes after the program's waits.
    std::vector<VkSemaphore> submit_frames(std::span<const VkSemaphore> waits) {
        std::vector<VkSemaphore> ready;
        for (Part& part : parts_) {
            part.present = part.swapchain->submit(queue_, part.index, part.mode, part.fence != VK_NULL_HANDLE,
                                                  std::exchange(waits, {}));
            if (part.present.target.swapchain) ready.push_back(part.present.target.ready);
        }
        return ready;
    }

    void present_real_images(const std::vector<VkSemaphore>& waits) {
        std::vector<VkSwapchainKHR> swapchains;
        std::vector<uint32_t> indices;
        for (const Part& part : parts_) {
            if (!part.present.target.swapchain) continue;
            swapchains.push_back(part.present.target.swapchain);
            indices.push_back(part.present.target.index);
        }
        if (swapchains.empty()) return;
        std::vector<VkResult> results(swapchains.size(), VK_RESULT_MAX_ENUM);
        // The structs in the chain have an item for each swapchain, so they hold only if none is left out.
        passes_chain_on_ = swapchains.size() == parts_.size();
        VkPresentInfoKHR info{VK_STRUCTURE_TYPE_PRESENT_INFO_KHR,
                              passes_chain_on_ ? info_.pNext : nullptr,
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
            if (!part.present.target.swapchain) continue;
            part.real_result = *result == VK_RESULT_MAX_ENUM ? of_all : *result;
            ++result;
        }
    }

    VkResult finish() {
        VkResult of_all = VK_SUCCESS;
        for (uint32_t i = 0; i < parts_.size(); ++i) {
            const Part& part = parts_[i];
            part.swapchain->output().note_presented(part.real_result, present_id_of(info_, i), passes_chain_on_);
            VkResult result = part.swapchain->finish_present(part.index, part.present, part.real_result);
            // The real present waits only for the layer's semaphores, so the program's are free once the queue is here.
            if (part.fence) result = worse(result, part.swapchain->signal_fence(queue_, part.present, part.fence));
            if (info_.pResults) info_.pResults[i] = result;
            of_all = worse(of_all, result);
        }
        return of_all;
    }

    LogicalDevice& device_;
    Queue& queue_;
    const VkPresentInfoKHR& info_;
    const VkSwapchainPresentFenceInfoEXT* fences_;
    std::vector<Part> parts_;
    bool blits_ = false;
    bool passes_chain_on_ = false;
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
        return entry_point<release>();
    return name == "vkGetSwapchainStatusKHR" && has(extension::shared_presentable_image) ? entry_point<get_status>()
                                                                                         : nullptr;
}

void install_presenting(Functions& functions) {
    functions.AcquireNextImageKHR = acquire;
    functions.AcquireNextImage2KHR = acquire2;
    functions.QueuePresentKHR = present;
    functions.WaitForPresentKHR = wait_for_present;
    functions.WaitForPresent2KHR = wait_for_present2;
    functions.SetHdrMetadataEXT = set_hdr_metadata;
}

}  // namespace vksi::layer

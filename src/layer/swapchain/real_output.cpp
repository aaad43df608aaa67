#include "layer/swapchain/real_output.hpp"

#include "layer/dispatch/pnext_filter.hpp"

namespace vksi::layer {

RealOutput::RealOutput(LogicalDevice& device, std::shared_ptr<SurfaceState> surface, const Request& request)
    : device_(device), surface_(std::move(surface)), info_(request.info) {
    info_.pNext = nullptr;
    info_.queueFamilyIndexCount = 0;
    info_.pQueueFamilyIndices = nullptr;
}

VkResult RealOutput::create(const Request& request, const VkSurfaceCapabilitiesKHR& real, bool fits,
                            const RealOutput* old) {
    VkSwapchainCreateInfoKHR info = describe_real(request.info, fits, device_.gpu, *surface_, real);
    std::vector replayed{VK_STRUCTURE_TYPE_SWAPCHAIN_PRESENT_SCALING_CREATE_INFO_EXT,
                         VK_STRUCTURE_TYPE_SWAPCHAIN_PRESENT_MODES_CREATE_INFO_EXT, usage_64_type};
    if (!fits) replayed.push_back(VK_STRUCTURE_TYPE_IMAGE_FORMAT_LIST_CREATE_INFO);
    const ScopedPNextFilter hidden(&info, ScopedPNextFilter::input, replayed);
    // A new surface of the same window takes over from the old one's swapchain.
    if (old && old->surface_ != surface_) info.oldSwapchain = old->current()->retire();
    first_ = std::make_shared<RealSwapchain>(device_, surface_);
    real_ = first_;
    window_ = from_vk(info.imageExtent);
    return first_->create(info);
}

VkResult RealOutput::create_own_images(const Request& request, uint32_t count) {
    own_ = std::make_unique<OwnImages>(device_);
    return own_->create(request, count);
}

std::shared_ptr<RealSwapchain> RealOutput::current() const {
    const std::lock_guard lock(surface_->lock);
    return real_;
}

VkResult RealOutput::acquire_real(const VkAcquireNextImageInfoKHR& info, bool as_struct, uint32_t* index) const {
    if (as_struct) return device_.vk.AcquireNextImage2KHR(device_.handle, &info, index);
    return device_.vk.AcquireNextImageKHR(device_.handle, handle(), info.timeout, info.semaphore, info.fence, index);
}

VkResult RealOutput::signal_acquired(uint32_t index, VkSemaphore semaphore, VkFence fence) const {
    const auto last_use = submissions_.find(index);
    Queue& queue = last_use == submissions_.end() ? *device_.queues.front() : *last_use->second.queue;
    return device_.signal(queue, semaphore, fence);
}

VkResult RealOutput::start_frame(Queue& queue, uint32_t index, std::optional<VkPresentModeKHR> mode) {
    if (mode) info_.presentMode = *mode;
    return submissions_.try_emplace(index, device_).first->second.start(queue);
}

// Makes the real swapchain anew if it no longer has the window's size or the mode.
VkResult RealOutput::follow_window() {
    VkSurfaceCapabilitiesKHR real{};
    VKSI_TRY(surface_->look(device_.gpu, real));
    const VkSwapchainCreateInfoKHR wanted = describe_real(info_, false, device_.gpu, *surface_, real);
    window_ = from_vk(wanted.imageExtent);
    if (window_ != real_->extent) has_seen_resize_ = true;
    const bool is_unchanged = window_ == real_->extent && wanted.presentMode == real_->mode && !real_is_stale_;
    // A minimised window can have no swapchain.
    if (is_unchanged || !fits_within({1, 1}, window_)) return VK_SUCCESS;

    for (auto& [index, submission] : submissions_) VKSI_TRY(submission.finish());
    waits_.settle_all();
    // Even a call that fails retires the old one.
    real_is_stale_ = true;
    auto made = std::make_shared<RealSwapchain>(device_, surface_);
    const std::lock_guard lock(surface_->lock);
    VKSI_TRY(made->create(wanted));
    real_is_stale_ = false;
    if (hdr_metadata_) device_.vk.SetHdrMetadataEXT(device_.handle, 1, &made->handle, &*hdr_metadata_);
    real_.swap(made);
    return VK_SUCCESS;
}

VkResult RealOutput::acquire_target(uint32_t index, RealImage& target) {
    constexpr int most_tries = 3;
    for (int tries = 0; tries < most_tries; ++tries) {
        VkResult result = follow_window();
        if (result == VK_SUCCESS && window_ != real_->extent) return VK_SUCCESS;
        if (result == VK_SUCCESS) {
            result =
                device_.vk.AcquireNextImageKHR(device_.handle, real_->handle, UINT64_MAX,
                                               submissions_.at(index).real_acquired, VK_NULL_HANDLE, &target.index);
        }
        if (result == VK_ERROR_OUT_OF_DATE_KHR) {
            real_is_stale_ = true;
            continue;
        }
        VKSI_TRY(result);
        if (result != VK_SUCCESS && result != VK_SUBOPTIMAL_KHR) return VK_SUCCESS;
        if (target.index >= real_->images().size()) return VK_ERROR_SURFACE_LOST_KHR;
        target.swapchain = real_->handle;
        return VK_SUCCESS;
    }
    return VK_SUCCESS;
}

VkResult RealOutput::record_blit(uint32_t index, const RealImage& target, const Rect& where) {
    VkCommandBuffer commands = VK_NULL_HANDLE;
    VKSI_TRY(submissions_.at(index).begin_commands(commands));
    own_->record_blit(commands, index, real_->images()[target.index], window_, where);
    return VK_SUCCESS;
}

VkResult RealOutput::submit(uint32_t index, std::span<const VkSemaphore> waits, RealImage& target) {
    if (target.swapchain) VKSI_TRY(real_->semaphore_for(target.index, target.ready));
    return submissions_.at(index).submit(waits, target.ready);
}

void RealOutput::note_presented(VkResult real_result, uint64_t present_id, bool id_has_reached_driver) {
    if (real_result == VK_ERROR_OUT_OF_DATE_KHR) real_is_stale_ = true;
    waits_.note_presented(present_id, id_has_reached_driver);
}

void RealOutput::set_hdr_metadata(const VkHdrMetadataEXT& metadata) {
    const std::lock_guard lock(surface_->lock);
    device_.vk.SetHdrMetadataEXT(device_.handle, 1, &real_->handle, &metadata);
    // What is chained to it belongs to single frames, and is not kept.
    hdr_metadata_ = metadata;
    hdr_metadata_->pNext = nullptr;
}

VkResult RealOutput::wait_for_present(uint64_t id, uint64_t timeout,
                                      const std::function<VkResult(VkSwapchainKHR, uint64_t)>& wait_in,
                                      const std::function<VkResult()>& status) {
    const auto real_wait = [&](uint64_t slice) {
        const std::shared_ptr<RealSwapchain> real = current();
        const VkResult result = wait_in(real->handle, slice);
        if (!own_ || (result != VK_ERROR_OUT_OF_DATE_KHR && result != VK_SUBOPTIMAL_KHR)) return result;
        // Whether a swapchain to blit into still suits the window is the layer's business. Its frames are over.
        return VK_SUCCESS;
    };
    return waits_.wait(id, timeout, real_wait, status);
}

}  // namespace vksi::layer

#include "layer/swapchain/swapchain.hpp"

#include <thread>

#include "layer/faults/faults.hpp"
#include "layer/swapchain/placement.hpp"
#include "report/attempt.hpp"

namespace vksi::layer {
namespace {

constexpr uint32_t most_images = 256;

bool is_success(VkResult result) { return result == VK_SUCCESS || result == VK_SUBOPTIMAL_KHR; }

// A driver that gave more images than were asked for gives at least as many again. The recording leaves out the cells
// that got as many as the plain swapchain.
uint32_t count_as_recorded(uint32_t asked, const Attempt* recorded, const Mode& mode) {
    const Attempt* const known = recorded && recorded->images ? recorded : plain_attempt(mode);
    const bool had_more = known && known->requested_images && known->images > known->requested_images;
    return had_more && !is_shared(mode.mode) ? std::max(asked, *known->images) : asked;
}

}  // namespace

VkResult worse(VkResult one, VkResult other) {
    for (const VkResult grave : {VK_ERROR_DEVICE_LOST, VK_ERROR_SURFACE_LOST_KHR, VK_ERROR_OUT_OF_DATE_KHR}) {
        if (one == grave || other == grave) return grave;
    }
    return one < 0 || other == VK_SUCCESS ? one : other;
}

// Creating and retiring.

Swapchain::Swapchain(LogicalDevice& device, std::shared_ptr<SurfaceState> surface, const Request& request,
                     const VkSurfaceCapabilitiesKHR& real, const Attempt* attempt, const Swapchain* old)
    : device_(device),
      surface_(std::move(surface)),
      asked_(request.info),
      name_{surface_->recorded.kind, static_cast<PresentMode>(asked_.presentMode), request.scaling},
      modes_(request.modes.value_or(std::vector<VkPresentModeKHR>{})),
      offered_(surface_->offered(real).capabilities(asked_.presentMode)),
      real_least_images_(real.minImageCount),
      recorded_(attempt),
      faults_(*surface_, request, real, old ? &old->faults_ : nullptr, old && old->images_.count_held() > 0),
      output_(device, surface_, request) {}

Swapchain::~Swapchain() { retire(); }

void Swapchain::retire() {
    const std::lock_guard lock(surface_->lock);
    if (surface_->user == this) surface_->user = nullptr;
}

bool Swapchain::is_retired() const {
    const std::lock_guard lock(surface_->lock);
    return surface_->user != this;
}

uint32_t Swapchain::count_images(const RecordedCapabilities& offered) {
    const Attempt* too_few = faults_.find(Symptom::too_few_images, {});
    if (recorded_ && lacks_images(*recorded_)) too_few = recorded_;
    if (too_few) return too_few->images.value_or(0);

    // Only an invalid request that is served asks for fewer than the least.
    const uint32_t least = std::min(offered.capabilities().minImageCount, offered_.minImageCount);
    const uint32_t asked = std::max(asked_.minImageCount, least);
    uint32_t count = count_as_recorded(asked, recorded_, offered.recorded(asked_.presentMode));
    const uint32_t most = offered_.maxImageCount == 0 ? most_images : offered_.maxImageCount;
    if (asked < most && surface_->events.gives_more_images()) count = std::max(count, std::min(asked + 2, most));
    return std::max(count, std::min(surface_->events.effects().least_images, most));
}

bool Swapchain::can_use_real_images(const Request& request, const VkSurfaceCapabilitiesKHR& real,
                                    uint32_t least_images) const {
    if (combination() != Combination{} || modes_.size() > 1 || is_shared(name_.mode.value())) return false;
    if (picture_ || faults_.any() || events_need_own_images() || request.has_usage_beyond_32_bits()) return false;
    // A program may then hold every image, while a real display keeps the last one shown.
    if (least_images < 2) return false;
    return fits_real_surface(asked_, real, surface_->real_formats(device_.gpu));
}

VkResult Swapchain::create(const Request& request, const VkSurfaceCapabilitiesKHR& real, const Swapchain* old) {
    const RecordedCapabilities offered = surface_->offered(real);
    uint32_t count = count_images(offered);
    if (count > most_images) return VK_ERROR_OUT_OF_HOST_MEMORY;
    const uint32_t least = std::min(offered.capabilities().minImageCount, offered_.minImageCount);
    const bool has_extra_images = count > std::max(asked_.minImageCount, least);

    // The picture check leaves the plain swapchain to the one with a struct of zeros, which means the same.
    const Attempt* const cell = find_attempt(offered.recorded(asked_.presentMode), combination(), CaseKind::matrix);
    if (cell && has_picture(*cell)) picture_ = &cell->picture.value();

    const Extent upright = from_vk(offered.upright_extent(asked_));
    const bool suits_window = fits_within(from_vk(offered_.minImageExtent), upright) &&
                              fits_within(upright, from_vk(offered_.maxImageExtent));
    if (!scales() && !suits_window) {
        // A program that keeps a wrong extent on purpose would otherwise never get a second frame.
        if (recording()->lenient) lasting_result_ = VK_SUBOPTIMAL_KHR;
        was_born_stale_ = !recording()->lenient;
    }

    const bool fits = can_use_real_images(request, real, least);
    VKSI_TRY(output_.create(request, real, fits, old ? &old->output_ : nullptr));
    faults_.note_created();
    const uint32_t real_count = fits ? static_cast<uint32_t>(output_.images().size()) : 0;
    if (recording()->is_live) count = std::max(count, real_count);
    const bool needs_own_images = has_extra_images || count == 0 || count != real_count;
    images_.fill(count, needs_own_images);
    return needs_own_images ? output_.create_own_images(request, count) : VK_SUCCESS;
}

// What the recording and the events make of a call.

VkResult Swapchain::repeat_recorded_fault(VulkanCall call) const {
    VKSI_RETURN_IF_FAULT(repeat_outcome(call, recorded_));
    return repeat_fault_in_use(call);
}

VkResult Swapchain::repeat_fault_in_use(VulkanCall call) const {
    const bool exists = images_.count() > 0;
    VKSI_RETURN_IF_FAULT(faults_.repeat(call, faults_.any() && exists ? progress() : Progress{}));
    // Of the swapchains that are only created, those of the picture check are told by their usage.
    if (manages_swapchain(call) && (asked_.imageUsage & VK_IMAGE_USAGE_TRANSFER_DST_BIT) == 0) return VK_SUCCESS;
    VKSI_RETURN_IF_FAULT(repeat_failure(call, name_, Phase::picture));
    // Without the extension, the one cell of a mode has no scaling struct either.
    if (name_.combination || !recorded_ || recorded_->variant == CaseKind::plain) return VK_SUCCESS;
    return repeat_failure(call, {name_.kind, name_.mode, Combination{}}, Phase::picture);
}

SwapchainFacts Swapchain::facts() const {
    return {offered_, images_.count(), from_vk(asked_.imageExtent), output_.window(), scales()};
}

void Swapchain::meet_events(bool in_present) {
    using enum ProgramEvent;
    if (recording()->events.empty()) return;
    const std::optional<ProgramEvent> started = surface_->events.start_due(in_present, facts());
    const bool minimised = surface_->events.effects().minimised;
    if (started == suboptimal || minimised) lasting_result_ = worse(lasting_result_, VK_SUBOPTIMAL_KHR);
    // A change of size alone may not put a swapchain that scales out of date.
    const bool is_outdated = contains({out_of_date, out_of_date_at_present, image_count_changes}, started);
    if (is_outdated || (minimised && !scales())) lasting_result_ = VK_ERROR_OUT_OF_DATE_KHR;
}

VkResult Swapchain::after_events(VkResult result) const {
    if (surface_->events.is_lost()) return worse(result, VK_ERROR_SURFACE_LOST_KHR);
    const Transform own{raw_value(asked_.preTransform)};
    if (surface_->events.effects().transform.value_or(own) != own) result = worse(result, VK_SUBOPTIMAL_KHR);
    return worse(result, lasting_result_);
}

VkResult Swapchain::status() const {
    return after_events(is_retired() ? VK_ERROR_OUT_OF_DATE_KHR : last_result_.load());
}

// Acquiring and releasing.

VkResult Swapchain::acquire(const VkAcquireNextImageInfoKHR& info, bool as_struct, uint32_t* index) {
    const VkResult result = take_image(info, as_struct, index);
    if (result == VK_ERROR_OUT_OF_DATE_KHR) {
        // From now on, the presents of held images must fail too.
        last_result_ = result;
        has_refused_acquire_ = true;
    } else if (result != VK_NOT_READY && result != VK_TIMEOUT) {
        return result;
    }
    if (info.fence && faults_.find(Symptom::fence_touched, {})) {
        VKSI_TRY(device_.signal(*device_.queues.front(), VK_NULL_HANDLE, info.fence));
    }
    if (result == VK_ERROR_OUT_OF_DATE_KHR || real_results_stand()) return result;
    if (const Attempt* const fault = faults_.find(Symptom::wrong_timeout_result, {})) {
        return fault->result == from_vk(VK_TIMEOUT) ? VK_TIMEOUT : VK_NOT_READY;
    }
    return info.timeout == 0 ? VK_NOT_READY : VK_TIMEOUT;
}

VkResult Swapchain::take_image(const VkAcquireNextImageInfoKHR& info, bool as_struct, uint32_t* index) {
    meet_events(false);
    faults_.look_at_window(device_.gpu);
    VKSI_RETURN_IF_FAULT(repeat_fault_in_use(VulkanCall::vkAcquireNextImageKHR));
    const Progress before = progress();
    const uint32_t held_already = images_.first_held();
    if (faults_.find(Symptom::acquire_stalled, before)) return stall(info.timeout);
    VKSI_RETURN_IF_FAULT(wait_until_image_is_due(info.timeout));
    look_for_resize();

    // An acquire that fails leaves its semaphore and fence alone.
    VkResult result = images_.count() == 0 ? VK_ERROR_OUT_OF_DATE_KHR : status();
    VKSI_TRY(result);
    if (const std::optional<uint32_t> free = images_.take_free(surface_->events.effects().shuffles_images)) {
        if (!faults_.find(Symptom::acquire_unsignalled, before))
            VKSI_TRY(output_.signal_acquired(*free, info.semaphore, info.fence));
        *index = *free;
    } else if (output_.own_images()) {
        // Only this thread could give an image back, so there is nothing to wait for.
        return faults_.find(Symptom::image_lost, before) ? stall(info.timeout) : VK_TIMEOUT;
    } else {
        result = take_real_image(info, as_struct, index);
    }
    if (is_success(result)) images_.hand_out(*index);
    if (faults_.find(Symptom::wrong_image, before)) *index = held_already;
    return result;
}

VkResult Swapchain::take_real_image(VkAcquireNextImageInfoKHR info, bool as_struct, uint32_t* index) {
    // The recorded driver may let a program hold more images than the real one promises, which needs a finite wait.
    constexpr uint64_t long_but_finite = uint64_t{1} << 60U;
    if (images_.count_held() + real_least_images_ > images_.count())
        info.timeout = std::min(info.timeout, long_but_finite);
    const VkResult result = output_.acquire_real(info, as_struct, index);
    if (!is_success(result) || (result == VK_SUBOPTIMAL_KHR && real_results_stand())) return result;
    return after_events(VK_SUCCESS) == VK_SUCCESS ? VK_SUCCESS : VK_SUBOPTIMAL_KHR;
}

// Returns VK_SUCCESS, or the result of an acquire whose timeout runs out first.
VkResult Swapchain::wait_until_image_is_due(uint64_t timeout) {
    const auto now = std::chrono::steady_clock::now();
    const ScenarioFaults::Lateness recorded = faults_.lateness(progress());
    const auto due = std::max(recorded.image_due, surface_->events.effects().image_due);
    if (due <= now) return VK_SUCCESS;
    const std::chrono::nanoseconds allowed(std::min<uint64_t>(timeout, INT64_MAX));
    if (due - now > allowed && !recorded.overruns_timeout) return stall(timeout);
    std::this_thread::sleep_until(due);
    return VK_SUCCESS;
}

// This is for a plain swapchain whose recording says nothing of resizing. Its images may be the real driver's, and real
// drivers differ in how and when they tell. So the layer looks for itself, and gives the one answer that it always can.
void Swapchain::look_for_resize() {
    if (real_results_stand() || picture_ || combination() != Combination{}) return;
    VkSurfaceCapabilitiesKHR real{};
    if (surface_->look(device_.gpu, real) != VK_SUCCESS) return;
    if (contains({output_.first_extent(), undetermined_extent}, from_vk(real.currentExtent))) return;
    const AfterResize outcome = surface_->events.effects().after_resize.value_or(AfterResize::out_of_date);
    if (outcome == AfterResize::out_of_date) last_result_ = VK_ERROR_OUT_OF_DATE_KHR;
    if (outcome == AfterResize::suboptimal) last_result_ = worse(last_result_, VK_SUBOPTIMAL_KHR);
}

VkResult Swapchain::release(std::span<const uint32_t> indices) {
    constexpr VulkanCall call = VulkanCall::vkReleaseSwapchainImagesKHR;
    faults_.note(CaseKind::release);
    VKSI_RETURN_IF_FAULT(repeat_fault_in_use(call));
    for (const uint32_t index : indices) {
        if (!images_.is_held(index)) {
            return refuse(call, {cat("image ", index, " is not acquired"),
                                 "VUID-VkReleaseSwapchainImagesInfoKHR-pImageIndices-07785"});
        }
        const bool is_lost = faults_.find(Symptom::image_lost, {}) || faults_.take(Symptom::spare_image_lost, {});
        images_.take_back(index, !is_lost);
    }
    return VK_SUCCESS;
}

// Presenting.

std::optional<BrokenRule> Swapchain::find_broken_rule(uint32_t index, std::optional<VkPresentModeKHR> mode) const {
    if (!images_.is_held(index)) {
        return BrokenRule{cat("image ", index, " is not acquired"), "VUID-VkPresentInfoKHR-pImageIndices-01430"};
    }
    if (!mode || contains(modes_, *mode) || *mode == asked_.presentMode) return std::nullopt;
    return BrokenRule{cat("the swapchain was not created for ", static_cast<PresentMode>(*mode)),
                      "VUID-VkSwapchainPresentModeInfoKHR-pPresentModes-07761", recording()->lenient};
}

// Returns the real driver's errors. What the recorded one answers goes into `present`.
VkResult Swapchain::blit(uint32_t index, PendingPresent& present) {
    // The real swapchain of a retired one gives no more images to draw into.
    if (is_retired()) return VK_ERROR_OUT_OF_DATE_KHR;
    VKSI_TRY(output_.acquire_target(index, present.target));

    const bool is_resized = was_born_stale_ || output_.has_seen_resize();
    Placement placement = place(combination(), picture_, from_vk(asked_.imageExtent), output_.window(), is_resized);
    const std::optional<AfterResize> by_event = surface_->events.effects().after_resize;
    if (by_event && !scales() && is_resized && from_vk(asked_.imageExtent) != output_.window())
        placement.result = *by_event;

    if (placement.result == AfterResize::suboptimal) present.result = VK_SUBOPTIMAL_KHR;
    // A driver that showed something before it went out of date accepted that frame first.
    present.is_last = placement.result == AfterResize::out_of_date;
    if (present.is_last && !placement.target) present.result = VK_ERROR_OUT_OF_DATE_KHR;
    if (!present.target.swapchain) return VK_SUCCESS;
    return output_.record_blit(index, present.target, placement.target.value_or(Rect{}));
}

PendingPresent Swapchain::submit(Queue& queue, uint32_t index, std::optional<VkPresentModeKHR> mode, bool has_fence,
                                 std::span<const VkSemaphore> waits) {
    if (const VkResult error = output_.start_frame(queue, index, mode); error < 0) return {error};
    if (has_fence) faults_.note(CaseKind::fence);
    faults_.look_at_window(device_.gpu);

    PendingPresent present{repeat_fault_in_use(VulkanCall::vkQueuePresentKHR)};
    if (present.result >= 0 && !output_.own_images()) {
        present.target = {output_.handle(), index};
    } else if (present.result >= 0) {
        if (const VkResult error = blit(index, present); error < 0) present = {error};
    }
    if (has_fence) {
        const ScenarioFaults::FenceFault fault = faults_.fence_fault(progress());
        present.fence_delay = fault.delay;
        present.result = fault.present_result.value_or(present.result);
    }
    if (const VkResult error = output_.submit(index, waits, present.target); error < 0) return {error};
    return present;
}

VkResult Swapchain::finish_present(uint32_t index, const PendingPresent& present, VkResult real_result) {
    faults_.note_presented();
    const bool blits = output_.own_images() != nullptr;
    // A shared image is acquired once, and stays so.
    if (!is_shared(name_.mode.value())) images_.take_back(index, blits || !present.target.swapchain);

    const bool real_is_out_of_date = real_result == VK_ERROR_OUT_OF_DATE_KHR;
    VkResult result = last_result_ == VK_ERROR_OUT_OF_DATE_KHR ? VK_ERROR_OUT_OF_DATE_KHR : present.result;
    if (present.is_last || result == VK_ERROR_OUT_OF_DATE_KHR || (real_is_out_of_date && !blits)) {
        last_result_ = VK_ERROR_OUT_OF_DATE_KHR;
    } else {
        last_result_ = result == VK_SUBOPTIMAL_KHR ? VK_SUBOPTIMAL_KHR : VK_SUCCESS;
    }
    if (real_results_stand() || (real_result < 0 && !real_is_out_of_date)) result = worse(result, real_result);

    // A frame that an event rejects has been presented all the same, so its semaphores, fence and id are dealt with.
    meet_events(true);
    result = after_events(result);
    surface_->events.note_presented(result, facts());
    if (has_refused_acquire_ && faults_.find(Symptom::presented_out_of_date, {})) return VK_SUCCESS;
    return result;
}

VkResult Swapchain::signal_fence(Queue& queue, const PendingPresent& present, VkFence fence) {
    if (!present.fence_delay) return VK_SUCCESS;
    if (present.fence_delay->count() == 0) return device_.signal(queue, VK_NULL_HANDLE, fence);
    const auto due = std::chrono::steady_clock::now() + *present.fence_delay;
    late_fence_ =
        std::async(std::launch::async, [this, &queue, fence, due, earlier = std::move(late_fence_)]() mutable {
            // This waits for the one before, so that late fences keep their order.
            earlier = {};
            std::this_thread::sleep_until(due);
            device_.signal(queue, VK_NULL_HANDLE, fence);
        });
    return VK_SUCCESS;
}

}  // namespace vksi::layer

#include "layer/swapchain.hpp"

#include "layer/layer_chain.hpp"
#include "layer/replay.hpp"
#include "report/attempt.hpp"
#include "report/lookup.hpp"

namespace vksi::layer {
namespace {

// A report does not say how late, so that two runs give the same bytes.
constexpr std::chrono::milliseconds replayed_delay = late_after + std::chrono::milliseconds(400);

// A driver that gave more images than were asked for gives at least as many again. The recording leaves out the cells
// that got as many as the plain swapchain.
uint32_t image_count(uint32_t asked, const Attempt* recorded, const Mode& mode) {
    const Attempt* const known = recorded && recorded->images ? recorded : plain_attempt(mode);
    const bool had_more = known && known->requested_images && known->images > known->requested_images;
    return had_more && !is_shared(mode.mode) ? std::max(asked, *known->images) : asked;
}

}  // namespace

VkResult worse(VkResult one, VkResult other) {
    for (const VkResult it : {VK_ERROR_DEVICE_LOST, VK_ERROR_SURFACE_LOST_KHR, VK_ERROR_OUT_OF_DATE_KHR}) {
        if (one == it || other == it) return it;
    }
    return one < 0 || other == VK_SUCCESS ? one : other;
}

Swapchain::Swapchain(LogicalDevice& device, std::shared_ptr<SurfaceState> surface, const Request& request,
                     const VkSurfaceCapabilitiesKHR& real, const Attempt* attempt, const Swapchain* old)
    : recorded(attempt),
      device_(device),
      surface_(std::move(surface)),
      info_(request.info),
      name_{surface_->recorded.kind, static_cast<PresentMode>(info_.presentMode), request.scaling},
      modes_(request.modes.value_or(std::vector<VkPresentModeKHR>{})),
      faults_(*surface_, request, real, old ? &old->faults_ : nullptr, old && old->state().held > 0),
      offered_(surface_->offered(real).capabilities(info_.presentMode)) {
    info_.pNext = nullptr;
    info_.queueFamilyIndexCount = 0;
    info_.pQueueFamilyIndices = nullptr;
}

Swapchain::~Swapchain() { retire(); }

void Swapchain::retire() {
    const std::lock_guard lock(surface_->lock);
    if (surface_->user == this) surface_->user = nullptr;
}

VkResult Swapchain::create(const Request& request, const VkSurfaceCapabilitiesKHR& real, const Swapchain* old) {
    constexpr uint32_t most_images = 256;
    const Attempt* const short_of_images =
        recorded && lacks_images(*recorded) ? recorded : faults_.find(Symptom::too_few_images, {});
    const RecordedCapabilities offered = surface_->offered(real);
    const uint32_t least = std::min(offered.capabilities().minImageCount, offered_.minImageCount);
    // Only an invalid request that is served asks for fewer.
    const uint32_t asked = std::max(info_.minImageCount, least);
    uint32_t count = short_of_images ? short_of_images->images.value_or(0)
                                     : image_count(asked, recorded, offered.recorded(info_.presentMode));
    if (count > most_images) return VK_ERROR_OUT_OF_HOST_MEMORY;
    const uint32_t more = std::min(asked + 2, offered_.maxImageCount == 0 ? most_images : offered_.maxImageCount);
    if (!short_of_images && more > asked && surface_->events.gives_more_images()) count = std::max(count, more);
    has_more_images_ = count > asked;
    // The picture check leaves the plain swapchain to the one with a struct of zeros, which means the same.
    const Attempt* const cell =
        find_attempt(offered.recorded(info_.presentMode), name_.combination.value_or(Combination{}), CaseKind::matrix);
    if (cell && has_picture(*cell)) picture_ = &cell->picture.value();
    // The window has changed since the program asked.
    const Extent upright = from_vk(offered.upright_extent(info_));
    resized_ = name_.combination.value_or(Combination{}).scaling == Scaling::none &&
               !(fits_within(from_vk(offered_.minImageExtent), upright) &&
                 fits_within(upright, from_vk(offered_.maxImageExtent)));
    // A program that keeps a wrong extent on purpose would otherwise never get a second frame.
    if (recording()->lenient && std::exchange(resized_, false)) lasting_result_ = VK_SUBOPTIMAL_KHR;
    const bool nothing_to_replay = name_.combination.value_or(Combination{}) == Combination{} && modes_.size() <= 1 &&
                                   !is_shared(name_.mode.value()) && !picture_ && !faults_.any();
    // Where the least number of images is 1, a program may hold them all, while a real display keeps the last one
    // shown.
    const bool may_hold_all = least < 2;
    const bool fits =
        nothing_to_replay && !may_hold_all && fits_real_surface(info_, real, surface_->real_formats(device_.gpu));
    real_least_images_ = real.minImageCount;
    {
        VkSwapchainCreateInfoKHR info = describe_real(request.info, fits, device_.gpu, *surface_, real);
        std::vector replayed{VK_STRUCTURE_TYPE_SWAPCHAIN_PRESENT_SCALING_CREATE_INFO_EXT,
                             VK_STRUCTURE_TYPE_SWAPCHAIN_PRESENT_MODES_CREATE_INFO_EXT};
        if (!fits) replayed.push_back(VK_STRUCTURE_TYPE_IMAGE_FORMAT_LIST_CREATE_INFO);
        const ScopedPNextFilter hidden(&info, ScopedPNextFilter::input, replayed);
        // A new surface of the same window takes over from the old one's swapchain.
        if (old && old->surface_ != surface_) info.oldSwapchain = old->current()->retire();
        first_ = real_ = std::make_shared<RealSwapchain>(device_, surface_);
        VKSI_TRY(first_->create(info));
    }
    if (fits && recording()->is_live) count = std::max(count, static_cast<uint32_t>(first_->images().size()));
    acquired_.resize(count);
    faults_.note_created();
    if (fits && !has_more_images_ && count > 0 && first_->images().size() == count) return VK_SUCCESS;
    own_ = std::make_unique<OwnImages>(device_);
    for (uint32_t index = 0; index < count; ++index) free_.push_back(index);
    return own_->create(request.info, count);
}

VkResult Swapchain::repeat_failure_in_use(VulkanCall call) const {
    VKSI_RETURN_IF_FAULT(faults_.repeat(call, faults_.any() && first_ ? state() : Progress{}));
    // Of the swapchains that are only created, those of the picture check are told by their usage.
    if (manages_swapchain(call) && (info_.imageUsage & VK_IMAGE_USAGE_TRANSFER_DST_BIT) == 0) return VK_SUCCESS;
    VKSI_RETURN_IF_FAULT(repeat_failure(call, name_, Phase::picture));
    // Without the extension, the one cell of a mode has no scaling struct either.
    if (name_.combination || !recorded || recorded->variant == CaseKind::plain) return VK_SUCCESS;
    return repeat_failure(call, {name_.kind, name_.mode, Combination{}}, Phase::picture);
}

Progress Swapchain::state() const {
    return {.held = static_cast<uint32_t>(std::ranges::count(acquired_, true)), .retired = is_retired()};
}

bool Swapchain::is_retired() const {
    const std::lock_guard lock(surface_->lock);
    return surface_->user != this;
}

std::shared_ptr<RealSwapchain> Swapchain::current() const {
    const std::lock_guard lock(surface_->lock);
    return real_;
}

VkResult Swapchain::status() const { return after_events(is_retired() ? VK_ERROR_OUT_OF_DATE_KHR : last_result_); }

void Swapchain::meet_events(bool in_present) {
    if (recording()->events.empty()) return;
    const std::optional<ProgramEvent> started = surface_->events.start_due(in_present, offered_);
    const bool minimised = surface_->events.effects().minimised;
    // A change of size alone may not put a swapchain that scales out of date.
    const bool scales = name_.combination.value_or(Combination{}).scaling != Scaling::none;
    if (started == ProgramEvent::suboptimal || minimised) lasting_result_ = worse(lasting_result_, VK_SUBOPTIMAL_KHR);
    if (started == ProgramEvent::out_of_date || started == ProgramEvent::out_of_date_at_present ||
        (minimised && !scales))
        lasting_result_ = VK_ERROR_OUT_OF_DATE_KHR;
}

VkResult Swapchain::after_events(VkResult result) const {
    if (surface_->events.is_lost()) return worse(result, VK_ERROR_SURFACE_LOST_KHR);
    const Transform own{raw_value(info_.preTransform)};
    const bool turned = surface_->events.effects().transform.value_or(own) != own;
    return worse(worse(result, lasting_result_), turned ? VK_SUBOPTIMAL_KHR : VK_SUCCESS);
}

VkResult Swapchain::acquire(VkAcquireNextImageInfoKHR info, bool as_struct, uint32_t* index) {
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

VkResult Swapchain::take_image(VkAcquireNextImageInfoKHR info, bool as_struct, uint32_t* index) {
    meet_events(false);
    faults_.look_at_window(device_.gpu);
    VKSI_RETURN_IF_FAULT(repeat_failure_in_use(VulkanCall::vkAcquireNextImageKHR));
    const Progress before = state();
    // Or one past the last, if none is.
    const auto held_already = static_cast<uint32_t>(std::ranges::find(acquired_, true) - acquired_.begin());
    if (faults_.find(Symptom::acquire_stalled, before)) return stall(info.timeout);
    VKSI_RETURN_IF_FAULT(repeat_lateness(before, info.timeout));
    look_for_resize();
    // An acquire that fails leaves its semaphore and fence alone.
    VkResult result = acquired_.empty() ? VK_ERROR_OUT_OF_DATE_KHR : status();
    VKSI_TRY(result);
    if (!free_.empty()) {
        // As in a display that keeps up, two images take turns, and the rest are for a program that holds several.
        // A driver that gives more images does so to use them all.
        const auto next = has_more_images_ ? free_.begin() : free_.end() - (free_.size() > 1 ? 2 : 1);
        // On the queue that last read the image, the signal comes after that.
        const auto last = submissions_.find(*next);
        Queue& queue = last == submissions_.end() ? *device_.queues.front() : *last->second.queue;
        if (!faults_.find(Symptom::acquire_unsignalled, before))
            VKSI_TRY(device_.signal(queue, info.semaphore, info.fence));
        *index = *next;
        free_.erase(next);
    } else if (own_) {
        if (faults_.find(Symptom::image_lost, before)) return stall(info.timeout);
        // Only this thread could give one back, so there is nothing to wait for.
        return info.timeout == 0 ? VK_NOT_READY : VK_TIMEOUT;
    } else {
        // The recorded driver may let a program hold more images than the real one promises, which needs a finite wait.
        if (before.held + real_least_images_ > acquired_.size())
            info.timeout = std::min(info.timeout, uint64_t{1} << 60U);
        result = as_struct ? device_.vk.AcquireNextImage2KHR(device_.handle, &info, index)
                           : device_.vk.AcquireNextImageKHR(device_.handle, handle(), info.timeout, info.semaphore,
                                                            info.fence, index);
        if (result == VK_SUBOPTIMAL_KHR && !real_results_stand()) result = VK_SUCCESS;
        if (result == VK_SUCCESS) result = after_events(result) == VK_SUCCESS ? VK_SUCCESS : VK_SUBOPTIMAL_KHR;
    }
    if ((result == VK_SUCCESS || result == VK_SUBOPTIMAL_KHR) && *index < acquired_.size()) acquired_[*index] = true;
    if (faults_.find(Symptom::wrong_image, before)) *index = held_already;
    return result;
}

// For a plain swapchain whose recording says nothing of resizing. Its images may be the real driver's, and real drivers
// differ in how and when they tell. So the layer looks for itself, and gives the one answer that it always can.
void Swapchain::look_for_resize() {
    VkSurfaceCapabilitiesKHR real{};
    if (real_results_stand() || picture_ || name_.combination.value_or(Combination{}) != Combination{} ||
        surface_->look(device_.gpu, real) != VK_SUCCESS)
        return;
    if (!contains({first_->extent, undetermined_extent}, from_vk(real.currentExtent)))
        last_result_ = VK_ERROR_OUT_OF_DATE_KHR;
}

// A recorded one comes once for each swapchain, as its image is asked for at that point of the scenario.
VkResult Swapchain::repeat_lateness(const Progress& now, uint64_t timeout) {
    const bool overruns = faults_.find(Symptom::acquire_overran, now) != nullptr;
    const bool is_late = overruns || faults_.find(Symptom::acquire_late, now);
    const auto start = std::chrono::steady_clock::now();
    if (is_late && !late_image_due_) late_image_due_ = start + replayed_delay;
    const auto due = std::max(is_late ? *late_image_due_ : start, surface_->events.effects().image_due);
    const std::chrono::nanoseconds allowed(std::min(timeout, uint64_t{INT64_MAX}));
    if (!overruns && due - start > allowed) return stall(timeout);
    std::this_thread::sleep_until(due);
    return VK_SUCCESS;
}

VkResult Swapchain::release(std::span<const uint32_t> indices) {
    faults_.note(CaseKind::release);
    VKSI_RETURN_IF_FAULT(repeat_failure_in_use(VulkanCall::vkReleaseSwapchainImagesKHR));
    for (const uint32_t index : indices) {
        if (index >= acquired_.size() || !acquired_[index]) {
            return refuse(
                VulkanCall::vkReleaseSwapchainImagesKHR,
                {cat("image ", index, " is not acquired"), "VUID-VkReleaseSwapchainImagesInfoKHR-pImageIndices-07785"});
        }
        acquired_[index] = false;
        if (!faults_.find(Symptom::image_lost, {}) && !faults_.take(Symptom::spare_image_lost, {}))
            free_.push_back(index);
    }
    return VK_SUCCESS;
}

std::optional<BrokenRule> Swapchain::find_broken_rule(uint32_t index, std::optional<VkPresentModeKHR> mode) const {
    if (index >= acquired_.size() || !acquired_[index])
        return BrokenRule{cat("image ", index, " is not acquired"), "VUID-VkPresentInfoKHR-pImageIndices-01430"};
    if (!mode || contains(modes_, *mode) || to_vk(name_.mode.value()) == *mode) return std::nullopt;
    return BrokenRule{cat("the swapchain was not created for ", static_cast<PresentMode>(*mode)),
                      "VUID-VkSwapchainPresentModeInfoKHR-pPresentModes-07761", recording()->lenient};
}

VkResult Swapchain::finish_submissions() {
    for (auto& [index, submission] : submissions_) VKSI_TRY(submission.finish());
    return VK_SUCCESS;
}

// Makes the real swapchain anew whenever it no longer has the window's size or the mode.
VkResult Swapchain::follow_window(Extent& window) {
    VkSurfaceCapabilitiesKHR real{};
    VKSI_TRY(surface_->look(device_.gpu, real));
    const VkSwapchainCreateInfoKHR wanted = describe_real(info_, false, device_.gpu, *surface_, real);
    window = from_vk(wanted.imageExtent);
    resized_ = resized_ || window != real_->extent;
    const bool unchanged = window == real_->extent && wanted.presentMode == real_->mode;
    // A minimised window can have no swapchain.
    if ((unchanged && !real_is_stale_) || !fits_within({1, 1}, window)) return VK_SUCCESS;
    VKSI_TRY(finish_submissions());
    auto made = std::make_shared<RealSwapchain>(device_, surface_);
    real_is_stale_ = true;
    VKSI_TRY(made->create(wanted));
    real_is_stale_ = false;
    settled_present_id_ = last_present_id_;
    const std::lock_guard lock(surface_->lock);
    real_.swap(made);
    return VK_SUCCESS;
}

// Returns the real driver's errors. What the recorded one answers is in the frame.
VkResult Swapchain::draw(Submission& submission, uint32_t index, Frame& frame) {
    Extent window;
    VkResult acquired = VK_ERROR_OUT_OF_DATE_KHR;
    // A window that keeps changing costs this frame, and is no fault of the recorded driver.
    for (int tries = 0; tries < 3 && acquired == VK_ERROR_OUT_OF_DATE_KHR; ++tries) {
        acquired = follow_window(window);
        if (acquired == VK_SUCCESS && window != real_->extent) acquired = VK_NOT_READY;
        if (acquired == VK_SUCCESS) {
            acquired = device_.vk.AcquireNextImageKHR(device_.handle, real_->handle, UINT64_MAX,
                                                      submission.real_acquired, VK_NULL_HANDLE, &frame.index);
        }
        real_is_stale_ = real_is_stale_ || acquired == VK_ERROR_OUT_OF_DATE_KHR;
    }
    if (acquired != VK_ERROR_OUT_OF_DATE_KHR) VKSI_TRY(acquired);

    const Extent image = from_vk(info_.imageExtent);
    const Placement placement = place(name_.combination.value_or(Combination{}), picture_, image, window, resized_);
    if (placement.result == AfterResize::suboptimal) frame.result = VK_SUBOPTIMAL_KHR;
    // A driver that showed something before it went out of date accepted that frame first.
    frame.is_last = placement.result == AfterResize::out_of_date;
    if (frame.is_last && !placement.target) frame.result = VK_ERROR_OUT_OF_DATE_KHR;
    if (acquired != VK_SUCCESS && acquired != VK_SUBOPTIMAL_KHR) return VK_SUCCESS;

    if (frame.index >= real_->images().size()) return VK_ERROR_SURFACE_LOST_KHR;
    VkCommandBuffer commands = VK_NULL_HANDLE;
    VKSI_TRY(submission.begin_commands(commands));
    own_->record_blit(commands, index, real_->images()[frame.index], window, placement.target.value_or(Rect{}));
    frame.swapchain = real_->handle;
    return VK_SUCCESS;
}

Swapchain::Frame Swapchain::submit(Queue& queue, uint32_t index, std::optional<VkPresentModeKHR> mode, bool has_fence,
                                   std::span<const VkSemaphore> waits) {
    Submission& submission = submissions_.try_emplace(index, device_).first->second;
    if (const VkResult result = submission.start(queue); result < 0) return {result};
    info_.presentMode = mode.value_or(info_.presentMode);
    if (has_fence) faults_.note(CaseKind::fence);
    faults_.look_at_window(device_.gpu);
    Frame frame{repeat_failure_in_use(VulkanCall::vkQueuePresentKHR)};
    if (frame.result >= 0 && !own_) {
        frame = {frame.result, handle(), index};
    } else if (frame.result >= 0) {
        // The real swapchain of a retired one gives no more images to draw into.
        const VkResult result = is_retired() ? VK_ERROR_OUT_OF_DATE_KHR : draw(submission, index, frame);
        if (result < 0) frame = {result};
    }
    if (has_fence) repeat_fence_faults(frame);
    VkResult result = frame.swapchain ? real_->semaphore_for(frame.index, frame.ready) : VK_SUCCESS;
    if (result == VK_SUCCESS) result = submission.submit(waits, frame.ready);
    return result < 0 ? Frame{result} : frame;
}

void Swapchain::repeat_fence_faults(Frame& frame) const {
    if (const Attempt* const fault = faults_.find(Symptom::fence_unsignalled, state())) {
        frame.fence_delay.reset();
        frame.result = fault->result == Result::out_of_date ? VK_ERROR_OUT_OF_DATE_KHR : VK_SUCCESS;
    } else if (faults_.take(Symptom::fence_order, state())) {
        frame.fence_delay = std::chrono::milliseconds(400);
    } else if (faults_.find(Symptom::fence_late, state())) {
        frame.fence_delay = replayed_delay;
    }
}

VkResult Swapchain::signal_fence(Queue& queue, const Frame& frame, VkFence fence) {
    if (!frame.fence_delay) return VK_SUCCESS;
    if (frame.fence_delay->count() == 0) return device_.signal(queue, VK_NULL_HANDLE, fence);
    // Each waits for the one before, so that late fences keep their order.
    const auto due = std::chrono::steady_clock::now() + *frame.fence_delay;
    late_fence_ =
        std::async(std::launch::async, [this, &queue, fence, due, earlier = std::move(late_fence_)]() mutable {
            earlier = {};
            std::this_thread::sleep_until(due);
            device_.signal(queue, VK_NULL_HANDLE, fence);
        });
    return VK_SUCCESS;
}

VkResult Swapchain::presented(uint32_t index, const Frame& frame, VkResult real_result, uint64_t present_id) {
    faults_.note_presented();
    last_present_id_ = std::max(last_present_id_, present_id);
    if (!frame.swapchain) settled_present_id_ = last_present_id_;
    // A shared image is acquired once, and stays so.
    acquired_[index] = is_shared(name_.mode.value());
    if (!acquired_[index] && (own_ || !frame.swapchain)) free_.push_back(index);
    const bool real_is_out_of_date = real_result == VK_ERROR_OUT_OF_DATE_KHR;
    real_is_stale_ = real_is_stale_ || real_is_out_of_date;
    const VkResult result = last_result_ == VK_ERROR_OUT_OF_DATE_KHR ? last_result_ : frame.result;
    last_result_ = frame.is_last || (real_is_out_of_date && !own_) || result == VK_ERROR_OUT_OF_DATE_KHR
                       ? VK_ERROR_OUT_OF_DATE_KHR
                   : result == VK_SUBOPTIMAL_KHR ? result
                                                 : VK_SUCCESS;
    // A frame that an event rejects has been presented all the same, so its semaphores, fence and id are all dealt
    // with.
    meet_events(true);
    const bool is_real = real_results_stand() || (real_result < 0 && !real_is_out_of_date);
    const VkResult told = after_events(is_real ? worse(result, real_result) : result);
    surface_->events.note_presented(told);
    if (has_refused_acquire_ && faults_.find(Symptom::presented_out_of_date, {})) return VK_SUCCESS;
    return told;
}

VkResult Swapchain::wait_for_present(uint64_t present_id, uint64_t timeout) const {
    for (std::shared_ptr<RealSwapchain> real = current(); present_id > settled_present_id_; real = current()) {
        const VkResult result = device_.vk.WaitForPresentKHR(device_.handle, real->handle, present_id, timeout);
        if (result != VK_ERROR_OUT_OF_DATE_KHR || real == current()) return result;
    }
    return VK_SUCCESS;
}

}  // namespace vksi::layer

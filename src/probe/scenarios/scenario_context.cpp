#include "probe/scenarios/scenario_context.hpp"

#include <thread>

#include "probe/queries/extension_queries.hpp"
#include "report/lookup.hpp"

namespace vksi {
namespace {

// Drivers often block for a refresh or two, whatever the timeout.
constexpr std::chrono::milliseconds overrun_after{500};

constexpr uint64_t brief_wait_ns = 1'000'000;

constexpr VulkanCall acquire_call = VulkanCall::vkAcquireNextImageKHR;
constexpr VulkanCall present_call = VulkanCall::vkQueuePresentKHR;

bool offers_clearing(const Surface& surface, PresentMode mode) {
    return surface.capabilities && pick_usage(*surface.capabilities, mode, true);
}

bool is_success(VkResult result) { return result == VK_SUCCESS || result == VK_SUBOPTIMAL_KHR; }

bool is_timeout(VkResult result) { return result == VK_TIMEOUT || result == VK_NOT_READY; }

}  // namespace

ScenarioContext::ScenarioContext(ShownWindow& shown, const Surface& surface, const Mode& mode, Attempt& case_so_far,
                                 std::function<void()> on_progress)
    : window(shown),
      attempt(case_so_far),
      is_shared_mode(is_shared(mode.mode)),
      has_fences(shown.target.gpu.maintenance1_to_enable() != nullptr),
      context_(shown.target.gpu.context),
      on_progress_(std::move(on_progress)),
      planner_(shown.target, surface, mode, offers_clearing(surface, mode.mode) ? ImageUse::copying : ImageUse::any),
      submitter_(shown.target.gpu, shown.target.queue_family),
      device_(submitter_.device) {
    const VkQueueFlags queue_flags = shown.target.gpu.queue_families[shown.target.queue_family].queueFlags;
    can_clear_ =
        offers_clearing(surface, mode.mode) && (queue_flags & (VK_QUEUE_GRAPHICS_BIT | VK_QUEUE_COMPUTE_BIT)) != 0;
}

void ScenarioContext::about_to_use(const LiveSwapchain* chain) {
    progress_.held = chain ? static_cast<uint32_t>(chain->held.size()) : 0;
    progress_.retired = chain && chain->retired;
    attempt.progress = progress_;
    on_progress_();
}

void ScenarioContext::require_success(VkResult result, VulkanCall call) {
    if (result == VK_SUBOPTIMAL_KHR) was_suboptimal = true;
    if (!is_success(result)) throw ScenarioFailure(Symptom::call_failed, call, from_vk(result));
}

SwapchainRequest ScenarioContext::plan(bool with_spare_image) {
    planner_.refresh();
    const Capabilities& now = planner_.capabilities();
    const Extent wanted = now.current_extent == undetermined_extent ? window.size() : now.current_extent;
    Plan plan = planner_.plan(attempt.combination, CaseKind::matrix, wanted);
    if (!plan.info) plan = planner_.plan(attempt.combination, CaseKind::matrix);
    if (!plan.info) throw Unavailable(plan.why_not);

    CreateInfo& info = *plan.info;
    const auto allows = [&](uint32_t count) {
        return std::ranges::all_of(std::array{now.max_image_count, planner_.mode().max_image_count.value_or(0)},
                                   [&](uint32_t most) { return most == 0 || count <= most; });
    };
    // Fewer would promise no progress at all.
    const uint32_t for_every_mode = attempt.mode_list.empty() ? 0 : attempt.requested_images.value_or(0);
    if (!allows(for_every_mode))
        throw Unavailable(ReasonCode::no_valid_swapchain, "no number of images suits all the compatible modes");
    info.min_image_count = std::max(info.min_image_count, for_every_mode);
    if (with_spare_image && !is_shared_mode && allows(info.min_image_count + 1)) ++info.min_image_count;

    SwapchainRequest request{
        .info = info, .mode = planner_.mode().mode, .mode_list = attempt.mode_list, .clipped = true};
    if (attempt.combination != Combination{}) request.scaling = attempt.combination;
    if (attempt.variant == CaseKind::deferred) {
        request.flags = VK_SWAPCHAIN_CREATE_DEFERRED_MEMORY_ALLOCATION_BIT_EXT;
        if (!allows_flags(window.target, request.mode, request.flags)) {
            throw Unavailable(ReasonCode::unsupported,
                              "the surface's swapchainSupportedFlags lack the deferred flag, so it may not be used");
        }
    }
    return request;
}

// The specification promises an image for as long as the program holds no more than the images beyond the minimum.
size_t ScenarioContext::count_images_to_hold(const LiveSwapchain& chain) const {
    if (is_shared_mode || !attempt.mode_list.empty()) return 1;
    const size_t minimum =
        std::max({1U, planner_.capabilities().min_image_count, planner_.mode().min_image_count.value_or(0)});
    return chain.image_count() - std::min(minimum, chain.image_count()) + 1;
}

void ScenarioContext::make_semaphores(LiveSwapchain& chain) {
    chain.drawn.resize(chain.image_count());
    // A shared image is never acquired again, which is what would show that its semaphore is free.
    if (is_shared_mode) return;
    for (VkSemaphore& semaphore : chain.drawn) {
        const VkSemaphoreCreateInfo info{.sType = VK_STRUCTURE_TYPE_SEMAPHORE_CREATE_INFO};
        device_.vk.CreateSemaphore(device_.handle, &info, nullptr, &semaphore);
        chain.semaphores_owner.add(
            [this, semaphore] { device_.vk.DestroySemaphore.release(device_.handle, semaphore, nullptr); });
    }
}

LiveSwapchain& ScenarioContext::create(bool with_spare_image, LiveSwapchain* old) {
    about_to_use(nullptr);
    SwapchainRequest request = plan(with_spare_image);
    attempt.create_info = request.info;
    if (old) {
        request.old = old->swapchain->handle;
        old->retired = true;
    }
    auto swapchain = std::make_unique<Swapchain>(device_, window.target.surface, request);
    std::vector<uint32_t>& samples = old ? microseconds.recreate : microseconds.create;
    samples.push_back(swapchain->creation_us);
    LiveSwapchain& chain = chains_.emplace_back();
    chain.swapchain = std::move(swapchain);
    if (chain.image_count() < request.info.min_image_count) {
        attempt.requested_images = request.info.min_image_count;
        attempt.images = static_cast<uint32_t>(chain.image_count());
        throw ScenarioFailure(Symptom::too_few_images, VulkanCall::vkCreateSwapchainKHR);
    }
    ++progress_.swapchains;
    chain.asked_images = request.info.min_image_count;
    chain.may_hold = count_images_to_hold(chain);
    make_semaphores(chain);
    return chain;
}

void ScenarioContext::destroy(LiveSwapchain& chain) {
    wait_for_fences();
    about_to_use(&chain);
    for (LiveSwapchain::Held& image : chain.held) wait_until_acquired(image);
    submitter_.wait();
    device_.vk.QueueWaitIdle(submitter_.queue);
    chains_.remove_if([&](const LiveSwapchain& other) { return &other == &chain; });
}

void ScenarioContext::finish() {
    while (!chains_.empty()) destroy(chains_.front());
}

bool ScenarioContext::is_past(RunningClock::time_point moment) const {
    return minds_lateness && RunningClock::now() > moment;
}

void ScenarioContext::answer_desktop() { window.target.window(Step::answer_desktop).handle_events(); }

std::chrono::milliseconds ScenarioContext::timeout() const { return context_.timeout(); }

// Waits for up to --timeout, and answers the desktop in between. Counting slices, and not the clock, leaves out a time
// in which this process was stopped.
VkResult ScenarioContext::in_slices(const std::function<VkResult(uint64_t nanoseconds)>& wait) {
    const int64_t slices = std::max<int64_t>(timeout() / std::chrono::milliseconds(100), 20);
    const std::chrono::nanoseconds slice = std::chrono::nanoseconds(timeout()) / slices;
    const LongWait long_wait(context_);
    for (int64_t done = 1;; ++done) {
        // A driver may return before its timeout.
        const auto end = std::chrono::steady_clock::now() + slice;
        const VkResult result = wait(static_cast<uint64_t>(slice.count()));
        if (!is_timeout(result) || done == slices) return result;
        std::this_thread::sleep_until(end);
        answer_desktop();
    }
}

VkFence ScenarioContext::take_fence() {
    if (free_fences_.empty()) return make_fence(device_, fences_owner_);
    VkFence fence = free_fences_.back();
    free_fences_.pop_back();
    device_.vk.ResetFences(device_.handle, 1, &fence);
    return fence;
}

void ScenarioContext::require_unsignalled(VkFence fence) {
    const VkResult status = device_.vk.GetFenceStatus.result(device_.handle, fence);
    if (status == VK_SUCCESS) throw ScenarioFailure(Symptom::fence_touched, acquire_call);
    if (status != VK_NOT_READY) context_.fail(status);
}

// Returns the acquire's result. An image that it gives is added to those that are held.
VkResult ScenarioContext::try_acquiring(LiveSwapchain& chain, Wait wait) {
    about_to_use(&chain);
    VkFence fence = take_fence();
    uint32_t index = UINT32_MAX;
    bool overran = false;
    const auto acquire_once = [&](uint64_t timeout) {
        const RunningClock::time_point due = RunningClock::now() + std::chrono::nanoseconds(timeout);
        const VkResult result = device_.vk.AcquireNextImageKHR.result(device_.handle, chain.swapchain->handle, timeout,
                                                                      VK_NULL_HANDLE, fence, &index);
        overran = is_past(due + overrun_after);
        if (overran && is_timeout(result)) throw ScenarioFailure(Symptom::acquire_overran, acquire_call);
        // After a lost device, a fence may be in any state.
        if (is_timeout(result) || result == VK_ERROR_OUT_OF_DATE_KHR) require_unsignalled(fence);
        return result;
    };
    const RunningClock::time_point asked = RunningClock::now();
    const uint64_t short_timeout = wait == Wait::briefly ? brief_wait_ns : 0;
    const VkResult result = wait == Wait::in_full ? in_slices(acquire_once) : acquire_once(short_timeout);
    if (result == VK_ERROR_OUT_OF_DATE_KHR) chain.is_out_of_date = true;
    if (!is_success(result)) {
        free_fences_.push_back(fence);
        return result;
    }
    if (index >= chain.image_count() || find_by(chain.held, &LiveSwapchain::Held::index, index))
        throw ScenarioFailure(Symptom::wrong_image, acquire_call);
    chain.held.push_back({index, fence, progress_});
    if (overran) throw ScenarioFailure(Symptom::acquire_overran, acquire_call);
    if (is_past(asked + late_after)) throw ScenarioFailure(Symptom::acquire_late, acquire_call);
    return result;
}

void ScenarioContext::acquire(LiveSwapchain& chain) {
    const VkResult result = try_acquiring(chain, Wait::in_full);
    if (is_timeout(result)) throw ScenarioFailure(Symptom::acquire_stalled, acquire_call);
    require_success(result, acquire_call);
}

void ScenarioContext::acquire_up_to(LiveSwapchain& chain, size_t most) {
    while (chain.held.size() < std::min(most, chain.may_hold)) acquire(chain);
}

bool ScenarioContext::acquire_spare(LiveSwapchain& chain, Wait wait) {
    if (chain.held.size() == chain.image_count()) return false;
    const VkResult result = try_acquiring(chain, wait);
    if (result == VK_ERROR_DEVICE_LOST) require_success(result, acquire_call);
    return is_success(result);
}

void ScenarioContext::acquire_in_vain(LiveSwapchain& chain) {
    for (const auto& [wait, expected] : {std::pair{Wait::not_at_all, VK_NOT_READY}, {Wait::briefly, VK_TIMEOUT}}) {
        // This ends, since an image that is held already is a failure.
        VkResult result = VK_SUCCESS;
        while (is_success(result)) result = try_acquiring(chain, wait);
        if (result == VK_ERROR_DEVICE_LOST) require_success(result, acquire_call);
        // The specification promises no image here, so it allows any error.
        if (!is_timeout(result)) return;
        if (result != expected) throw ScenarioFailure(Symptom::wrong_timeout_result, acquire_call, from_vk(result));
        // A driver may signal a fence through its queue, which takes a moment.
        device_.vk.QueueWaitIdle(submitter_.queue);
        require_unsignalled(free_fences_.back());
    }
}

void ScenarioContext::wait_until_acquired(LiveSwapchain::Held& image) {
    if (!image.acquired) return;
    const RunningClock::time_point asked = RunningClock::now();
    const VkResult result = in_slices([&](uint64_t slice) {
        return device_.vk.WaitForFences.result(device_.handle, 1, &image.acquired, VK_TRUE, slice);
    });
    if (result != VK_TIMEOUT) {
        context_.require(result);
        free_fences_.push_back(std::exchange(image.acquired, VkFence{}));
        if (!is_past(asked + late_after)) return;
    }
    attempt.progress = image.progress;
    throw ScenarioFailure(result == VK_TIMEOUT ? Symptom::acquire_unsignalled : Symptom::acquire_late, acquire_call);
}

// Fills the image with one dark colour throughout, so that nothing flickers.
void ScenarioContext::draw(const LiveSwapchain& chain, uint32_t index) {
    VkImage image = chain.swapchain->images[index];
    const VkImageLayout writing =
        is_shared_mode ? VK_IMAGE_LAYOUT_SHARED_PRESENT_KHR : VK_IMAGE_LAYOUT_TRANSFER_DST_OPTIMAL;
    const VkImageLayout resting = is_shared_mode ? writing : VK_IMAGE_LAYOUT_PRESENT_SRC_KHR;
    VkCommandBuffer commands = submitter_.begin();
    if (!is_shared_mode || !chain.has_presented)
        submitter_.change_layout(image, VK_IMAGE_LAYOUT_UNDEFINED, can_clear_ ? writing : resting);
    if (can_clear_) {
        const VkClearColorValue colour{{0.02F, 0.02F, 0.06F, 1}};
        const VkImageSubresourceRange everything{VK_IMAGE_ASPECT_COLOR_BIT, 0, 1, 0, 1};
        device_.vk.CmdClearColorImage(commands, image, writing, &colour, 1, &everything);
        if (writing != resting) submitter_.change_layout(image, writing, resting);
    }
    submitter_.submit(chain.drawn[index]);
    if (is_shared_mode) submitter_.wait();
}

uint32_t ScenarioContext::present(LiveSwapchain& chain, const PresentOptions& options) {
    about_to_use(&chain);
    wait_until_acquired(chain.held.front());
    const uint32_t index = chain.held.front().index;
    draw(chain, index);
    VkPresentInfoKHR info{VK_STRUCTURE_TYPE_PRESENT_INFO_KHR,
                          nullptr,
                          is_shared_mode ? 0U : 1U,
                          &chain.drawn[index],
                          1,
                          &chain.swapchain->handle,
                          &index,
                          nullptr};
    VkFence fence = options.with_fence ? take_fence() : VkFence{};
    VkSwapchainPresentFenceInfoEXT fence_info{VK_STRUCTURE_TYPE_SWAPCHAIN_PRESENT_FENCE_INFO_EXT, nullptr, 1, &fence};
    if (fence) vksi::chain(info, fence_info);
    const VkPresentModeKHR mode = to_vk(options.mode.value_or(PresentMode::fifo));
    VkSwapchainPresentModeInfoEXT mode_info{VK_STRUCTURE_TYPE_SWAPCHAIN_PRESENT_MODE_INFO_EXT, nullptr, 1, &mode};
    if (options.mode) vksi::chain(info, mode_info);

    const VkResult result = device_.vk.QueuePresentKHR.result(submitter_.queue, &info);
    // One that is refused as out of date counts as enqueued all the same.
    if (fence) pending_fences_.push_back({fence, is_success(result) ? Result::success : from_vk(result), progress_});
    if (!is_shared_mode) chain.held.pop_front();
    chain.has_presented = true;
    ++progress_.frames;
    require_success(result, present_call);
    if (chain.is_out_of_date) throw ScenarioFailure(Symptom::presented_out_of_date, present_call);
    return index;
}

uint32_t ScenarioContext::frame(LiveSwapchain& chain, const PresentOptions& options) {
    const bool is_first = !chain.has_presented && chain.held.empty();
    answer_desktop();
    const Stopwatch stopwatch;
    acquire_up_to(chain, 1);
    const uint32_t index = present(chain, options);
    if (is_first) microseconds.first_present.push_back(stopwatch.microseconds());
    return index;
}

void ScenarioContext::release_all(LiveSwapchain& chain) {
    about_to_use(&chain);
    std::vector<uint32_t> indices;
    for (LiveSwapchain::Held& image : chain.held) {
        wait_until_acquired(image);
        indices.push_back(image.index);
    }
    // The acquire has shown that the last drawing is done, but validation layers before 1.4 need to see its fence.
    submitter_.wait();
    const VkReleaseSwapchainImagesInfoEXT info{VK_STRUCTURE_TYPE_RELEASE_SWAPCHAIN_IMAGES_INFO_EXT, nullptr,
                                               chain.swapchain->handle, static_cast<uint32_t>(indices.size()),
                                               indices.data()};
    device_.vk.ReleaseSwapchainImages(device_.handle, &info);
    chain.held.clear();
}

// This looks at the newest first, so that one which signals meanwhile cannot look late.
bool ScenarioContext::fences_are_in_order() const {
    bool later_one_has_signalled = false;
    for (auto pending = pending_fences_.rbegin(); pending != pending_fences_.rend(); ++pending) {
        const VkResult status = device_.vk.GetFenceStatus.result(device_.handle, pending->fence);
        if (status != VK_NOT_READY) context_.require(status);
        if (later_one_has_signalled && status == VK_NOT_READY) return false;
        later_one_has_signalled = status == VK_SUCCESS;
    }
    return true;
}

bool ScenarioContext::wait_for_fences() {
    bool in_order = true;
    while (!pending_fences_.empty()) {
        const PendingFence oldest = pending_fences_.front();
        attempt.progress = oldest.progress;
        on_progress_();
        const RunningClock::time_point asked = RunningClock::now();
        const VkResult result = in_slices([&](uint64_t slice) {
            in_order = in_order && fences_are_in_order();
            return device_.vk.WaitForFences.result(device_.handle, 1, &oldest.fence, VK_TRUE, slice);
        });
        if (result == VK_TIMEOUT) throw ScenarioFailure(Symptom::fence_unsignalled, present_call, oldest.result);
        context_.require(result);
        free_fences_.push_back(oldest.fence);
        pending_fences_.pop_front();
        if (is_past(asked + late_after)) throw ScenarioFailure(Symptom::fence_late, present_call);
    }
    return in_order;
}

}  // namespace vksi

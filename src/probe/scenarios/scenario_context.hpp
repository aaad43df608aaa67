#pragma once

// The steps that scenarios are made of. Each is valid, and waits for a finite time. They throw ScenarioFailure,
// CallFailed or Unavailable, and the context keeps everything alive meanwhile, since what is in use may not be
// destroyed.

#include <deque>
#include <list>

#include "base/os/running_clock.hpp"
#include "probe/matrix/swapchain.hpp"
#include "probe/surfaces/shown_window.hpp"
#include "probe/vulkan/submitter.hpp"

namespace vksi {

struct ScenarioFailure : std::exception {
    ScenarioFailure(Symptom its_symptom, CallId its_call, std::optional<Result> its_result = {})
        : symptom(its_symptom), call(std::move(its_call)), result(its_result) {}
    bool is_out_of_date() const { return symptom == Symptom::call_failed && result == Result::out_of_date; }

    Symptom symptom;
    CallId call;
    std::optional<Result> result;
};

// A swapchain in use.
struct LiveSwapchain {
    struct Held {
        uint32_t index;
        VkFence acquired;  // null once it has signalled
        Progress progress;
    };
    size_t image_count() const { return swapchain->images.size(); }

    CleanupStack semaphores_owner;  // first, so that they outlive the swapchain
    std::unique_ptr<Swapchain> swapchain;
    std::vector<VkSemaphore> drawn;  // by image
    std::deque<Held> held;
    size_t asked_images = 0;
    size_t may_hold = 1;  // as many acquires must make progress
    bool retired = false;
    bool is_out_of_date = false;  // an acquire has said so
    bool has_presented = false;
};

// How long an acquire may wait.
enum class Wait { not_at_all, briefly, in_full };

struct PresentOptions {
    bool with_fence = false;
    std::optional<PresentMode> mode{};
};

class ScenarioContext {
  public:
    // `case_so_far` is kept up to date, and `on_progress` called before each step.
    ScenarioContext(ShownWindow& shown, const Surface& surface, const Mode& mode, Attempt& case_so_far,
                    std::function<void()> on_progress);

    // Creates a swapchain of the window's size. With a spare image, two can be held at once.
    LiveSwapchain& create(bool with_spare_image = false, LiveSwapchain* old = nullptr);
    void destroy(LiveSwapchain& chain);
    // Destroys all that is left.
    void finish();

    void acquire(LiveSwapchain& chain);
    // Acquires until `most` images are held, as far as the driver must give them.
    void acquire_up_to(LiveSwapchain& chain, size_t most);
    // Asks for one more image than the driver must give, so it may refuse. Returns whether it gave one.
    bool acquire_spare(LiveSwapchain& chain, Wait wait = Wait::not_at_all);
    // Acquires until the driver has no image left, and checks how it says so, with a timeout and without.
    void acquire_in_vain(LiveSwapchain& chain);
    // Draws into the image that has been held longest, and presents it. Returns its index.
    uint32_t present(LiveSwapchain& chain, const PresentOptions& options = {});
    // Acquires an image unless one is held, and presents it. Returns its index.
    uint32_t frame(LiveSwapchain& chain, const PresentOptions& options = {});
    void release_all(LiveSwapchain& chain);

    // How long anything may take that has to come in finite time.
    std::chrono::milliseconds timeout() const;
    bool fences_are_in_order() const;
    // Returns whether they were seen to signal in order.
    bool wait_for_fences();

    ShownWindow& window;
    Attempt& attempt;
    Samples microseconds;
    bool was_suboptimal = false;
    bool minds_lateness = true;
    const bool is_shared_mode;
    const bool has_fences;

  private:
    struct PendingFence {
        VkFence fence;
        Result result;
        Progress progress;
    };

    SwapchainRequest plan(bool with_spare_image);
    size_t count_images_to_hold(const LiveSwapchain& chain) const;
    void make_semaphores(LiveSwapchain& chain);
    void answer_desktop();
    void about_to_use(const LiveSwapchain* chain);
    VkResult in_slices(const std::function<VkResult(uint64_t nanoseconds)>& wait);
    VkResult try_acquiring(LiveSwapchain& chain, Wait wait);
    void require_unsignalled(VkFence fence);
    bool is_past(RunningClock::time_point moment) const;
    void wait_until_acquired(LiveSwapchain::Held& image);
    void draw(const LiveSwapchain& chain, uint32_t index);
    VkFence take_fence();
    void require_success(VkResult result, VulkanCall call);

    ProbeContext& context_;
    std::function<void()> on_progress_;
    Planner planner_;
    Submitter submitter_;
    const LogicalDevice& device_;
    bool can_clear_ = false;
    CleanupStack fences_owner_;
    std::vector<VkFence> free_fences_;
    std::deque<PendingFence> pending_fences_;
    std::list<LiveSwapchain> chains_;
    Progress progress_;
};

}  // namespace vksi

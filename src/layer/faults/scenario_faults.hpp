#pragma once

#include <atomic>

#include "layer/answers/request.hpp"
#include "layer/answers/surface_state.hpp"

namespace vksi::layer {

// What a program has done with a swapchain, and with those whose place it took.
struct History {
    std::atomic<uint32_t> features_used = 0;  // a bit for each scenario whose feature it has used, such as a release
    std::atomic<uint32_t> swapchains = 0;
    std::atomic<uint32_t> frames = 0;
    std::atomic<bool> has_met_single_fault = false;
    bool never_recovers = false;  // under the surface's lock
};

// The recorded scenarios' faults for one swapchain. Each is due once the program has done what its scenario does, and
// has come as far. Of a Progress that is passed in, only what concerns the swapchain itself is read.
class ScenarioFaults {
  public:
    // Under the surface's lock. `old` is what oldSwapchain names, if anything.
    ScenarioFaults(SurfaceState& surface, const Request& request, const VkSurfaceCapabilitiesKHR& real,
                   const ScenarioFaults* old, bool old_holds_images);

    bool any() const { return !faults_.empty(); }
    void note(CaseKind feature) const { history_->features_used |= 1U << static_cast<unsigned>(feature); }
    void note_created() const;
    void note_presented() const { ++history_->frames; }
    void look_at_window(VkPhysicalDevice gpu);

    // Fails, crashes or hangs as the recorded call did. VK_SUCCESS means "go on".
    VkResult repeat(VulkanCall call, const Progress& now) const;
    // Returns null unless a fault with this symptom is due.
    const Attempt* find(Symptom symptom, const Progress& now) const;
    // Whether a fault with this symptom is due, and strikes for the first time.
    bool take(Symptom symptom, const Progress& now) const {
        return find(symptom, now) && !history_->has_met_single_fault.exchange(true);
    }

    struct Lateness {
        std::chrono::steady_clock::time_point image_due{};
        bool overruns_timeout = false;
    };
    // A recorded lateness comes once for each swapchain, as its image is asked for at that point of the scenario.
    Lateness lateness(const Progress& now);

    struct FenceFault {
        std::optional<std::chrono::milliseconds> delay{0};  // empty if it never signals
        std::optional<VkResult> present_result{};
    };
    FenceFault fence_fault(const Progress& now) const;

  private:
    bool has(CaseKind feature) const;
    bool is_due(const Attempt& fault, const Progress& now) const;
    bool is_known_to_work(const Attempt& fault) const;

    SurfaceState& surface_;
    const Mode& mode_;
    std::vector<const Attempt*> faults_;
    std::shared_ptr<History> history_;
    Extent first_window_;
    bool follows_a_resize_ = false;
    bool window_changed_ = false;
    std::optional<std::chrono::steady_clock::time_point> late_image_due_;
};

}  // namespace vksi::layer

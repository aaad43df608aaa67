#include "layer/faults/scenario_faults.hpp"

#include <cstdio>

#include "layer/dispatch/log.hpp"
#include "layer/faults/faults.hpp"
#include "report/attempt.hpp"
#include "report/lookup.hpp"

namespace vksi::layer {
namespace {

// A report does not say how late, so that two runs give the same bytes.
constexpr std::chrono::milliseconds replayed_delay = late_after + std::chrono::milliseconds(400);

struct Leaked {
    std::mutex lock;
    std::vector<std::string> blocks;
    uint64_t kib = 0;
    std::vector<std::FILE*> files;
};

// Never more than 1 GiB and 512 handles in all, whatever a report says.
void leak(const Growth& growth) {
#ifdef _WIN32
    constexpr const char* nothing = "NUL";
#else
    constexpr const char* nothing = "/dev/null";
#endif
    auto& leaked = never_destroyed<Leaked>();
    const std::lock_guard lock(leaked.lock);
    leaked.kib += growth.kib;
    if (leaked.kib <= 1U << 20U) leaked.blocks.emplace_back(size_t{growth.kib} << 10U, 'x');
    for (uint32_t i = 0; i < growth.handles && leaked.files.size() < 512; ++i)
        leaked.files.push_back(std::fopen(nothing, "rb"));
}

}  // namespace

ScenarioFaults::ScenarioFaults(SurfaceState& surface, const Request& request, const VkSurfaceCapabilitiesKHR& real,
                               const ScenarioFaults* old, bool old_holds_images)
    : surface_(surface),
      mode_(surface.offered(real).recorded(request.info.presentMode)),
      first_window_(from_vk(real.currentExtent)) {
    const VkSwapchainCreateInfoKHR& info = request.info;
    const Extent before = std::exchange(surface.last_extent, from_vk(info.imageExtent));
    follows_a_resize_ = surface.history && (before != surface.last_extent || surface.history->never_recovers);
    if (old) {
        history_ = old->history_;
    } else {
        history_ = follows_a_resize_ ? surface.history : std::make_shared<History>();
    }
    surface.history = history_;
    if (follows_a_resize_) note(CaseKind::resize);
    if (old) note(CaseKind::recreate);
    if (old_holds_images) note(CaseKind::retired);
    if (request.modes && request.modes->size() > 1) note(CaseKind::switch_);
    if ((info.flags & VK_SWAPCHAIN_CREATE_DEFERRED_MEMORY_ALLOCATION_BIT_EXT) != 0) note(CaseKind::deferred);

    // The probe's other checks make unclipped swapchains, and must not meet the faults of its scenarios.
    if (recording()->for_own_probe && info.clipped == VK_FALSE) return;
    for (const Attempt& fault : mode_.lifecycle) {
        if (fault.combination.scaling == request.scaling.value_or(Combination{}).scaling && went_wrong(fault))
            faults_.push_back(&fault);
    }
    history_->never_recovers =
        follows_a_resize_ && std::ranges::count(faults_, Symptom::no_recovery, &Attempt::symptom) > 0;
    if (const Attempt* const growing = old ? find(Symptom::growth, {}) : nullptr)
        leak(growing->growth.value_or(Growth{}));
}

void ScenarioFaults::note_created() const { ++history_->swapchains; }

void ScenarioFaults::look_at_window(VkPhysicalDevice gpu) {
    VkSurfaceCapabilitiesKHR real{};
    if (!any() || surface_.look(gpu, real) != VK_SUCCESS || from_vk(real.currentExtent) == first_window_) return;
    window_changed_ = true;
    note(CaseKind::resize);
}

bool ScenarioFaults::has(CaseKind feature) const {
    return feature == CaseKind::present || (history_->features_used >> static_cast<unsigned>(feature) & 1U) != 0;
}

// Whether the program is doing what another scenario did that used this one's feature too, and passed.
bool ScenarioFaults::is_known_to_work(const Attempt& fault) const {
    constexpr uint32_t swapchains_of_retired = 3;
    constexpr uint32_t swapchains_of_release = 2;
    return std::ranges::any_of(mode_.lifecycle, [&](const Attempt& other) {
        if (other.combination != fault.combination || other.outcome != Outcome::passed ||
            other.variant == CaseKind::present || !has(other.variant))
            return false;
        if (fault.variant == CaseKind::present) return true;
        if (other.variant == CaseKind::fence) return fault.symptom == Symptom::presented_out_of_date;
        if (other.variant == CaseKind::retired && history_->swapchains <= swapchains_of_retired) {
            return fault.variant == CaseKind::fence || fault.variant == CaseKind::recreate;
        }
        if (other.variant == CaseKind::release && history_->swapchains <= swapchains_of_release) {
            return fault.variant == CaseKind::retired || fault.variant == CaseKind::recreate;
        }
        return false;
    });
}

bool ScenarioFaults::is_due(const Attempt& fault, const Progress& now) const {
    if (!has(fault.variant) || is_known_to_work(fault)) return false;
    // These show whenever their occasion comes, however far the program has got.
    const bool needs_no_progress =
        contains({Symptom::image_lost, Symptom::spare_image_lost, Symptom::wrong_timeout_result, Symptom::fence_touched,
                  Symptom::presented_out_of_date},
                 fault.symptom);
    if (needs_no_progress) return true;
    if (fault.symptom == Symptom::out_of_date) return window_changed_;
    if (fault.symptom == Symptom::no_recovery) return follows_a_resize_;
    const bool needs_refusal = fault.symptom == Symptom::fence_unsignalled && fault.result == Result::out_of_date;
    if (needs_refusal && !window_changed_ && !now.retired) return false;
    const Progress from = fault.progress.value_or(Progress{});
    return history_->swapchains >= from.swapchains && history_->frames >= from.frames && now.held >= from.held &&
           now.retired >= from.retired;
}

const Attempt* ScenarioFaults::find(Symptom symptom, const Progress& now) const {
    const auto found = std::ranges::find_if(
        faults_, [&](const Attempt* fault) { return fault->symptom == symptom && is_due(*fault, now); });
    if (found == faults_.end()) return nullptr;
    log({LogType::recorded_fault, call_of(**found).name});
    return *found;
}

ScenarioFaults::Lateness ScenarioFaults::lateness(const Progress& now) {
    const bool overruns = find(Symptom::acquire_overran, now) != nullptr;
    if (!overruns && !find(Symptom::acquire_late, now)) return {};
    if (!late_image_due_) late_image_due_ = std::chrono::steady_clock::now() + replayed_delay;
    return {*late_image_due_, overruns};
}

ScenarioFaults::FenceFault ScenarioFaults::fence_fault(const Progress& now) const {
    if (const Attempt* const fault = find(Symptom::fence_unsignalled, now)) {
        return {std::nullopt, fault->result == Result::out_of_date ? VK_ERROR_OUT_OF_DATE_KHR : VK_SUCCESS};
    }
    if (take(Symptom::fence_order, now)) return {std::chrono::milliseconds(400)};
    if (find(Symptom::fence_late, now)) return {replayed_delay};
    return {};
}

VkResult ScenarioFaults::repeat(VulkanCall call, const Progress& now) const {
    for (const Attempt* const fault : faults_) {
        if (call_of(*fault) != call || !is_due(*fault, now)) continue;
        if (fault->symptom == Symptom::out_of_date || fault->symptom == Symptom::no_recovery) {
            log({LogType::recorded_fault, to_text(call)});
            return VK_ERROR_OUT_OF_DATE_KHR;
        }
        if (fault->symptom.value_or(Symptom::call_failed) == Symptom::call_failed) return repeat_outcome(call, fault);
    }
    return VK_SUCCESS;
}

}  // namespace vksi::layer

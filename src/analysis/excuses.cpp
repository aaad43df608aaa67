// A baseline excuses only the very fault that it holds, and nothing that is worse.

#include "analysis/compare.hpp"

#include "report/lookup.hpp"

namespace vksi {
namespace {

// In two runs, whose GPUs may have other indices.
bool is_same_fault(const Finding& a, const Finding& b) {
    Fault moved = a;
    moved.device = b.device;
    // A finding with several symptoms has its topic from the first, which may be the one that was mended.
    if (!a.symptoms.empty() && !b.symptoms.empty()) moved.topic = b.topic;
    return moved == b;
}

// Whatever the fault is, it must be no graver, no more frequent, and not somebody else's now.
bool has_no_more_weight(const Finding& later, const Finding& old) {
    const bool both_are_clear = old.origin != Origin::unclear && later.origin != Origin::unclear;
    return later.severity <= old.severity && (later.intermittent || !old.intermittent) &&
           (!both_are_clear || (later.origin == old.origin && sorted_set(later.layers) == sorted_set(old.layers)));
}

bool is_no_worse(const Finding& later, const Finding& old) {
    const bool no_new_symptom = old.symptoms.empty() || std::ranges::includes(old.symptoms, later.symptoms);
    return is_same_fault(later, old) && has_no_more_weight(later, old) &&
           (later.degree < old.degree || (later.degree == old.degree && no_new_symptom));
}

// Which of the two meets a driver's error first can be a race within the driver.
bool is_frame_call(const CallId& call) { return call == "vkAcquireNextImageKHR" || call == "vkQueuePresentKHR"; }

bool ends_no_worse(const Finding& later, const Attempt& old) {
    const Ending& ending = later.ending.value();
    const bool is_same = ending == ending_of(old);
    // A leak shows only in a scenario that gets to its end.
    const bool gets_further = ending.symptom == Symptom::growth && !call_of(old).is_teardown();
    if (later.call == call_of(old) || gets_further) return is_same || harm_of(ending) < harm_of(ending_of(old));
    return is_same && ending.outcome == Outcome::failed && is_frame_call(later.call) && is_frame_call(call_of(old));
}

}  // namespace

int harm_of(const Ending& ending) {
    if (ending.outcome == Outcome::crashed || ending.outcome == Outcome::timed_out ||
        ending.error == Result::device_lost)
        return 3;
    if (ending.symptom == Symptom::growth || ending.symptom == Symptom::too_few_images || is_late(ending.symptom))
        return 1;
    return ending.outcome == Outcome::rejected || ending.outcome == Outcome::failed ? 2 : 0;
}

FindingsOfGpu::FindingsOfGpu(const Report& report, const Device* device) : device_(device) {
    for (const Finding& it : report.findings) {
        if (locate(report, it.device, {}).device != device) continue;
        all.push_back(&it);
        by_case_.emplace(std::pair(it.name, it.phase), &it);
    }
}

std::vector<const Finding*> FindingsOfGpu::at(const Place& place) const {
    std::vector<const Finding*> found;
    for (auto [it, end] = by_case_.equal_range({place.name, place.phase}); it != end; ++it) found.push_back(it->second);
    return found;
}

const Finding* FindingsOfGpu::find(const Finding& other) const {
    for (const Finding* it : at(other)) {
        if (is_same_fault(*it, other)) return it;
    }
    return nullptr;
}

bool FindingsOfGpu::excuse(const Finding& later) const {
    if (std::ranges::any_of(at(later), [&](const Finding* old) { return is_no_worse(later, *old); })) return true;
    // Otherwise only the case itself can: a rejected cell has no finding beside a plain swapchain that fails too.
    const Located then = locate(device_, later.name);
    if (find(later) || !later.ending || later.phase == Phase::picture || !then.attempt ||
        !ends_no_worse(later, *then.attempt))
        return false;
    std::vector<const Finding*> old =
        filtered(at({later.device, case_of(then), later.phase}), [](const Finding* it) { return it->ending; });
    return old.empty() || std::ranges::any_of(old, [&](const Finding* it) { return has_no_more_weight(later, *it); });
}

}  // namespace vksi

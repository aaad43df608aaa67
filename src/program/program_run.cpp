#include "program/program_run.hpp"

namespace vksi {
namespace {

// A Rust program that panics exits with 101. A shell that stands between us and the program turns the signals of a
// crash into the others.
bool is_crash(const ProcessEnding& ending) {
    return !ending.exit_status || contains({101, 132, 133, 134, 135, 136, 137, 138, 139}, *ending.exit_status);
}

}  // namespace

void ProgramRun::add(const LogEntry& entry) {
    using enum LogType;
    const auto position = [&] { return std::tuple(frames_, totals.events.size(), saw_no_extent_, good_frames_); };
    const auto before = position();
    layer_loaded = true;
    is_silent_since_event_ = entry.ongoing;
    if (entry.type == swapchain) ++totals.swapchains;
    if (entry.type == swapchain && has_reached_event()) ++new_swapchains_;
    if (entry.type == swapchain && !entry.ongoing) ++swapchains_in_vain_;
    if (entry.type == capabilities) saw_no_extent_ = true;
    if (entry.type == frame) ++totals.frames;
    if (entry.type == frame && !has_reached_event()) frames_ = std::max(frames_, entry.frame);
    if (entry.type == frame && entry.event && !entry.ongoing && entry.good_frames == 0) draws_elsewhere_ = true;
    good_frames_ = std::min(std::max(good_frames_, entry.good_frames), frames_to_recover);
    if (entry.type == event && entry.event) totals.events.push_back(*entry.event);
    // Only what follows the event can be held against it. The control run answers for all.
    if (entry.type == event && event_.event != ProgramEvent::none) last_complaint_ = not_its_fault_ = std::nullopt;
    if (entry.type == recorded_fault || entry.type == replay_limit) not_its_fault_ = entry;
    if (entry.result.value_or(Result::success) != Result::success) last_complaint_ = entry;
    if (entry.type == invalid) {
        ++totals.invalid_calls;
        if (entry.served) add_once(served_vuids, entry.vuid);
        const bool is_excused = event_.event == ProgramEvent::none ? entry.served : contains(excused_, entry.vuid);
        if (!is_excused && !invalid_) invalid_ = entry;
    }
    if (position() == before) return;
    ++progress_;
    swapchains_in_vain_ = 0;
    draws_elsewhere_ = false;
}

EventDoubt ProgramRun::doubt_about(EventOutcome outcome) const {
    using enum EventDoubt;
    if (!layer_loaded) return layer_not_loaded;
    if (outcome == EventOutcome::not_reached) return has_missed_event() ? cannot_happen : ended_before;
    if (outcome == EventOutcome::recovered) return none;
    if (not_its_fault_) return not_its_fault_->type == LogType::replay_limit ? replay_limit : recorded_fault;
    if (outcome != EventOutcome::stalled) return none;
    return draws_elsewhere_ ? other_window : saw_no_extent_ && is_silent_since_event_ ? waits_for_window : none;
}

EventResult ProgramRun::result(const std::optional<ProcessEnding>& ending) const {
    using enum EventOutcome;
    constexpr uint32_t swapchains_to_spin = 3;
    const bool is_control = event_.event == ProgramEvent::none;
    const bool ended_before_event = !has_reached_event() || (invalid_ && invalid_->event != event_.event);
    EventResult it{event_};
    it.outcome = ended_before_event && !is_control           ? not_reached
                 : invalid_                                  ? invalid
                 : good_frames_ >= frames_to_recover         ? recovered
                 : ending                                    ? (is_crash(*ending) ? crashed : exited)
                 : swapchains_in_vain_ >= swapchains_to_spin ? spins
                                                             : stalled;
    const bool passes = it.outcome == recovered || (it.outcome == exited && event_.event == ProgramEvent::surface_lost);
    it.verdict = passes ? EventVerdict::pass : EventVerdict::fail;
    it.frames = totals.frames;
    it.new_swapchains = new_swapchains_;
    it.met_a_result = last_complaint_.has_value();
    if (it.outcome == recovered) return it;

    it.at_fault = invalid_.value_or(not_its_fault_.value_or(last_complaint_.value_or(LogEntry{})));
    // This event fails no call. It is in the count that this one gives.
    if (it.at_fault.call.empty() && event_.event == ProgramEvent::more_images && !ended_before_event)
        it.at_fault.call = to_text(VulkanCall::vkGetSwapchainImagesKHR);
    if (ending && it.outcome != invalid) {
        it.ending = ending->description;
        it.exit_status = ending->exit_status;
    }
    if (const EventDoubt doubt = doubt_about(it.outcome); doubt != EventDoubt::none) cast_doubt(it, doubt);
    return it;
}

void cast_doubt(EventResult& result, EventDoubt doubt) {
    result.doubt = doubt;
    result.verdict = doubt == EventDoubt::cannot_happen ? EventVerdict::skipped : EventVerdict::inconclusive;
}

GateStatus status_of(const std::vector<EventResult>& results) {
    const auto has = [&](EventVerdict it) { return find_by(results, &EventResult::verdict, it) != nullptr; };
    if (has(EventVerdict::fail)) return GateStatus::fail;
    return has(EventVerdict::pass) && !has(EventVerdict::inconclusive) ? GateStatus::pass : GateStatus::inconclusive;
}

}  // namespace vksi

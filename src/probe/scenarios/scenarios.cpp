// What each scenario does. A feature is used only by the scenario that tests it, so that one fault does not fail them
// all.

#include "probe/scenarios/scenarios.hpp"

#include <thread>

#include "probe/scenarios/leak_statistics.hpp"

namespace vksi {
namespace {

// The sizes are larger and smaller, wider and taller. The last leaves the window as the next scenario needs it.
constexpr Extent resized_to[] = {{224, 220}, {296, 176}, {128, 120}, {152, 88}, {260, 200}, base_size};

// Whether an acquire or a present is refused as out of date. Which of them it is can be a race within the driver.
bool is_refused(const std::function<void()>& steps) {
    try {
        steps();
        return false;
    } catch (const ScenarioFailure& failure) {
        if (!failure.is_out_of_date()) throw;
        return true;
    }
}

// Throws a fault of the scenario as a whole, whose moment would differ from run to run.
[[noreturn]] void end_in(ScenarioContext& scenario, Symptom symptom, std::optional<Result> result = {}) {
    scenario.attempt.progress.reset();
    throw ScenarioFailure(symptom, call_of({.variant = scenario.attempt.variant, .symptom = symptom}), result);
}

// A driver that keeps up hands out the same few images, unless those are held.
void present_a_round(ScenarioContext& scenario, LiveSwapchain& chain, bool holding_all) {
    scenario.acquire_up_to(chain, SIZE_MAX);
    while (holding_all && scenario.acquire_spare(chain)) {
    }
    for (size_t left = std::max(chain.asked_images, chain.held.size()); left > 0; --left) scenario.frame(chain);
}

void presenting(ScenarioContext& scenario) {
    LiveSwapchain& chain = scenario.create(true);
    for (const bool holding_all : {false, true, false}) present_a_round(scenario, chain, holding_all);
    // A shared image is acquired only once.
    if (!scenario.is_shared_mode) scenario.acquire_in_vain(chain);
}

void deferring(ScenarioContext& scenario) {
    LiveSwapchain& chain = scenario.create();
    for (const bool holding_all : {true, false}) present_a_round(scenario, chain, holding_all);
}

// Makes new swapchains until one takes a frame. It does without oldSwapchain, which has scenarios of its own.
LiveSwapchain& recover(ScenarioContext& scenario) {
    // A driver may need a moment to learn of the new size.
    for (std::chrono::milliseconds pause(2);; pause *= 2) {
        scenario.finish();
        LiveSwapchain& chain = scenario.create();
        if (!is_refused([&] { scenario.frame(chain); })) return chain;
        if (pause > scenario.timeout() * 2 / 3) end_in(scenario, Symptom::no_recovery, Result::out_of_date);
        std::this_thread::sleep_for(pause);
    }
}

// Returns whether a present was refused.
bool present_what_is_held(ScenarioContext& scenario, LiveSwapchain& chain, const PresentOptions& options) {
    bool was_refused = false;
    for (size_t left = chain.held.size(); left > 0; --left) {
        if (is_refused([&] { scenario.present(chain, options); })) was_refused = true;
    }
    return was_refused;
}

// Resizes the window under an unscaled swapchain while an image is held. If an acquire is then refused, the present of
// that image must be refused too.
void resize_while_holding(ScenarioContext& scenario, LiveSwapchain& chain, Extent size) {
    scenario.acquire_up_to(chain, 2);
    scenario.window.resize(size);
    is_refused([&] { scenario.present(chain); });
    is_refused([&] { scenario.acquire_up_to(chain, 2); });
    if (chain.is_out_of_date) present_what_is_held(scenario, chain, {});
}

void resizing(ScenarioContext& scenario) {
    const bool has_size = scenario.window.target.window_size().has_value();
    const bool scaled = has_size && scenario.attempt.combination.scaling != Scaling::none;
    const bool holds_an_image = has_size && !scaled && !scenario.is_shared_mode;
    LiveSwapchain* chain = &scenario.create(holds_an_image);
    const Extent first_extent = scenario.attempt.create_info.value().extent;
    scenario.frame(*chain);
    bool size_changed = false;
    for (size_t step = 0; step < std::size(resized_to); ++step) {
        if (step == 0 && holds_an_image) {
            resize_while_holding(scenario, *chain, resized_to[step]);
        } else {
            scenario.window.resize(resized_to[step]);
            // Drivers may notice a resize only a frame later.
            const bool refused = is_refused([&] {
                for (int frame = 0; frame < (scaled ? 2 : 1); ++frame) scenario.frame(*chain);
            });
            if (refused && scaled) end_in(scenario, Symptom::out_of_date, Result::out_of_date);
        }
        // A scaled swapchain lives through two of every three sizes.
        if (!scaled || step % 3 == 2) chain = &recover(scenario);
        if (scenario.attempt.create_info.value().extent != first_extent) size_changed = true;
    }
    if (!size_changed && !has_size)
        throw Unavailable(ReasonCode::not_applicable, "the surface has one size, and no window to resize");
}

void recreating(ScenarioContext& scenario) {
    // The unscaled case makes the long run. With a method it goes on only if the process grows.
    const bool scaled = scenario.attempt.combination.scaling != Scaling::none;
    const int warm_up = scaled ? 3 : 6;
    LiveSwapchain* chain = &scenario.create();
    scenario.frame(*chain);
    std::vector<ResourceUse> samples;
    const size_t usual_samples = scaled ? 6 : 16;
    for (int done = 1; needs_more_samples(samples, usual_samples); ++done) {
        LiveSwapchain& old = *chain;
        chain = &scenario.create(false, &old);
        scenario.frame(*chain);
        scenario.destroy(old);
        if (done <= warm_up) continue;
        const std::optional<ResourceUse> use = measure_resource_use();
        // Wine counts no handles.
        if (use && use->handles == 0) scenario.attempt.note = "open handles could not be measured";
        if (!use) scenario.attempt.note = "memory and open handles could not be measured";
        samples.push_back(use.value_or(ResourceUse{}));
    }
    const SteadyGrowth growth = steady_growth(samples);
    if (growth.each_time != Growth{})
        scenario.attempt.note =
            cat("each re-creation leaks ", growth.each_time, ", which is below the limit for a warning");
    if (!growth.is_a_finding) return;
    scenario.attempt.growth = growth.each_time;
    end_in(scenario, Symptom::growth);
}

void retiring(ScenarioContext& scenario) {
    LiveSwapchain* chain = &scenario.create(true);
    scenario.frame(*chain);
    for (int round = 0; round < 2; ++round) {
        scenario.acquire_up_to(*chain, 2);
        LiveSwapchain& old = *chain;
        chain = &scenario.create(true, &old);
        present_what_is_held(scenario, old, {.with_fence = scenario.has_fences});
        scenario.frame(*chain);
        scenario.destroy(old);
    }
}

void fencing(ScenarioContext& scenario) {
    LiveSwapchain& chain = scenario.create(true);
    bool in_order = true;
    for (int frame = 0; frame < 8; ++frame) {
        scenario.frame(chain, {.with_fence = true});
        in_order = in_order && scenario.fences_are_in_order();
    }
    if (!scenario.wait_for_fences() || !in_order) end_in(scenario, Symptom::fence_order);
    if (!scenario.window.target.window_size()) return;

    // One image is always held, since a present is sure to be refused only once an acquire has been.
    scenario.acquire_up_to(chain, 2);
    scenario.window.resize(resized_to[0]);
    bool refused = false;
    const bool scaled = scenario.attempt.combination.scaling != Scaling::none;
    for (int frame = 0; frame < (scaled ? 1 : 8) && !scenario.was_suboptimal; ++frame) {
        refused = is_refused([&] { scenario.present(chain, {.with_fence = true}); });
        // Some drivers hear of the resize on a thread of their own.
        std::this_thread::sleep_for(std::chrono::milliseconds(1 << frame));
        if (refused || is_refused([&] { scenario.acquire_up_to(chain, 2); })) break;
    }
    if (present_what_is_held(scenario, chain, {.with_fence = true})) refused = true;
    if (!refused && !scaled)
        scenario.attempt.note =
            "no present returned OUT_OF_DATE after a resize, so the fence of a failed present was not checked";
}

void switching(ScenarioContext& scenario) {
    LiveSwapchain& chain = scenario.create();
    scenario.frame(chain);
    // There and back, so that each mode is entered from two others.
    std::vector<PresentMode> turns = scenario.attempt.mode_list;
    turns.insert(turns.end(), scenario.attempt.mode_list.rbegin() + 1, scenario.attempt.mode_list.rend());
    for (const PresentMode mode : turns) scenario.frame(chain, {.mode = mode});
}

void acquire_after_release(ScenarioContext& scenario, LiveSwapchain& chain) {
    try {
        scenario.acquire_up_to(chain, SIZE_MAX);
    } catch (ScenarioFailure& failure) {
        if (failure.symptom == Symptom::acquire_stalled) failure.symptom = Symptom::image_lost;
        throw;
    }
}

void releasing(ScenarioContext& scenario) {
    LiveSwapchain& chain = scenario.create(true);
    scenario.acquire_up_to(chain, SIZE_MAX);
    while (scenario.acquire_spare(chain)) {
    }
    const size_t at_first = chain.held.size();
    // Often enough to run out, if each release loses one.
    for (size_t round = 0; round < chain.image_count(); ++round) {
        scenario.release_all(chain);
        acquire_after_release(scenario, chain);
    }
    // Nothing has been presented yet, so the display holds no more than it did.
    while (chain.held.size() < at_first) {
        if (!scenario.acquire_spare(chain, Wait::in_full))
            throw ScenarioFailure(Symptom::spare_image_lost, VulkanCall::vkAcquireNextImageKHR);
    }
    for (int round = 0; round < 3; ++round) {
        scenario.release_all(chain);
        acquire_after_release(scenario, chain);
        scenario.present(chain);
        if (chain.held.empty()) scenario.acquire(chain);
    }
    // A program that re-creates its swapchain gives back the images of the old one, which it will never present.
    LiveSwapchain& successor = scenario.create(true, &chain);
    scenario.release_all(chain);
    scenario.frame(successor);
}

void take_steps(ScenarioContext& scenario) {
    switch (scenario.attempt.variant) {
        case CaseKind::present: return presenting(scenario);
        case CaseKind::resize: return resizing(scenario);
        case CaseKind::recreate: return recreating(scenario);
        case CaseKind::retired: return retiring(scenario);
        case CaseKind::fence: return fencing(scenario);
        case CaseKind::switch_: return switching(scenario);
        case CaseKind::release: return releasing(scenario);
        case CaseKind::deferred: return deferring(scenario);
        default: throw std::logic_error(cat(scenario.attempt.variant, " is no scenario"));
    }
}

}  // namespace

void play(ScenarioContext& scenario) {
    take_steps(scenario);
    scenario.finish();
}

}  // namespace vksi

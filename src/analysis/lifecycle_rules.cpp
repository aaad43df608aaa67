// Rules on how a swapchain behaves in the scenarios of --lifecycle.

#include "analysis/rules.hpp"

namespace vksi {
namespace {

std::string describe_progress(const Attempt& scenario) {
    if (!scenario.progress) return "";
    const Progress& it = *scenario.progress;
    return cat("after ", counted(it.swapchains, "swapchain"), " and ", counted(it.frames, "frame"));
}

std::string returned(const Attempt& scenario) { return scenario.result ? to_text(*scenario.result) : "an error"; }

// `what` is told once for all the scenarios that show it.
void flag_scenario(const RuleContext& context, const std::string& what, const std::string& seen,
                   const std::string& expected) {
    const Attempt& scenario = *context.attempt;
    const std::string progress = describe_progress(scenario);
    const std::string name = to_text(scenario.variant);
    const bool retired =
        scenario.symptom == Symptom::fence_unsignalled && scenario.progress.value_or(Progress{}).retired;
    const std::string of_one = cat(is_late(scenario.symptom) ? "scenario ends early: " : "scenario fails: ", what);
    const std::string of_many = cat(is_late(scenario.symptom) ? "scenarios end early: " : "scenarios fail: ", what);
    context.with_headline({name, of_one, of_many})
        .with_remark(progress.empty() && scenario.symptom != Symptom::call_failed ? std::nullopt
                                                                                  : std::optional(progress))
        .grouped_by(cat(scenario.symptom.value(), code_of(context.draft.call),
                        scenario.result.value_or(Result::success), retired))
        .flag(cat(name, " ", of_one), cat(seen, progress.empty() ? "" : ", ", progress), expected);
}

void fails_in_use(const RuleContext& context) {
    const Attempt& scenario = *context.attempt;
    if (scenario.symptom == Symptom::wrong_image) {
        flag_scenario(context.about(context.draft.topic + " index"),
                      cat(context.draft.call, " gives an image that is held already, or does not exist"),
                      "a wrong index", "the index of a free image");
    }
    // These two have rules of their own.
    if (scenario.result == Result::device_lost || scenario.result == Result::validation_failed) return;
    if (scenario.symptom != Symptom::call_failed) return;
    // No call of a scenario may return that; it is how a function that does not exist is recorded.
    const bool is_missing = scenario.result == Result::extension_not_present;
    flag_scenario(context, cat(context.draft.call, is_missing ? " is missing" : " returns " + returned(scenario)),
                  is_missing ? "no such function" : returned(scenario), "VK_SUCCESS");
}

void acquire_stalls(const RuleContext& context) {
    if (context.attempt->symptom == Symptom::acquire_unsignalled)
        flag_scenario(context.about(context.draft.topic + " fence"), "the fence of an acquire never signals",
                      "VK_TIMEOUT", "a signalled fence");
    if (context.attempt->symptom != Symptom::acquire_stalled) return;
    flag_scenario(context, "an acquire that must make progress gives no image", "VK_TIMEOUT", "VK_SUCCESS");
}

void acquire_late(const RuleContext& context) {
    const std::optional<Symptom> symptom = context.attempt->symptom;
    if (symptom == Symptom::acquire_late)
        flag_scenario(context, "an image comes more than 1.2 s late", "a long wait", "an image within a few frames");
    if (symptom != Symptom::acquire_overran) return;
    flag_scenario(context.about(context.draft.topic + " overrun"), "an acquire overruns its timeout by more than 0.5 s",
                  "a long wait", "a return once the timeout has passed");
}

void fence_late(const RuleContext& context) {
    if (context.attempt->symptom != Symptom::fence_late) return;
    flag_scenario(context, "the fence of a present signals more than 1.2 s late", "a long wait",
                  "a signal within a few frames");
}

void no_recovery(const RuleContext& context) {
    if (context.attempt->symptom != Symptom::no_recovery) return;
    flag_scenario(context, "after a resize, each new swapchain is out of date too", "VK_ERROR_OUT_OF_DATE_KHR",
                  "VK_SUCCESS or VK_SUBOPTIMAL_KHR");
}

void fence_never_signals(const RuleContext& context) {
    const Attempt& scenario = *context.attempt;
    if (scenario.symptom != Symptom::fence_unsignalled) return;
    const bool refused = scenario.result == Result::out_of_date;
    const bool retired = scenario.progress.value_or(Progress{}).retired;
    flag_scenario(context.only_implied(refused),
                  cat("the fence of a present", retired ? " to a retired swapchain" : "",
                      refused ? " that returns VK_ERROR_OUT_OF_DATE_KHR" : "", " never signals"),
                  "VK_TIMEOUT", "a signalled fence");
}

void fence_order(const RuleContext& context) {
    if (context.attempt->symptom != Symptom::fence_order) return;
    flag_scenario(context, "present fences signal out of order", "a later fence signalled before an earlier one",
                  "the order of the presents");
}

void image_lost(const RuleContext& context) {
    const bool spare = context.attempt->symptom == Symptom::spare_image_lost;
    if (!spare && context.attempt->symptom != Symptom::image_lost) return;
    flag_scenario(
        context.only_implied(spare).about(context.draft.topic + (spare ? " spare" : "")),
        spare ? "fewer images can be acquired after a release than before" : "released images cannot be acquired again",
        "VK_TIMEOUT", "VK_SUCCESS");
}

void resource_growth(const RuleContext& context) {
    if (context.attempt->symptom != Symptom::growth) return;
    const Growth growth = context.attempt->growth.value_or(Growth{});
    const std::string_view what = growth.handles == 0 ? "memory keeps"
                                  : growth.kib == 0   ? "open handles keep"
                                                      : "memory and open handles keep";
    std::vector<std::string> leaked;
    if (growth.kib > 0) leaked.emplace_back("memory");
    if (growth.handles > 0) leaked.emplace_back("handles");

    context.showing(leaked, uint64_t{growth.handles} << 32U | growth.kib)
        .grouped_by(join(leaked))
        .flag(cat(what, " growing as swapchains are re-created"), cat(growth, " more each time"),
              "no growth after a warm-up");
}

}  // namespace

std::vector<Rule> lifecycle_rules() {
    using enum Severity;
    constexpr unsigned traits = on_attempt | always_rerun | in_scenario;
    constexpr std::string_view fences = "VkSwapchainPresentFenceInfoKHR";
    return {
        {"fails-in-use", error, traits | by_call, "wsi-swapchain", fails_in_use,
         "A program that does this with its swapchain cannot go on."},
        {"acquire-stalls", error, traits, "swapchain-acquire-forward-progress", acquire_stalls,
         "A program that waits for an image freezes."},
        {"acquire-late", warning, traits | hides_answer, "vkAcquireNextImageKHR", acquire_late,
         "A program that waits for the image stalls for a while, and then goes on."},
        {"fence-late", warning, traits | hides_answer, fences, fence_late,
         "A program that waits for the fence stalls for a while, and then goes on."},
        {"no-recovery", error, traits, "vkAcquireNextImageKHR", no_recovery,
         "A program shows nothing more once its window has been resized."},
        {"fence-never-signals", error, traits, fences, fence_never_signals,
         "A program that waits before it destroys the swapchain freezes."},
        {"fence-order", error, traits, fences, fence_order,
         "A program that waits for only the last fence destroys what is still in use."},
        {"image-lost", error, traits, "vkReleaseSwapchainImagesKHR", image_lost,
         "A program that releases images runs out of them."},
        {"resource-growth", warning, traits, "vkDestroySwapchainKHR", resource_growth,
         "A program uses more and more while its window is being resized."},
    };
}

}  // namespace vksi

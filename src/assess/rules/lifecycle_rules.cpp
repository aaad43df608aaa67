// Rules on how a swapchain behaves in the scenarios of --lifecycle.

#include "assess/rules/rule_context.hpp"
#include "report/vulkan_values.hpp"

namespace vksi {
namespace {

std::string describe_progress(const Attempt& scenario) {
    if (!scenario.progress) return "";
    const Progress& progress = *scenario.progress;
    return cat("after ", counted(progress.swapchains, "swapchain"), " and ", counted(progress.frames, "frame"));
}

bool is_about_retired_swapchain(const Attempt& scenario) {
    return scenario.symptom == Symptom::fence_unsignalled && scenario.progress && scenario.progress->retired;
}

// Tells apart two faults of one rule in one scenario.
RuleContext with_subtopic(const RuleContext& context, std::string_view word) {
    return context.about(cat(context.draft.topic, " ", word));
}

// `what` is told once for all the scenarios that show it.
void flag_scenario(const RuleContext& context, const std::string& what, std::string seen, const std::string& expected) {
    const Attempt& scenario = *context.attempt;
    GroupHeadline headline{to_text(scenario.variant), "scenario fails: " + what, "scenarios fail: " + what};
    if (is_late(scenario.symptom)) {
        headline.of_one = "scenario ends early: " + what;
        headline.of_many = "scenarios end early: " + what;
    }
    const std::string progress = describe_progress(scenario);
    if (!progress.empty()) seen += ", " + progress;
    // The message of a failed call already says what was seen.
    std::optional<std::string> remark;
    if (!progress.empty() || scenario.symptom == Symptom::call_failed) remark = progress;

    context.with_headline(headline)
        .with_remark(remark)
        .grouped_by(cat(scenario.symptom.value(), " ", code_of(context.draft.call), " ",
                        scenario.result.value_or(Result::success), " ", is_about_retired_swapchain(scenario)))
        .flag(cat(headline.culprit, " ", headline.of_one), seen, expected);
}

void fails_in_use(const RuleContext& context) {
    const Attempt& scenario = *context.attempt;
    const CallId& call = context.draft.call;
    if (scenario.symptom == Symptom::wrong_image) {
        flag_scenario(with_subtopic(context, "index"),
                      cat(call, " gives an image that is held already, or does not exist"), "a wrong index",
                      "the index of a free image");
    }
    if (scenario.symptom != Symptom::call_failed) return;
    // These two have rules of their own.
    if (scenario.result == Result::device_lost || scenario.result == Result::validation_failed) return;
    // No call of a scenario may return this; it is how a function that does not exist is recorded.
    if (scenario.result == Result::extension_not_present) {
        flag_scenario(context, cat(call, " is missing"), "no such function", "VK_SUCCESS");
        return;
    }
    const std::string error = scenario.result ? to_text(*scenario.result) : "an error";
    flag_scenario(context, cat(call, " returns ", error), error, "VK_SUCCESS");
}

void acquire_stalls(const RuleContext& context) {
    const std::optional<Symptom> symptom = context.attempt->symptom;
    if (symptom == Symptom::acquire_unsignalled) {
        flag_scenario(with_subtopic(context, "fence"), "the fence of an acquire never signals", "VK_TIMEOUT",
                      "a signalled fence");
    } else if (symptom == Symptom::acquire_stalled) {
        flag_scenario(context, "an acquire that must make progress gives no image", "VK_TIMEOUT", "VK_SUCCESS");
    }
}

void acquire_fails_wrongly(const RuleContext& context) {
    const Attempt& scenario = *context.attempt;
    if (scenario.symptom == Symptom::wrong_timeout_result) {
        const bool had_no_time = scenario.result == from_vk(VK_TIMEOUT);
        const std::string seen = had_no_time ? "VK_TIMEOUT" : "VK_NOT_READY";
        const std::string_view timeout = had_no_time ? "a timeout of 0" : "a timeout above 0";
        flag_scenario(context, cat("with no image free, an acquire with ", timeout, " returns ", seen), seen,
                      had_no_time ? "VK_NOT_READY" : "VK_TIMEOUT");
    } else if (scenario.symptom == Symptom::fence_touched) {
        flag_scenario(with_subtopic(context, "fence"), "an acquire that gives no image signals its fence",
                      "a signalled fence", "a fence that is left as it was");
    } else if (scenario.symptom == Symptom::presented_out_of_date) {
        flag_scenario(with_subtopic(context, "present"),
                      "a held image is still presented after an acquire has returned VK_ERROR_OUT_OF_DATE_KHR",
                      "a present that succeeds", "VK_ERROR_OUT_OF_DATE_KHR");
    }
}

void acquire_late(const RuleContext& context) {
    const std::optional<Symptom> symptom = context.attempt->symptom;
    if (symptom == Symptom::acquire_late) {
        flag_scenario(context, "an image comes more than 1.2 s late", "a long wait", "an image within a few frames");
    } else if (symptom == Symptom::acquire_overran) {
        flag_scenario(with_subtopic(context, "overrun"), "an acquire overruns its timeout by more than 0.5 s",
                      "a long wait", "a return once the timeout has passed");
    }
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
    const bool was_refused = scenario.result == Result::out_of_date;
    std::string fence = "the fence of a present";
    if (is_about_retired_swapchain(scenario)) fence += " to a retired swapchain";
    if (was_refused) fence += " that returns VK_ERROR_OUT_OF_DATE_KHR";
    // The error is the graver of the two, so it has a code that the warning lacks.
    std::vector<std::string> detail{"fence_unsignalled"};
    if (!was_refused) detail.emplace_back("present_accepted");
    flag_scenario(context.only_implied(was_refused).with_detail(detail), fence + " never signals", "VK_TIMEOUT",
                  "a signalled fence");
}

void fence_order(const RuleContext& context) {
    if (context.attempt->symptom != Symptom::fence_order) return;
    flag_scenario(context, "present fences signal out of order", "a later fence signalled before an earlier one",
                  "the order of the presents");
}

void image_lost(const RuleContext& context) {
    const std::optional<Symptom> symptom = context.attempt->symptom;
    if (symptom == Symptom::image_lost) {
        flag_scenario(context, "released images cannot be acquired again", "VK_TIMEOUT", "VK_SUCCESS");
    } else if (symptom == Symptom::spare_image_lost) {
        flag_scenario(with_subtopic(context, "spare").only_implied(true),
                      "fewer images can be acquired after a release than before", "VK_TIMEOUT", "VK_SUCCESS");
    }
}

void resource_growth(const RuleContext& context) {
    if (context.attempt->symptom != Symptom::growth) return;
    const Growth growth = context.attempt->growth.value_or(Growth{});
    std::string what = "memory and open handles keep";
    if (growth.kib == 0) what = "open handles keep";
    if (growth.handles == 0) what = "memory keeps";
    context.with_detail({cat("kib=", growth.kib), cat("handles=", growth.handles)})
        .grouped_by(cat(growth.kib > 0, " ", growth.handles > 0))
        .flag(what + " growing as swapchains are re-created", cat(growth, " more each time"),
              "no growth after a warm-up");
}

}  // namespace

std::vector<Rule> lifecycle_rules() {
    using enum Severity;
    using enum Harm;
    constexpr unsigned traits = on_attempt | always_rerun | in_scenario;
    constexpr unsigned of_a_wait = traits | costs_a_wait;
    constexpr std::string_view fences = "VkSwapchainPresentFenceInfoKHR";
    return {
        {"fails-in-use", error, traits | by_call, "wsi-swapchain", fails_in_use,
         "A program that does this with its swapchain cannot go on.", refuses},
        {"acquire-stalls", error, of_a_wait, "swapchain-acquire-forward-progress", acquire_stalls,
         "A program that waits for an image freezes.", refuses},
        {"acquire-fails-wrongly", error, traits, "vkAcquireNextImageKHR", acquire_fails_wrongly,
         "Even a program that follows the specification can go wrong here.", serves_in_part},
        {"acquire-late", warning, of_a_wait | hides_answer, "vkAcquireNextImageKHR", acquire_late,
         "A program that waits for the image stalls for a while, and then goes on.", serves_in_part},
        {"fence-late", warning, of_a_wait | hides_answer, fences, fence_late,
         "A program that waits for the fence stalls for a while, and then goes on.", serves_in_part},
        {"no-recovery", error, of_a_wait, "vkAcquireNextImageKHR", no_recovery,
         "A program shows nothing more once its window has been resized.", refuses},
        {"fence-never-signals", error, of_a_wait, fences, fence_never_signals,
         "A program that waits before it destroys the swapchain freezes.", refuses},
        {"fence-order", error, traits, fences, fence_order,
         "A program that waits for only the last fence destroys what is still in use.", refuses},
        {"image-lost", error, of_a_wait, "vkReleaseSwapchainImagesKHR", image_lost,
         "A program that releases images runs out of them.", refuses},
        {"resource-growth", warning, traits | at_scenarios_end, "vkDestroySwapchainKHR", resource_growth,
         "A program uses more and more while its window is being resized.", serves_in_part},
    };
}

}  // namespace vksi

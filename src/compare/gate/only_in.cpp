#include "compare/gate/only_in.hpp"

#include "assess/rules/rules.hpp"

namespace vksi {
namespace {

const std::vector<std::string>& call_codes() {
    static const std::vector<std::string> codes = [] {
        std::vector<std::string> all = texts_of(probed_instance_calls());
        append(all, texts_of(probed_device_calls()));
        append(all, texts_of(filtered(every<Step>(), [](Step step) { return step != Step::none; })));
        return all;
    }();
    return codes;
}

// The topics of the rules that have by_topic. The validation layer's ids cannot be listed.
constexpr std::string_view known_topics[] = {"VkSurfaceCapabilitiesKHR",
                                             "VkSurfaceCapabilities2KHR",
                                             "VkSurfaceCapabilities2EXT",
                                             "VkSharedPresentSurfaceCapabilitiesKHR",
                                             "VkSurfacePresentScalingCapabilitiesKHR",
                                             compatibility_struct,
                                             "supportedUsageFlags",
                                             "sharedPresentSupportedUsageFlags",
                                             "swapchain_maintenance1",
                                             "present_mode_fifo_latest_ready"};

bool is_validation_id(const Fault& fault, std::string_view word) {
    return has_trait(fault, on_validation) && !word.empty() && word[0] != '-' && is_made_of(word, "-");
}

// Empty if --only-in does not apply to the rule.
std::vector<std::string> choices_for(const Fault& fault) {
    if (has_trait(fault, by_call | of_rejection)) return call_codes();
    if (has_trait(fault, by_topic)) return texts_of(known_topics);
    return {};
}

}  // namespace

std::string parse_rule(std::string_view typed) {
    std::string id = lower(trim(typed));
    std::ranges::replace(id, '_', '-');
    if (find_rule(id)) return id;
    std::vector<std::string> choices = texts_of(every<Severity>());
    choices.emplace_back("fix");
    append(choices, texts_of(mapped(all_rules(), &Rule::id)));
    // Three letters are part of some id by chance, so they get the whole list.
    if (id.size() <= 3) id.clear();
    throw UserError(cat("unknown level or rule '", typed, "'; ", suggest(id, choices)));
}

std::string parse_only_in(std::string_view typed, const GateSettings& gate) {
    if (gate.rules.size() != 1 || gate.fail_on) {
        throw UserError("--only-in needs --fail-on with one rule, and no level beside it");
    }
    const Fault fault{.rule = gate.rules.front()};
    const std::vector<std::string> choices = choices_for(fault);
    if (choices.empty()) {
        throw UserError(cat("--only-in does not apply to ", fault.rule, "; narrow the run with --case or --surface"));
    }
    for (const std::string& choice : choices) {
        if (lower(choice) == lower(typed)) return choice;
    }
    if (is_validation_id(fault, typed)) return std::string(typed);
    std::string advice = did_you_mean(typed, choices);
    if (advice.empty()) advice = "copy it from the finding's command";
    throw UserError(cat("no finding of ", fault.rule, " can be in '", typed, "'; ", advice));
}

std::string only_in_for(const Finding& finding) {
    const bool has_safe_topic = contains(known_topics, finding.topic) || is_validation_id(finding, finding.topic);
    if (has_trait(finding, by_topic) && has_safe_topic) return finding.topic;

    std::string call = code_of(finding.call);
    if (!contains(call_codes(), call)) return "";
    if (has_trait(finding, by_call)) return call;
    // A rejection comes from that call unless it says otherwise.
    if (has_trait(finding, of_rejection) && finding.call != VulkanCall::vkCreateSwapchainKHR) return call;
    return "";
}

std::string call_named_by(const GateSettings& gate) { return contains(call_codes(), gate.only_in) ? gate.only_in : ""; }

bool is_instance_call(std::string_view call) { return contains(probed_instance_calls(), find_vulkan_call(call)); }

}  // namespace vksi

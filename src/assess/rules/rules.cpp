#include "assess/rules/rules.hpp"

#include <set>

#include "assess/rules/rule_context.hpp"

namespace vksi {
namespace {

void run_rules(RuleContext context, Trait level) {
    for (const Rule& rule : all_rules()) {
        context.rule = &rule;
        if (rule.has_any(level)) rule.check(context);
    }
}

RuleContext moved_to(RuleContext context, const Place& place) {
    static_cast<Located&>(context) = locate(*context.report, place.device, place.name);
    static_cast<Place&>(context.draft) = place;
    return context;
}

// A fault in one scenario says nothing about who is behind one in another.
std::string topic_of_scenario(const Attempt& scenario) {
    std::string topic = cat(scenario.combination.scaling, " ", scenario.variant);
    if (scenario.result) topic += cat(" ", *scenario.result);
    return topic;
}

std::vector<std::string> detail_of_ending(const AttemptEnding& ending) {
    std::vector<std::string> codes;
    if (ending.error) codes.push_back(to_text(*ending.error));
    // The error says more than that a call failed.
    const bool says_nothing_more = ending.symptom == Symptom::call_failed && ending.error;
    if (ending.symptom && !says_nothing_more) codes.push_back(to_text(*ending.symptom));
    return codes;
}

void judge_attempt(RuleContext context, const Attempt& attempt) {
    if (!went_wrong(attempt)) return;
    context.attempt = &attempt;
    context.draft.name = case_of(context);
    context.draft.phase = phase_of(attempt);
    context.draft.call = call_of(attempt);
    context.draft.ending = ending_of(attempt);
    context.draft.detail = detail_of_ending(ending_of(attempt));
    if (is_scenario(attempt.variant)) context.draft.topic = topic_of_scenario(attempt);
    run_rules(context, on_attempt);
}

void judge_device(const RuleContext& whole, const Device& device) {
    const RuleContext of_device = moved_to(whole, {device.index});
    run_rules(of_device.in_call(VulkanCall::vkGetPhysicalDeviceFeatures2), on_device);
    for (const Surface& surface : device.surfaces) {
        const RuleContext of_surface = moved_to(whole, {device.index, {surface.kind}});
        run_rules(of_surface.in_call(VulkanCall::vkGetPhysicalDeviceSurfaceCapabilitiesKHR), on_surface);
        for (const Mode& mode : surface.present_modes) {
            const RuleContext of_mode = moved_to(whole, {device.index, {surface.kind, mode.mode}});
            run_rules(of_mode.in_call(VulkanCall::vkGetPhysicalDeviceSurfaceCapabilities2KHR), on_mode);
            for (const Attempt* attempt : all_attempts(mode)) judge_attempt(of_mode, *attempt);
            for (const Attempt& first_try : mode.intermittent) judge_attempt(of_mode, first_try);
        }
    }
}

void judge_failure(const RuleContext& whole, const Failure& failure) {
    RuleContext context = moved_to(whole, failure.place).in_call(failure.call).about(topic_of(failure));
    context.failure = &failure;
    if (failure.result) context.draft.detail.push_back(to_text(*failure.result));
    if (!failure.driver.empty()) context.draft.detail.push_back(failure.driver);
    run_rules(context, on_failure);
}

void judge_validation(const RuleContext& whole, const ValidationMessage& message) {
    RuleContext context = moved_to(whole, message.place);
    context.validation = &message;
    run_rules(context, on_validation);
}

// As much of a fault's identity as every release saves.
Fault as_saved(const Finding& finding) { return {{finding.device, finding.name}, finding.rule}; }

}  // namespace

const std::vector<Rule>& all_rules() {
    static const std::vector<Rule> rules = [] {
        std::vector<Rule> all;
        for (const std::vector<Rule>& part : {surface_rules(), platform_rules(), mode_rules(), rejection_rules(),
                                              picture_rules(), call_rules(), lifecycle_rules()}) {
            append(all, part);
        }
        return all;
    }();
    return rules;
}

const Rule* find_rule(std::string_view id) { return find_by(all_rules(), &Rule::id, id); }

bool has_trait(const Fault& fault, unsigned traits) {
    if (const Rule* const rule = find_rule(fault.rule)) return rule->has_any(traits);
    return (traits & never_rerun) != 0;
}

bool says_nothing_of_driver(const Finding& finding) {
    using enum Doubt;
    return has_trait(finding, of_machine) ||
           contains({display_lost, own_code, low_limit, no_gpu_buffers, unusable_device}, finding.doubt);
}

std::string topic_of(const Failure& failure) {
    const std::string result = failure.result ? to_text(*failure.result) : "";
    return std::string(trim(cat(result, " ", failure.driver)));
}

std::string describe_doubt(Doubt doubt) {
    switch (doubt) {
        case Doubt::validation_objected: return "; the validation layer objected to this case";
        case Doubt::display_lost: return "; the display server was lost, which may be the cause";
        case Doubt::outside_driver_call: return "; no driver call was running";
        case Doubt::killed: return "; that comes from outside, as when memory runs out";
        case Doubt::protocol_error:
            return "; the compositor objected to a request, which may have been an earlier call's";
        case Doubt::foreign_surface: return cat("; ", foreign_surface_hint);
        case Doubt::loader_call:
            return "; no driver takes part in it, and old loaders fail so on a layer's damaged manifest";
        case Doubt::no_valid_extent: return "; the specification names no valid extent here";
        case Doubt::unrecorded: return "; the replayed report does not hold this fault";
        case Doubt::own_code: return "; it crashed in vkscaleinfo's own code";
        case Doubt::low_limit: return "; a low limit on this process may be the cause";
        case Doubt::no_gpu_buffers: return "; the display server takes no buffers from a GPU, which may be the cause";
        case Doubt::unusable_device: return "; a device file of the driver cannot be opened, which may be the cause";
        case Doubt::none: break;
    }
    return "";
}

std::vector<Finding> find_faults(const Report& report) {
    std::vector<Finding> findings;
    const ReportIndex index(report);
    RuleContext whole;
    whole.report = &report;
    whole.index = &index;
    whole.findings = &findings;
    run_rules(whole, on_system);
    for (const Device& device : report.devices) judge_device(whole, device);
    for (const Failure& failure : report.failures) judge_failure(whole, failure);
    if (report.validation) {
        for (const ValidationMessage& message : *report.validation) judge_validation(whole, message);
    }
    return findings;
}

std::vector<const ReportedFinding*> match_saved_findings(const std::vector<Finding>& findings,
                                                         const std::vector<ReportedFinding>& saved) {
    std::multimap<Fault, const ReportedFinding*> unmatched;
    for (const ReportedFinding& finding : saved) unmatched.emplace(as_saved(finding), &finding);
    std::vector<const ReportedFinding*> matches;
    for (const Finding& finding : findings) {
        // Several in one place are found in the order in which they were saved.
        const auto [first, end] = unmatched.equal_range(as_saved(finding));
        matches.push_back(first == end ? nullptr : first->second);
        if (first != end) unmatched.erase(first);
    }
    return matches;
}

void keep_saved_findings(const Report& report, const std::vector<ReportedFinding>& saved,
                         std::vector<Finding>& findings) {
    const std::vector<const ReportedFinding*> matches = match_saved_findings(findings, saved);
    const std::set<const ReportedFinding*> found_again(matches.begin(), matches.end());
    std::map<Fault, size_t> repeats;
    for (const ReportedFinding& finding : saved) {
        const bool may_have_lost_its_mode = has_trait(finding, compares_modes) && !report.run.filters.empty();
        const bool cannot_be_found_again = !find_rule(finding.rule) || may_have_lost_its_mode;
        if (found_again.contains(&finding) || !cannot_be_found_again) continue;
        Finding& kept = findings.emplace_back(finding);
        // Without their data, only their number tells two in one place apart.
        const size_t number = ++repeats[finding];
        if (number > 1) kept.topic += cat("#", number);
        kept.detail = {kept.topic};
        kept.cause_key = kept.topic;
    }
}

}  // namespace vksi

#include "analysis/rules.hpp"

#include <map>

#include "analysis/measurements.hpp"
#include "analysis/origin.hpp"
#include "analysis/reproduce.hpp"
#include "analysis/upstream.hpp"

namespace vksi {
namespace {

// Validation errors make an attempt worthless as evidence against the driver.
bool call_was_invalid(const RuleContext& context) {
    if (!context.attempt || context.validation || !context.report->validation) return false;
    const std::vector<ValidationMessage>& messages = *context.report->validation;
    return std::any_of(messages.begin(), messages.end(), [&](const ValidationMessage& message) {
        return message.severity == Severity::error && message.place.device == context.place.device &&
               message.place.name == context.place.name;
    });
}

void run_rules(RuleContext context, Level level) {
    for (const Rule& rule : all_rules()) {
        context.rule = &rule;
        if (contains(rule.levels, level)) rule.check(context);
    }
}

void judge_attempt(RuleContext context, const Attempt& attempt) {
    if (!went_wrong(attempt)) return;
    context.attempt = &attempt;
    context.place.name = case_of(*context.surface, *context.mode, attempt);
    context.place.phase = phase_of(attempt);
    context.call = call_of(attempt);
    // A fault in one scenario says nothing about who is behind one in another.
    if (is_scenario(attempt.variant))
        context.topic = trim(
            cat(attempt.combination.scaling, " ", attempt.variant, " ", attempt.result ? cat(*attempt.result) : ""));
    run_rules(context, Level::attempt);
}

void judge_surface(RuleContext context, const Surface& surface) {
    context.surface = &surface;
    context.place.name = {surface.kind};
    context.call = "vkGetPhysicalDeviceSurfaceCapabilitiesKHR";
    run_rules(context, Level::surface);
    for (const Mode& mode : surface.present_modes) {
        context.mode = &mode;
        context.place.name = {surface.kind, mode.mode};
        context.call = "vkGetPhysicalDeviceSurfaceCapabilities2KHR";
        run_rules(context, Level::mode);
        for (const Attempt* attempt : all_attempts(mode)) judge_attempt(context, *attempt);
        for (const Attempt& attempt : mode.intermittent) judge_attempt(context, attempt);
    }
}

void work_out_what_follows(Device& device) {
    for (Surface& surface : device.surfaces) {
        for (Mode& mode : surface.present_modes) {
            mode.timings = timings_of(mode);
            for (Attempt& attempt : mode.attempts) {
                if (attempt.picture)
                    attempt.picture->not_applicable = takes_image_size(surface.kind) && !has_picture(attempt);
            }
        }
    }
}

RuleContext subject_at(RuleContext context, const Place& place) {
    static_cast<Located&>(context) = locate(*context.report, place.device, place.name);
    context.place = place;
    return context;
}

// The identity as far as every release saves it, on one GPU.
std::string saved_identity(const Finding& it) {
    return cat(it.device ? cat(*it.device) : "", " ", identity({.rule = it.rule, .name = it.name}));
}

// What the data cannot give again: findings of other releases, marks from a baseline, and a comparison with a mode
// that a filter has since removed.
void carry_over(const Report& report, std::vector<Finding>& findings) {
    std::multimap<std::string, size_t> unmatched;
    for (size_t i = 0; i < findings.size(); ++i) unmatched.emplace(saved_identity(findings[i]), i);
    for (const Finding& saved : report.findings) {
        // The first of several, since they are found in the order in which they were saved.
        if (const auto [again, end] = unmatched.equal_range(saved_identity(saved)); again != end) {
            findings[again->second].known = saved.known;
            unmatched.erase(again);
        } else if (!find_by(all_rules(), &Rule::id, saved.rule)) {
            findings.emplace_back(saved).topic = saved.message;
        } else if (saved.rule == "compatible-scaling-differs" && !report.run.filters.empty()) {
            findings.emplace_back(saved).call = "vkGetPhysicalDeviceSurfaceCapabilities2KHR";
            findings.back().topic = split(saved.message, ' ').back();
        }
    }
}

}  // namespace

RuleContext RuleContext::about(const std::string& its_topic) const {
    RuleContext narrowed = *this;
    narrowed.topic = its_topic;
    return narrowed;
}

RuleContext RuleContext::in_call(std::string_view its_call) const {
    RuleContext narrowed = *this;
    narrowed.call = its_call;
    return narrowed;
}

RuleContext RuleContext::in_picture() const {
    RuleContext narrowed = in_call("vkQueuePresentKHR");
    narrowed.place.phase = Phase::picture;
    return narrowed;
}

RuleContext RuleContext::with_headline(GroupHeadline its_headline) const {
    RuleContext narrowed = *this;
    narrowed.headline = std::move(its_headline);
    return narrowed;
}

RuleContext RuleContext::with_consequence(std::string_view its_consequence) const {
    RuleContext narrowed = *this;
    narrowed.consequence = its_consequence;
    return narrowed;
}

RuleContext RuleContext::only_implied(bool holds) const {
    RuleContext narrowed = *this;
    narrowed.implied = holds;
    return narrowed;
}

void RuleContext::flag(const std::string& message, const std::string& seen, const std::string& expected,
                       std::string_view doubt) const {
    Finding finding{.rule = std::string(rule->id),
                    .device = place.device,
                    .name = place.name,
                    .seen = seen,
                    .expected = expected,
                    .spec = cat("https://registry.khronos.org/vulkan/specs/latest/html/vkspec.html#", rule->anchor),
                    .call = call,
                    .consequence = std::string(consequence.empty() ? rule->consequence : consequence),
                    .phase = place.phase,
                    .topic = topic,
                    .headline = headline};
    const Attribution blame = attribute(*report, finding);
    if (doubt.empty() && call_was_invalid(*this)) doubt = "the validation layer objected to this case";
    if (doubt.empty() && blame.of_replaying_machine) doubt = "the replayed report does not hold this fault";
    finding.severity = doubt.empty() && !implied ? rule->severity : Severity::warning;
    finding.message = doubt.empty() ? message : cat(message, "; ", doubt);
    finding.doubt = doubt;
    finding.origin = !doubt.empty() && blame.origin == Origin::driver ? Origin::unclear : blame.origin;
    finding.layers = blame.layers;
    finding.intermittent = blame.intermittent;
    finding.explanation = explain(*report, finding, blame);
    finding.reproduce = reproducing_command(*report, finding, blame, validation != nullptr);
    finding.upstream = find_upstream(finding, *this);
    findings->push_back(std::move(finding));
}

const std::vector<Rule>& all_rules() {
    static const std::vector<Rule> rules = [] {
        std::vector<Rule> all;
        for (const std::vector<Rule>& part :
             {surface_rules(), platform_rules(), mode_rules(), call_rules(), lifecycle_rules()}) {
            all.insert(all.end(), part.begin(), part.end());
        }
        return all;
    }();
    return rules;
}

Recheck recheck_of(const Finding& finding) {
    const Rule* const rule = find_by(all_rules(), &Rule::id, finding.rule);
    return rule ? rule->recheck : Recheck::never;
}

std::string identity(const Finding& finding) {
    const bool of_gpu_call =
        finding.device && recheck_of(finding) == Recheck::always && finding.rule != "feature-missing";
    std::string cause = cat(finding.call, " ", of_gpu_call ? "" : finding.topic);
    if (finding.name.combination && finding.rule != "validation-message")
        cause = finding.phase == Phase::picture ? "picture" : "";
    return cat(finding.rule, " ", finding.name, " ", cause);
}

void judge(Report& report) {
    std::vector<Finding> findings;
    RuleContext whole;
    whole.report = &report;
    whole.findings = &findings;
    for (Device& device : report.devices) {
        work_out_what_follows(device);
        RuleContext context = whole.in_call("vkGetPhysicalDeviceFeatures2");
        context.device = &device;
        context.place.device = device.index;
        run_rules(context, Level::device);
        for (const Surface& surface : device.surfaces) judge_surface(context, surface);
    }
    for (const Failure& failure : report.failures) {
        RuleContext context = subject_at(whole, failure.place);
        context.failure = &failure;
        context.call = failure.call;
        context.topic = trim(cat(failure.result ? to_text(*failure.result) : "", " ", failure.driver));
        run_rules(context, Level::failure);
    }
    for (const ValidationMessage& message : report.validation.value_or(std::vector<ValidationMessage>{})) {
        RuleContext context = subject_at(whole, message.place);
        context.validation = &message;
        run_rules(context, Level::validation);
    }
    carry_over(report, findings);
    report.findings = std::move(findings);
    report.summary = summarize(report);
}

}  // namespace vksi

#include "analysis/rules.hpp"

#include <map>

#include "analysis/origin.hpp"

namespace vksi {
namespace {

// Validation errors make an attempt worthless as evidence against the driver.
bool call_was_invalid(const RuleContext& context) {
    if (!context.attempt || context.validation || !context.report->validation) return false;
    const std::vector<ValidationMessage>& messages = *context.report->validation;
    return std::ranges::any_of(messages, [&](const ValidationMessage& message) {
        return message.severity == Severity::error && message.place.device == context.draft.device &&
               message.place.name == context.draft.name;
    });
}

void run_rules(RuleContext context, Trait level) {
    for (const Rule& rule : all_rules()) {
        context.rule = &rule;
        if ((rule.traits & level) != 0) rule.check(context);
    }
}

RuleContext moved_to(RuleContext context, const Place& place) {
    static_cast<Located&>(context) = locate(*context.report, place.device, place.name);
    static_cast<Place&>(context.draft) = place;
    return context;
}

void judge_attempt(RuleContext context, const Attempt& attempt) {
    if (!went_wrong(attempt)) return;
    context.attempt = &attempt;
    context.draft.name = case_of(context);
    context.draft.phase = phase_of(attempt);
    context.draft.call = call_of(attempt);
    context.draft.ending = ending_of(attempt);
    // A fault in one scenario says nothing about who is behind one in another.
    if (is_scenario(attempt.variant))
        context.draft.topic = trim(
            cat(attempt.combination.scaling, " ", attempt.variant, " ", attempt.result ? cat(*attempt.result) : ""));
    run_rules(context, on_attempt);
}

void judge_device(const RuleContext& whole, const Device& device) {
    run_rules(moved_to(whole, {device.index}).in_call("vkGetPhysicalDeviceFeatures2"), on_device);
    for (const Surface& surface : device.surfaces) {
        run_rules(moved_to(whole, {device.index, {surface.kind}}).in_call("vkGetPhysicalDeviceSurfaceCapabilitiesKHR"),
                  on_surface);
        for (const Mode& mode : surface.present_modes) {
            const RuleContext context = moved_to(whole, {device.index, {surface.kind, mode.mode}});
            run_rules(context.in_call("vkGetPhysicalDeviceSurfaceCapabilities2KHR"), on_mode);
            for (const Attempt* attempt : all_attempts(mode)) judge_attempt(context, *attempt);
            for (const Attempt& attempt : mode.intermittent) judge_attempt(context, attempt);
        }
    }
}

void work_out_what_follows(Device& device) {
    for (const Located& it : modes_in(device)) {
        Mode& mode = *writable(it.mode);
        mode.timings = timings_of(mode);
        for (Attempt& attempt : mode.attempts) {
            if (attempt.picture)
                attempt.picture->not_applicable = facts_of(it.surface->kind).takes_image_size && !has_picture(attempt);
        }
    }
}

// What the data cannot give again: findings of other releases, marks from a baseline, and a comparison with a mode
// that a filter has since removed.
void carry_over(const Report& report, std::vector<Finding>& findings) {
    // As much of a fault as every release saves.
    const auto as_saved = [](const Finding& it) { return Fault{{it.device, it.name}, it.rule}; };
    std::multimap<Fault, size_t> unmatched;
    std::map<Fault, size_t> repeats;
    for (size_t i = 0; i < findings.size(); ++i) unmatched.emplace(as_saved(findings[i]), i);
    for (const Finding& saved : report.findings) {
        // The first of several, since they are found in the order in which they were saved.
        if (const auto [again, end] = unmatched.equal_range(as_saved(saved)); again != end) {
            findings[again->second].known = saved.known;
            unmatched.erase(again);
        } else if (!find_rule(saved.rule) || (has_trait(saved, compares_modes) && !report.run.filters.empty())) {
            Finding& kept = findings.emplace_back(saved);
            // Without their data, only their number tells two in one place apart.
            if (const size_t count = ++repeats[saved]; count > 1) kept.topic += cat("#", count);
            kept.cause_key = kept.topic;
        }
    }
}

RuleContext changed(RuleContext context, auto member, auto value) {
    context.draft.*member = std::move(value);
    return context;
}

}  // namespace

RuleContext RuleContext::about(std::string_view topic) const { return changed(*this, &Fault::topic, topic); }

RuleContext RuleContext::in_call(CallId call) const { return changed(*this, &Fault::call, std::move(call)); }

RuleContext RuleContext::in_picture() const {
    return changed(in_call("vkQueuePresentKHR"), &Place::phase, Phase::picture);
}

RuleContext RuleContext::showing(std::vector<std::string> symptoms, uint64_t degree) const {
    return changed(changed(*this, &Finding::degree, degree), &Finding::symptoms, sorted_set(std::move(symptoms)));
}

RuleContext RuleContext::grouped_by(std::string cause_key) const {
    RuleContext context = changed(*this, &Finding::cause_key, std::move(cause_key));
    context.has_cause_key = true;
    return context;
}

RuleContext RuleContext::with_headline(GroupHeadline headline) const {
    return changed(*this, &Finding::headline, std::move(headline));
}

RuleContext RuleContext::with_remark(std::optional<std::string> remark) const {
    return changed(*this, &Finding::remark, std::move(remark));
}

RuleContext RuleContext::with_consequence(std::string_view consequence) const {
    return changed(*this, &Finding::consequence, consequence);
}

RuleContext RuleContext::only_implied(bool holds) const {
    return changed(*this, &Finding::severity, holds ? Severity::warning : Severity::error);
}

void RuleContext::flag(const std::string& message, const std::string& seen, const std::string& expected,
                       Doubt doubt) const {
    Finding finding = draft;
    finding.rule = rule->id;
    const Attribution blame = attribute(*report, finding);
    if (doubt == Doubt::none && call_was_invalid(*this)) doubt = Doubt::validation_objected;
    if (doubt == Doubt::none && blame.of_replaying_machine) doubt = Doubt::unrecorded;
    finding.doubt = doubt;
    finding.severity = doubt == Doubt::none ? std::min(draft.severity, rule->severity) : Severity::warning;
    finding.origin = doubt != Doubt::none && blame.origin == Origin::driver ? Origin::unclear : blame.origin;
    finding.layers = blame.layers;
    finding.intermittent = blame.intermittent;
    finding.upstream = find_upstream(finding, *this);
    if (!has_cause_key) finding.cause_key = cat(code_of(draft.call), " ", draft.topic, " ", join(draft.symptoms));
    finding.statement = message;
    finding.message = message + describe_doubt(doubt);
    finding.seen = seen;
    finding.expected = expected;
    if (finding.consequence.empty()) finding.consequence = rule->consequence;
    finding.spec = cat("https://registry.khronos.org/vulkan/specs/latest/html/vkspec.html#", rule->anchor);
    findings->push_back(std::move(finding));
}

const std::vector<Rule>& all_rules() {
    static const std::vector<Rule> rules = [] {
        std::vector<Rule> all;
        for (const std::vector<Rule>& part :
             {surface_rules(), platform_rules(), mode_rules(), call_rules(), lifecycle_rules()})
            append(all, part);
        return all;
    }();
    return rules;
}

const Rule* find_rule(std::string_view id) { return find_by(all_rules(), &Rule::id, id); }

bool has_trait(const Fault& fault, unsigned traits) {
    const Rule* const rule = find_rule(fault.rule);
    return ((rule ? rule->traits : never_rerun) & traits) != 0;
}

std::string topic_of(const Failure& failure) {
    return std::string(trim(cat(failure.result ? to_text(*failure.result) : "", " ", failure.driver)));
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
        case Doubt::none: break;
    }
    return "";
}

void judge(Report& report) {
    std::vector<Finding> findings;
    RuleContext whole;
    whole.report = &report;
    whole.findings = &findings;
    for (Device& device : report.devices) {
        work_out_what_follows(device);
        judge_device(whole, device);
    }
    for (const Failure& failure : report.failures) {
        RuleContext context = moved_to(whole, failure.place).in_call(failure.call).about(topic_of(failure));
        context.failure = &failure;
        run_rules(context, on_failure);
    }
    for (const ValidationMessage& message : report.validation.value_or(std::vector<ValidationMessage>{})) {
        RuleContext context = moved_to(whole, message.place);
        context.validation = &message;
        run_rules(context, on_validation);
    }
    carry_over(report, findings);
    report.findings = std::move(findings);
    report.summary = summarize(report);
}

}  // namespace vksi

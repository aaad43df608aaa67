#include "assess/rules/rule_context.hpp"

#include "assess/origin.hpp"
#include "assess/rules/machine_doubts.hpp"
#include "assess/rules/upstream.hpp"

namespace vksi {
namespace {

// Validation errors make an attempt worthless as evidence against the driver.
bool call_was_invalid(const RuleContext& context) {
    if (!context.attempt || context.validation) return false;
    return context.index->invalid_cases.contains({context.draft.device, context.draft.name});
}

// A lost display explains the most. After that the machine's doubt comes first, since it may be behind the rule's too.
Doubt settle_doubt(const RuleContext& context, const Attribution& blame, Doubt of_rule) {
    if (of_rule == Doubt::display_lost) return of_rule;
    if (blame.of_replaying_machine) return of_rule == Doubt::none ? Doubt::unrecorded : of_rule;
    const Doubt of_machine = doubt_from_machine(context, blame.intermittent);
    if (of_machine != Doubt::none) return of_machine;
    if (of_rule == Doubt::none && call_was_invalid(context)) return Doubt::validation_objected;
    return of_rule;
}

RuleContext changed(RuleContext context, auto member, auto value) {
    context.draft.*member = std::move(value);
    return context;
}

}  // namespace

ReportIndex::ReportIndex(const Report& report) : blame(report) {
    if (!report.validation) return;
    for (const ValidationMessage& message : *report.validation) {
        if (message.severity == Severity::error) invalid_cases.insert({message.place.device, message.place.name});
    }
}

RuleContext RuleContext::about(std::string_view topic) const { return changed(*this, &Fault::topic, topic); }

RuleContext RuleContext::in_call(CallId call) const { return changed(*this, &Fault::call, std::move(call)); }

RuleContext RuleContext::in_picture() const {
    return changed(in_call(VulkanCall::vkQueuePresentKHR), &Place::phase, Phase::picture);
}

RuleContext RuleContext::with_detail(std::vector<std::string> codes) const {
    return changed(*this, &Finding::detail, sorted_set(std::move(codes)));
}

RuleContext RuleContext::grouped_by(std::string key) const {
    RuleContext context = *this;
    context.cause_key = std::move(key);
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

RuleContext RuleContext::with_stack(Stack stack) const { return changed(*this, &Finding::stack, std::move(stack)); }

RuleContext RuleContext::only_implied(bool holds) const {
    return changed(*this, &Finding::severity, holds ? Severity::warning : Severity::error);
}

void RuleContext::flag(const std::string& message, const std::string& seen, const std::string& expected,
                       Doubt doubt) const {
    Finding finding = draft;
    finding.rule = rule->id;

    const Attribution blame = index->blame.attribute(finding);
    doubt = settle_doubt(*this, blame, doubt);
    finding.doubt = doubt;
    finding.severity = std::min(draft.severity, rule->severity);
    finding.origin = blame.origin;
    if (doubt != Doubt::none) {
        finding.severity = Severity::warning;
        if (finding.origin == Origin::driver) finding.origin = Origin::unclear;
    }
    finding.layers = blame.layers;
    finding.intermittent = blame.intermittent;
    finding.upstream = find_upstream(finding, *this);
    finding.cause_key = cause_key.value_or(cat(code_of(draft.call), " ", draft.topic, " ", join(draft.detail)));

    finding.statement = message;
    finding.message = message + describe_doubt(doubt);
    finding.seen = seen;
    finding.expected = expected;
    if (finding.consequence.empty()) finding.consequence = rule->consequence;
    finding.spec = cat("https://registry.khronos.org/vulkan/specs/latest/html/vkspec.html#", rule->anchor);
    findings->push_back(std::move(finding));
}

}  // namespace vksi

#include "assess/rules/rule_context.hpp"

#include "assess/origin.hpp"
#include "assess/rules/upstream.hpp"

namespace vksi {
namespace {

// Validation errors make an attempt worthless as evidence against the driver.
bool call_was_invalid(const RuleContext& context) {
    if (!context.attempt || context.validation || !context.report->validation) return false;
    return std::ranges::any_of(*context.report->validation, [&](const ValidationMessage& message) {
        return message.severity == Severity::error && message.place.device == context.draft.device &&
               message.place.name == context.draft.name;
    });
}

RuleContext changed(RuleContext context, auto member, auto value) {
    context.draft.*member = std::move(value);
    return context;
}

}  // namespace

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

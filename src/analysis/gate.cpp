#include "analysis/gate.hpp"

#include "analysis/named_rules.hpp"
#include "analysis/origin.hpp"
#include "analysis/rules.hpp"
#include "analysis/selection.hpp"
#include "report/json.hpp"

namespace vksi {
namespace {

using Reasons = std::vector<GateReason>;

// "2 errors (driver-crash, no-formats)", or nothing.
std::string describe_causes(const Report& report, std::string_view noun, const auto& is_wanted) {
    size_t count = 0;
    std::vector<std::string> rules;
    for (const CauseFindings& cause : group_by_cause(report)) {
        if (std::ranges::none_of(cause, [&](const Finding* it) { return is_wanted(*it); })) continue;
        ++count;
        rules.push_back(cause.front()->rule);
    }
    return count == 0 ? "" : cat(counted(count, noun), " (", join(sorted_set(rules)), ")");
}

Reasons find_failures(const Report& report, const GateRules& rules) {
    const auto regressions = filtered(report.baseline_changes.value_or(std::vector<Change>{}),
                                      [&](const Change& it) { return rules.is_failed_by(it); });
    if (!regressions.empty())
        return {
            {GateCode::regression, cat("the baseline does not excuse ", counted(count_causes(regressions), "fault"))}};
    const bool only_errors = rules.settings.fail_on == Severity::error && rules.settings.rules.empty();
    const std::string found = describe_causes(report, only_errors ? "error" : "finding",
                                              [&](const Finding& it) { return rules.is_failed_by(it); });
    return found.empty() ? Reasons{} : Reasons{{GateCode::finding, found}};
}

Reasons find_gaps(const Report& report, bool needs_swapchains) {
    if (report.partial) return {{GateCode::partial, "the report is partial"}};
    if (report.summary.surfaces_probed == 0) return {{GateCode::nothing_probed, "nothing could be probed"}};
    if (checked_nothing(report)) return {{GateCode::nothing_selected, explain_empty_selection(report)}};
    if (needs_swapchains && !report.run.query_only && !tried_any_swapchain(report))
        return {{GateCode::no_swapchain_tried, "no swapchain could be tried"}};
    if (predates_unchecked_requests(report)) return {};
    Reasons reasons;
    for (const std::string& gap : unchecked_requests(report, needs_swapchains))
        reasons.push_back({GateCode::request_unchecked, gap});
    return reasons;
}

// Why each surface, mode, case or picture of a GPU went unchecked, if for a reason of this kind.
std::vector<const Reason*> missed_on(const Device& device, bool (*is_wanted)(const Reason&)) {
    std::vector<const Reason*> missed;
    for (const Surface& surface : device.surfaces) missed.push_back(&surface.reason);
    for (const Located& it : modes_in(device)) missed.push_back(&it.mode->scaling.reason);
    for (const Attempt* it : mapped(attempts_in(device), &Located::attempt))
        missed.push_back(it->picture && !it->reason ? &it->picture->reason : &it->reason);
    return filtered(missed, [&](const Reason* it) { return is_wanted(*it); });
}

// What was due to be checked and was not, through no fault of the driver's.
Reasons find_disturbances(const Report& report) {
    const Failure* const lost = find_by(report.failures, &Failure::outcome, FailureKind::display_lost);
    if (lost) return {{GateCode::disturbed, to_text(*lost)}};
    std::vector<const Reason*> missed;
    for (const Device& device : report.devices) append(missed, missed_on(device, is_disturbance));
    if (missed.empty() || report.partial) return {};
    return {{GateCode::disturbed,
             cat(counted(missed.size(), "case"), " could not be checked (", missed.front()->text, ")")}};
}

bool hides_cases(const Report& report, const Finding& finding) {
    if (!has_trait(finding, hides_answer) || predates_unchecked_requests(report)) return false;
    return std::ranges::any_of(report.devices, [&](const Device& it) {
        return finding.device.value_or(it.index) == it.index && !missed_on(it, follows_from_a_fault).empty();
    });
}

// Its rule gives errors, and one of these doubts made it a warning.
bool was_lowered_by(const Finding& finding, std::initializer_list<Doubt> doubts) {
    const Rule* const rule = find_rule(finding.rule);
    return rule && rule->severity == Severity::error && contains(doubts, finding.doubt);
}

// It is a warning only because this run could not show who is at fault; another run could.
bool may_hide_an_error(const Finding& finding) {
    using enum Doubt;
    return was_lowered_by(finding, {validation_objected, display_lost, outside_driver_call, killed, protocol_error}) ||
           (finding.ending && finding.ending->error == Result::validation_failed);
}

// The desktop, a signal from outside or our own call may be behind it, so it does not show that its rule's fault is
// there.
bool may_be_an_accident(const Finding& finding) {
    return was_lowered_by(finding, {Doubt::validation_objected, Doubt::display_lost, Doubt::killed});
}

}  // namespace

bool checked_nothing(const Report& report) {
    return report.summary.surfaces_probed == 0 || !explain_empty_selection(report).empty();
}

GateStatus status_for(const std::vector<GateReason>& reasons) {
    if (std::ranges::any_of(reasons, is_a_failure, &GateReason::code)) return GateStatus::fail;
    return reasons.empty() ? GateStatus::pass : GateStatus::inconclusive;
}

size_t count_causes(const std::vector<Change>& changes) {
    return group_equal(changes, [](const Change& it) { return std::pair(it.cause, it.cause ? nullptr : &it); }).size();
}

GateRules::GateRules(const Report& report)
    : settings(report.gate.value_or(Gate{Severity::error, report.baseline_changes.has_value()})),
      report_(report),
      checked_nothing_(checked_nothing(report)) {}

bool GateRules::is_failed_by(const Finding& finding) const {
    if (is_excused(report_, finding)) return false;
    if (is_named_by(settings, report_, finding) && !may_be_an_accident(finding)) return true;
    // Where nothing was checked, only the crash or hang behind that is a verdict on the driver.
    if (checked_nothing_ && (finding.severity != Severity::error || !has_trait(finding, on_failure))) return false;
    if (settings.baseline && is_of_desktop(finding)) return false;
    return settings.fail_on && finding.severity >= *settings.fail_on;
}

bool GateRules::is_failed_by(const Change& change) const {
    if (!settings.baseline || checked_nothing_ || !counts_against_baseline(change)) return false;
    if (!change.severity) return true;
    // It stands for a finding, and where only rules are named, that finding decides.
    return settings.fail_on && (change.unchecked_cases > 0 || *change.severity >= *settings.fail_on);
}

Gate evaluate_gate(const Report& report) {
    const GateRules rules(report);
    Gate gate = rules.settings;
    gate.reasons = find_failures(report, rules);
    append(gate.reasons, find_gaps(report, needs_swapchains(gate)));
    append(gate.reasons, find_disturbances(report));
    // A warning that passes the gate may still stand in the way of a verdict.
    const auto add_reason = [&](GateCode code, std::string_view words, const auto& applies) {
        const std::string causes = describe_causes(report, "fault", [&](const Finding& it) {
            return !is_excused(report, it) && !rules.is_failed_by(it) && applies(it);
        });
        if (!causes.empty()) gate.reasons.push_back({code, cat(words, causes)});
    };
    add_reason(GateCode::in_doubt, "it is not known whether the driver is to blame for ", [&](const Finding& it) {
        return (gate.fail_on && may_hide_an_error(it)) || is_named_by(gate, report, it);
    });
    append(gate.reasons, find_unchecked_rules(gate, report));
    if (gate.reasons.empty() && gate.fail_on)
        add_reason(GateCode::hidden, "cases went unchecked behind ",
                   [&](const Finding& it) { return hides_cases(report, it); });
    gate.status = status_for(gate.reasons);
    return gate;
}

}  // namespace vksi

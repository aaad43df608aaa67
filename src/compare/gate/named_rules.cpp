#include "compare/gate/named_rules.hpp"

#include "assess/reach.hpp"
#include "assess/rules/rules.hpp"
#include "compare/gate/only_in.hpp"
#include "spec/selection.hpp"

namespace vksi {
namespace {

using ObstacleKind = RuleObstacle::Kind;

struct NamedRule {
    const Rule& rule;
    std::string call;  // of --only-in; empty for any

    // Whether the fault lies in the work on swapchains, as opposed to the queries.
    bool needs_swapchains() const {
        if (!rule.has_any(on_attempt | on_failure)) return false;
        return !is_instance_call(call) || is_on_the_way_to_a_swapchain(CallId(call));
    }

    // The checks, one of which a run must make to find the fault. Empty if any run can find it.
    std::vector<Check> checks() const {
        std::vector<Check> needed;
        if (rule.has_any(in_picture)) needed.push_back(Check::picture);
        if (rule.has_any(in_scenario)) needed.push_back(Check::lifecycle);
        if (rule.has_any(in_thorough)) needed.push_back(Check::thorough);
        return needed;
    }

    // Whether the fault is looked for in this call. Without --only-in, it is looked for in all of them.
    bool includes_call(std::string_view other) const { return call.empty() || call == other; }
};

std::vector<NamedRule> named_rules(const GateSettings& gate) {
    std::vector<NamedRule> named;
    for (const std::string& id : gate.rules) {
        if (const Rule* const rule = find_rule(id)) named.push_back({*rule, call_named_by(gate)});
    }
    return named;
}

// First question: was the run made in a way that can show the fault at all?

std::optional<ObstacleKind> find_missing_option(const NamedRule& named, const Report& report) {
    const Rule& rule = named.rule;
    if (rule.has_any(on_validation) && named.call.empty() && !report.validation) return ObstacleKind::needs_validation;
    const std::vector<Check> checks = named.checks();
    if (!checks.empty()) {
        const bool made_one = std::ranges::any_of(checks, [&](Check check) { return report.run.makes(check); });
        return made_one ? std::nullopt : std::optional(ObstacleKind::needs_a_check);
    }
    // A rule that can be in any call, as a crash can, is checked by the queries too.
    const bool can_be_in_a_query =
        named.call.empty() ? rule.has_any(by_call) || !rule.has_any(on_attempt) : !named.needs_swapchains();
    if (report.run.query_only && !can_be_in_a_query) return ObstacleKind::needs_swapchains;
    return std::nullopt;
}

std::optional<ObstacleKind> find_missing_call(const NamedRule& named, const Report& report) {
    if (named.call.empty()) return std::nullopt;
    if (report.run.watched_call == named.call) {
        return report.made_watched_call ? std::nullopt : std::optional(ObstacleKind::call_was_not_made);
    }
    // Each swapchain that was created proves these.
    using enum VulkanCall;
    const auto proven = {vkCreateSwapchainKHR, vkGetSwapchainImagesKHR, vkDestroySwapchainKHR};
    if (contains(proven, find_vulkan_call(named.call))) {
        return std::nullopt;
    }
    return ObstacleKind::call_was_not_watched;
}

std::optional<ObstacleKind> find_what_the_run_lacks(const NamedRule& named, const Report& report) {
    if (report.source == Source::vulkaninfo) {
        return named.rule.has_any(in_dump) ? std::nullopt : std::optional(ObstacleKind::not_in_a_dump);
    }
    if (const std::optional<ObstacleKind> option = find_missing_option(named, report)) return option;
    return find_missing_call(named, report);
}

// Second question: did another fault end a query or a case before the rule's fault could show there?

// The run then went on without a layer or a driver, which may be the very one that is being bisected.
bool made_the_run_go_around(const Assessment& run, const CaseResult& result) {
    if (!owns_finding(result)) return false;
    const Finding& finding = run.finding_of(result);
    return std::ranges::any_of(run.report().failures, [&](const Failure& failure) {
        const bool is_its_failure = failure.place == static_cast<const Place&>(finding) && failure.call == finding.call;
        return is_its_failure && (failure.avoided || is_startup_failure(failure));
    });
}

// Takes a failure of a surface or a mode. Its other queries may have been answered all the same.
bool failed_query_hides(const NamedRule& named, const CaseResult& failure) {
    const Rule& rule = named.rule;
    if (rule.has_any(needs_mode_list) && contains(failure.detail, compatibility_struct)) return true;

    const Rule* const failed_rule = find_rule(failure.rule);
    const bool is_failed_query =
        failed_rule && failed_rule->has_any(on_failure) && CallId(failure.call).is(is_surface_query);
    if (!is_failed_query || !rule.has_any(by_call | by_topic) || rule.has_any(in_scenario)) return false;
    // A call that returned an error has neither crashed nor hung.
    if (rule.has_any(on_failure) && failed_rule->harm != Harm::ends_the_program) return false;
    return named.includes_call(failure.call);
}

// Takes a mode that did not say what scaling it offers.
bool unanswered_mode_hides(const NamedRule& named, const RunSettings& run, const CaseResult& mode) {
    const Rule& rule = named.rule;
    const bool needs_the_answer = rule.has_any(on_mode) && !rule.has_any(on_surface);
    if (needs_the_answer) return true;
    const bool query_failed = mode.status == CaseStatus::unchecked && mode.reason.code != ReasonCode::no_answer;
    if (!query_failed) return false;
    if (rule.has_any(on_mode)) return true;
    // The scaled cells are unknown then. One that --case names is missed by its name.
    return rule.has_any(on_attempt) && named.needs_swapchains() &&
           std::ranges::none_of(run.filters, names_single_cases);
}

bool query_hides(const NamedRule& named, const RunSettings& run, const CaseResult& result) {
    if (is_failure(result)) return failed_query_hides(named, result);
    if (was_run(result)) return false;
    if (result.name.mode) return unanswered_mode_hides(named, run, result);
    return result.status == CaseStatus::unchecked;
}

// Whether the rule's fault can show in a case of this kind.
bool applies_to(const NamedRule& named, CaseKind kind) {
    const Rule& rule = named.rule;
    if (kind == CaseKind::picture) return rule.has_any(in_picture | on_failure);
    if (is_scenario(kind) && rule.has_any(of_rejection)) return false;
    const std::vector<Check> checks = named.checks();
    return checks.empty() || (check_of(kind) && contains(checks, *check_of(kind)));
}

// Takes a swapchain that another fault has ended. It is created, asked for its images and destroyed, in that order.
bool failed_swapchain_hides(const NamedRule& named, const CaseResult& result) {
    const Rule& rule = named.rule;
    // Such a rule judges a swapchain that got through all three calls.
    if (!rule.has_any(by_call | of_rejection)) return true;

    if (result.last_call.is_teardown()) {
        // It was created. But an error from the call in between would have been lost with the crash.
        const bool is_about_creating = named.call == to_text(VulkanCall::vkCreateSwapchainKHR) ||
                                       (named.call.empty() && rule.has_any(of_rejection));
        if (is_about_creating) return false;
        return rule.has_any(of_rejection) || named.includes_call(result.last_call.name);
    }
    if (result.defect != Defect::rejected) return true;
    // Beside a plain swapchain that fails too, a rejection is not judged.
    if (rule.has_any(of_rejection) && result.follows_plain) return true;
    return !named.includes_call(result.last_call.name);
}

bool case_hides(const NamedRule& named, const CaseResult& result) {
    if (!named.needs_swapchains() || is_on_the_way_to_a_swapchain(CallId(named.call))) return false;
    if (result.is_only_beside || !applies_to(named, result.name.variant)) return false;
    if (result.status == CaseStatus::unchecked) return true;
    // A picture that a failed call ended has an unchecked result too.
    if (result.name.variant == CaseKind::picture) return false;

    // With these defects, the case still got to its end.
    if (contains({Defect::none, Defect::too_few_images, Defect::leaked}, result.defect)) return false;
    return is_scenario(result.name.variant) || failed_swapchain_hides(named, result);
}

std::optional<RuleObstacle> find_what_hid_it(const NamedRule& named, const Assessment& run,
                                             const std::vector<bool>& is_known) {
    RuleObstacle obstacle{std::string(named.rule.id), ObstacleKind::no_result};
    for (const CaseResult& result : run.results()) {
        if (is_known[run.position_of(result)] || result.gap != Gap::none) continue;
        if (made_the_run_go_around(run, result)) {
            return RuleObstacle{obstacle.rule, ObstacleKind::run_went_around, {}, {&result}};
        }
        if (named.rule.has_any(on_device) || !result.name.kind) continue;
        const bool hides =
            is_single_case(result.name) ? case_hides(named, result) : query_hides(named, run.report().run, result);
        const bool is_listed = !obstacle.results.empty() && obstacle.results.back()->name == result.name;
        if (hides && !is_listed) obstacle.results.push_back(&result);
    }
    if (obstacle.results.empty()) return std::nullopt;
    return obstacle;
}

}  // namespace

bool is_named_by(const GateSettings& gate, const Assessment& run, const CaseResult& result) {
    if (!owns_finding(result) || result.is_only_beside) return false;
    const Finding& finding = run.finding_of(result);
    if (!contains(gate.rules, finding.rule)) return false;
    return gate.only_in.empty() || gate.only_in == code_of(finding.call) || gate.only_in == finding.topic;
}

bool needs_swapchains(const GateSettings& gate) {
    return gate.fail_on || std::ranges::any_of(named_rules(gate), &NamedRule::needs_swapchains);
}

std::vector<RuleObstacle> find_unchecked_rules(const GateSettings& gate, const Assessment& run,
                                               const std::vector<bool>& is_known) {
    std::vector<RuleObstacle> obstacles;
    for (const NamedRule& named : named_rules(gate)) {
        const auto is_its_new_finding = [&](const CaseResult& result) {
            return result.rule == named.rule.id && is_named_by(gate, run, result) && !is_known[run.position_of(result)];
        };
        if (std::ranges::any_of(run.results(), is_its_new_finding)) continue;

        if (const std::optional<RuleObstacle> hidden = find_what_hid_it(named, run, is_known)) {
            obstacles.push_back(*hidden);
        } else if (const std::optional<ObstacleKind> lack = find_what_the_run_lacks(named, run.report())) {
            obstacles.push_back({std::string(named.rule.id), *lack, named.checks()});
        }
    }
    return obstacles;
}

}  // namespace vksi

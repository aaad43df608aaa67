#include "analysis/named_rules.hpp"

#include "analysis/origin.hpp"
#include "analysis/rules.hpp"
#include "analysis/selection.hpp"
#include "base/vulkan_functions.hpp"

namespace vksi {
namespace {

#define VKSI_NAME(name) std::string_view("vk" #name),
// clang-format off
constexpr std::string_view instance_calls[] = {
    VKSI_INSTANCE_FUNCTIONS(VKSI_NAME) VKSI_SURFACE_CREATORS(VKSI_NAME)
    "vkCreateInstance", "vkGetInstanceProcAddr", "vkEnumerateInstanceVersion", "vkEnumerateInstanceExtensionProperties",
    "vkEnumerateInstanceLayerProperties", "vkEnumerateDeviceLayerProperties", "vkCreateDebugUtilsMessengerEXT",
    "vkDestroyDebugUtilsMessengerEXT", "vkGetPhysicalDeviceSurfacePresentModes2EXT"};
constexpr std::string_view device_calls[] = {
    VKSI_DEVICE_FUNCTIONS(VKSI_NAME)
    "vkGetDeviceProcAddr", "vkReleaseSwapchainImagesEXT", "vkReleaseSwapchainImagesKHR"};
// clang-format on
#undef VKSI_NAME

const std::vector<std::string>& call_codes() {
    static const std::vector<std::string> codes = [] {
        std::vector<std::string> all = texts_of(instance_calls);
        append(all, texts_of(device_calls));
        append(all, texts_of(filtered(every<Step>(), [](Step it) { return it != Step::none; })));
        return all;
    }();
    return codes;
}

// As a struct, a member, a feature or a VUID is written.
bool is_topic_name(std::string_view word) {
    return !word.empty() && word[0] != '-' &&
           lower(word).find_first_not_of("abcdefghijklmnopqrstuvwxyz0123456789_-") == std::string::npos;
}

// One named rule, and what it takes to have checked it.
struct NamedRule {
    const Rule& rule;
    std::string call;  // of --only-in; empty for any

    bool has(unsigned traits) const { return (rule.traits & traits) != 0; }
    bool needs_swapchains() const {
        return has(on_attempt | on_failure) &&
               (!contains(instance_calls, call) || is_on_the_way_to_a_swapchain(std::string_view(call)));
    }
};

std::vector<NamedRule> named_rules(const Gate& gate) {
    std::vector<NamedRule> named;
    for (const std::string& id : gate.rules) {
        if (const Rule* const rule = find_rule(id))
            named.push_back({*rule, contains(call_codes(), gate.only_in) ? gate.only_in : ""});
    }
    return named;
}

// Empty if the run had all that the rule needs.
std::string what_is_missing(const NamedRule& it, const Report& report) {
    if (report.source == Source::vulkaninfo) return it.has(in_dump) ? "" : "more than a dump holds";
    if (it.has(on_validation) && it.call.empty() && !report.validation) return "--validate";
    std::vector<std::string_view> options;
    for (const auto& [trait, option, given] : {std::tuple{in_picture, "--picture", report.run.picture},
                                               {in_scenario, "--lifecycle", report.run.lifecycle},
                                               {in_thorough, "--thorough", report.run.thorough}}) {
        if (it.has(trait) && given) return "";
        if (it.has(trait)) options.emplace_back(option);
    }
    const bool is_of_swapchain = it.call.empty() ? it.has(on_attempt) && !it.has(by_call) : it.needs_swapchains();
    return options.empty() && is_of_swapchain && report.run.query_only ? "swapchains" : join(options, " or ");
}

bool misses_scaling_answer(const NamedRule& it, const Located& here) {
    const ScalingStatus status = scaling_status(*here.device, *here.mode);
    if (status == ScalingStatus::failed) return it.has(on_mode | on_attempt) && it.call.empty();
    const bool unanswered = status == ScalingStatus::not_written || status == ScalingStatus::not_queried;
    return unanswered && it.has(on_mode) && !it.has(on_surface);
}

// A surface counts as probed although one of its further queries failed.
bool hides_query(const NamedRule& it, const Failure& failure) {
    if (!it.has(by_call | by_topic) || !failure.call.name.starts_with("vkGetPhysicalDeviceSurface")) return false;
    // A call that returns an error has neither crashed nor hung.
    if (it.has(on_failure) && failure.outcome == FailureKind::failed) return false;
    return !it.has(in_scenario) && (it.call.empty() || it.call == failure.call.name);
}

bool misses_case(const NamedRule& it, const Located& here) {
    const Attempt& attempt = *here.attempt;
    if (attempt.picture && it.has(in_picture | on_failure) && follows_from_a_fault(attempt.picture->reason))
        return true;
    const bool is_its_kind = !it.has(in_picture | in_scenario | in_thorough) ||
                             (it.has(in_scenario) && is_scenario(attempt.variant)) ||
                             (it.has(in_thorough) && is_thorough(attempt.variant));
    if (!is_its_kind || (it.has(of_rejection) && is_scenario(attempt.variant))) return false;
    if (attempt.outcome == Outcome::skipped) return follows_from_a_fault(attempt.reason);
    // A leak shows only in a scenario that gets to its end.
    if (attempt.outcome == Outcome::created || attempt.outcome == Outcome::passed || attempt.symptom == Symptom::growth)
        return false;
    if (is_scenario(attempt.variant) || !it.has(by_call | of_rejection)) return true;
    const CallId last_call = call_of(attempt);
    if (last_call.is_teardown()) return it.has(by_call) && (it.call.empty() || it.call == last_call.name);
    if (attempt.outcome != Outcome::rejected) return true;
    // Beside a plain swapchain that fails too, a rejection is not judged.
    return it.has(of_rejection) ? nothing_works(*here.mode) : !it.call.empty() && it.call != last_call.name;
}

// The surfaces, modes and cases that did not get as far as the rule.
std::vector<CaseId> unchecked_places(const NamedRule& it, const Report& report) {
    std::vector<CaseId> places;
    if (it.has(on_device)) return places;
    for (const Failure& failure : report.failures) {
        if (hides_query(it, failure)) places.push_back(failure.place.name);
    }
    for (const Device& device : report.devices) {
        for (const Surface& surface : device.surfaces) {
            if (lacks_answers(surface)) places.push_back({surface.kind});
        }
        for (const Located& here : modes_in(device)) {
            if (misses_scaling_answer(it, here)) places.push_back({here.surface->kind, here.mode->mode});
        }
        if (!it.needs_swapchains() || is_on_the_way_to_a_swapchain(std::string_view(it.call))) continue;
        for (const Located& here : attempts_in(device)) {
            if (!runs_only_beside_a_named_case(report.run, here) && misses_case(it, here))
                places.push_back(case_of(here));
        }
    }
    std::ranges::sort(places);
    places.erase(std::unique(places.begin(), places.end()), places.end());
    return places;
}

bool baseline_excuses_all_that_hides(const Report& report) {
    bool any = false;
    for (const Finding& it : report.findings) {
        if (!it.ending && !has_trait(it, hides_answer)) continue;
        if (!is_excused(report, it)) return false;
        any = true;
    }
    return any;
}

}  // namespace

std::string parse_rule(std::string_view typed) {
    std::string id = lower(trim(typed));
    std::ranges::replace(id, '_', '-');
    if (find_rule(id)) return id;
    std::vector<std::string> choices = texts_of(every<Severity>());
    append(choices, texts_of(mapped(all_rules(), &Rule::id)));
    // Three letters are part of some id by chance.
    throw UserError(cat("unknown level or rule '", typed, "'; ", suggest(id.size() > 3 ? id : "", choices)));
}

std::string parse_only_in(std::string_view typed, const Gate& gate) {
    if (gate.rules.size() != 1 || gate.fail_on)
        throw UserError("--only-in needs --fail-on with one rule, and no level beside it");
    const Fault fault{.rule = gate.rules.front()};
    if (!has_trait(fault, by_call | by_topic))
        throw UserError(cat("--only-in does not apply to ", fault.rule, "; narrow the run with --case or --surface"));
    for (const std::string& code : has_trait(fault, by_call) ? call_codes() : std::vector<std::string>{}) {
        if (lower(code) == lower(typed)) return code;
    }
    if (has_trait(fault, by_topic) && is_topic_name(typed)) return std::string(typed);
    const std::string question = has_trait(fault, by_call) ? did_you_mean(typed, call_codes()) : "";
    throw UserError(cat("no finding of ", fault.rule, " can be in '", typed, "'; ",
                        question.empty() ? "copy it from the finding's command" : question));
}

std::string only_in_for(const Finding& finding) {
    if (has_trait(finding, by_topic) && is_topic_name(finding.topic)) return finding.topic;
    const std::string call = code_of(finding.call);
    return has_trait(finding, by_call) && contains(call_codes(), call) ? call : "";
}

bool is_named_by(const Gate& gate, const Report& report, const Finding& finding) {
    return contains(gate.rules, finding.rule) &&
           (gate.only_in.empty() || lower(gate.only_in) == lower(only_in_for(finding))) &&
           !runs_only_beside_a_named_case(report.run, locate(report, finding.device, finding.name));
}

bool needs_swapchains(const Gate& gate) {
    return gate.fail_on || std::ranges::any_of(named_rules(gate), &NamedRule::needs_swapchains);
}

std::vector<GateReason> find_unchecked_rules(const Gate& gate, const Report& report) {
    std::vector<GateReason> reasons;
    for (const NamedRule& it : named_rules(gate)) {
        const auto is_its = [&](const Finding& finding) {
            return finding.rule == it.rule.id && is_named_by(gate, report, finding) && !is_excused(report, finding);
        };
        if (std::ranges::any_of(report.findings, is_its)) continue;
        if (const std::string missing = what_is_missing(it, report); !missing.empty()) {
            reasons.push_back({GateCode::request_unchecked, cat(it.rule.id, " was not checked: it needs ", missing)});
            continue;
        }
        if (baseline_excuses_all_that_hides(report)) continue;
        // The run then went on without a layer or a driver, which may be the very one that is being bisected.
        const auto left_out = std::ranges::find_if(
            report.failures, [](const Failure& failure) { return failure.avoided || is_startup_failure(failure); });
        if (left_out != report.failures.end())
            reasons.push_back({GateCode::hidden, cat(it.rule.id, " may be hidden, since ", *left_out)});
        const std::vector<CaseId> places = unchecked_places(it, report);
        if (places.empty() || left_out != report.failures.end()) continue;
        reasons.push_back({GateCode::hidden, cat(it.rule.id, " could not be checked on ", places.front(),
                                                 places.size() > 1 ? cat(" and ", places.size() - 1, " more") : "")});
    }
    return reasons;
}

}  // namespace vksi

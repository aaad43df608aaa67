#include "analysis/named_rules.hpp"

#include "analysis/origin.hpp"
#include "analysis/rules.hpp"
#include "analysis/selection.hpp"
#include "base/environment.hpp"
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

// Of the rules that have by_topic. The validation layer's ids cannot be listed.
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
        if (const Rule* const rule = find_rule(id)) named.push_back({*rule, call_named_by(gate)});
    }
    return named;
}

// Empty if the run had the options that the rule needs.
std::string missing_option(const NamedRule& it, const Report& report) {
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

// The loader passes over a layer that it cannot find, and the fault may be that layer's. Empty if none is missing.
std::string missing_layer(const Report& report) {
    for (std::string variable : report.system.environment) {
        if (!contains(layer_enabling_variable_names, name_in(variable))) continue;
        std::ranges::replace_if(
            variable, [](char it) { return it == '=' || it == ':' || it == ';'; }, ',');
        for (const std::string_view name : split(variable, ',')) {
            if (name.starts_with("VK_LAYER_") && !has_text(name, "*") && !contains(report.system.active_layers, name))
                return std::string(name);
        }
    }
    return "";
}

// Empty if nothing is.
std::string what_is_missing(const NamedRule& it, const Report& report) {
    if (report.source == Source::vulkaninfo) return it.has(in_dump) ? "" : "a dump does not show it";
    if (const std::string option = missing_option(it, report); !option.empty()) return "it needs " + option;
    if (const std::string layer = missing_layer(report); !layer.empty() && !report.devices.empty())
        return cat("the layer ", layer, " is asked for, but was not loaded");
    if (it.call.empty()) return "";
    if (report.run.watched_call == it.call)
        return report.made_watched_call ? "" : cat("the run never called ", it.call);
    // Each swapchain that was created proves these.
    return contains({"vkCreateSwapchainKHR", "vkGetSwapchainImagesKHR", "vkDestroySwapchainKHR"}, it.call)
               ? ""
               : cat("the saved report does not say whether ", it.call, " was called");
}

bool misses_answer_of_mode(const NamedRule& it, const Report& report, const Located& here) {
    const ScalingStatus status = scaling_status(*here.device, *here.mode);
    if (it.has(on_mode) && !it.has(on_surface)) {
        if (it.has(needs_mode_list) && contains(here.mode->not_written, compatibility_struct)) return true;
        return status != ScalingStatus::reported && status != ScalingStatus::no_extension;
    }
    if (status != ScalingStatus::failed) return false;
    // The scaled cells are then unknown. One that --case names is missed by its name.
    const bool names_its_cases = std::ranges::any_of(report.run.filters, names_single_cases);
    return it.has(on_mode) || (it.has(on_attempt) && it.needs_swapchains() && !names_its_cases);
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
    // A swapchain that is being destroyed was created, but a later call may have failed first.
    const bool is_about_creating = it.call == "vkCreateSwapchainKHR" || (it.call.empty() && it.has(of_rejection));
    if (last_call.is_teardown())
        return !is_about_creating && (it.has(of_rejection) || it.call.empty() || it.call == last_call.name);
    if (attempt.outcome != Outcome::rejected) return true;
    // Beside a plain swapchain that fails too, a rejection is not judged.
    return (it.has(of_rejection) && nothing_works(*here.mode)) || (!it.call.empty() && it.call != last_call.name);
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
            if (misses_answer_of_mode(it, report, here)) places.push_back({here.surface->kind, here.mode->mode});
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

// Empty if no other fault did.
std::string what_hid_it(const NamedRule& it, const Report& report) {
    // The run then went on without a layer or a driver, which may be the very one that is being bisected.
    for (const Failure& failure : report.failures) {
        if (failure.avoided || is_startup_failure(failure)) return to_text(failure);
    }
    const std::vector<CaseId> places = unchecked_places(it, report);
    if (places.empty()) return "";
    return cat("there is no result for it on ", places.front(),
               places.size() > 1 ? cat(" and ", places.size() - 1, " more") : "");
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
    const std::vector<std::string> choices = has_trait(fault, by_call | of_rejection) ? call_codes()
                                             : has_trait(fault, by_topic)             ? texts_of(known_topics)
                                                                                      : std::vector<std::string>{};
    if (choices.empty())
        throw UserError(cat("--only-in does not apply to ", fault.rule, "; narrow the run with --case or --surface"));
    for (const std::string& choice : choices) {
        if (lower(choice) == lower(typed)) return choice;
    }
    if (is_validation_id(fault, typed)) return std::string(typed);
    const std::string question = did_you_mean(typed, choices);
    throw UserError(cat("no finding of ", fault.rule, " can be in '", typed, "'; ",
                        question.empty() ? "copy it from the finding's command" : question));
}

std::string only_in_for(const Finding& finding) {
    if (has_trait(finding, by_topic) &&
        (contains(known_topics, finding.topic) || is_validation_id(finding, finding.topic)))
        return finding.topic;
    const std::string call = code_of(finding.call);
    // A rejection comes from that call unless it says otherwise.
    const bool is_needed =
        has_trait(finding, by_call) || (has_trait(finding, of_rejection) && call != "vkCreateSwapchainKHR");
    return is_needed && contains(call_codes(), call) ? call : "";
}

std::string call_named_by(const Gate& gate) { return contains(call_codes(), gate.only_in) ? gate.only_in : ""; }

bool is_named_by(const Gate& gate, const Report& report, const Finding& finding) {
    return contains(gate.rules, finding.rule) &&
           (gate.only_in.empty() || gate.only_in == code_of(finding.call) || gate.only_in == finding.topic) &&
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
        const std::string missing = what_is_missing(it, report);
        const std::string obstacle = baseline_excuses_all_that_hides(report) ? "" : what_hid_it(it, report);
        if (missing.empty() && obstacle.empty()) continue;
        reasons.push_back({obstacle.empty() ? GateCode::request_unchecked : GateCode::hidden,
                           cat(it.rule.id, " was not checked: ", obstacle.empty() ? missing : obstacle)});
    }
    return reasons;
}

}  // namespace vksi

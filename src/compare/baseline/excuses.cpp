#include "compare/baseline/excuses.hpp"

#include "assess/rules/rules.hpp"
#include "spec/case_pattern.hpp"

namespace vksi {
namespace {

using Codes = std::vector<std::string>;

// The codes of a detail, in lower case.
struct FaultDetail {
    Codes symptoms;       // what is wrong, such as vk_error_unknown or kib=512
    Codes circumstances;  // those with a colon, such as layer:vk_layer_x or doubt:killed
};

FaultDetail sort_codes(const auto& codes) {
    FaultDetail detail;
    for (const auto& code : codes) {
        if (has_text(code, ":")) {
            detail.circumstances.push_back(lower(code));
        } else if (!code.empty()) {
            detail.symptoms.push_back(lower(code));
        }
    }
    return detail;
}

// Whether the symptom is the known one, a smaller amount of it, or a less wrong picture.
bool is_no_worse(const std::string& symptom, const std::string& known) {
    if (matches(known, symptom)) return true;

    const std::optional<Mismatch> mismatch = from_text<Mismatch>(symptom);
    const std::optional<Mismatch> known_mismatch = from_text<Mismatch>(known);
    if (mismatch && known_mismatch) return *mismatch <= *known_mismatch;

    const std::vector<std::string_view> sides = split(symptom, '=');
    const std::vector<std::string_view> known_sides = split(known, '=');
    if (sides.size() != 2 || known_sides.size() != 2 || sides[0] != known_sides[0]) return false;
    const std::optional<int64_t> amount = parse_integer(sides[1]);
    const std::optional<int64_t> known_amount = parse_integer(known_sides[1]);
    return amount && known_amount && *amount <= *known_amount;
}

bool has_no_new_symptom(const Codes& symptoms, const Codes& known) {
    if (known.empty()) return true;
    return std::ranges::all_of(symptoms, [&](const std::string& symptom) {
        return std::ranges::any_of(known, [&](const std::string& code) { return is_no_worse(symptom, code); });
    });
}

// A row that names a layer or a doubt excuses a fault only with that layer or doubt.
bool has_known_circumstances(const Codes& circumstances, const Codes& known, Origin origin) {
    for (const std::string& code : known) {
        // A run that could not tell whose fault it is, as for a flake, does not show that it is now somebody else's.
        if (code.starts_with("layer:") && origin == Origin::unclear) continue;
        const auto is_matched = [&](const std::string& circumstance) { return matches(code, circumstance); };
        if (std::ranges::none_of(circumstances, is_matched)) return false;
    }
    return true;
}

// A row's call may be typed in any letter case.
bool names_frame_call(std::string_view call) {
    const auto is_named = [&](VulkanCall known) {
        return is_frame_call(known) && lower(to_text(known)) == lower(call);
    };
    return std::ranges::any_of(probed_device_calls(), is_named);
}

bool is_in_known_call(const ResultRow& known, const CaseResult& failure) {
    return known.call.empty() || matches(lower(known.call), lower(failure.call));
}

// Which of acquire and present meets an error first can be a race within the driver.
bool has_moved_within_a_frame(const ResultRow& known, const CaseResult& failure) {
    const bool call_failed = failure.ending && failure.ending->outcome == Outcome::failed;
    return call_failed && names_frame_call(known.call) && names_frame_call(failure.call);
}

bool is_rule_of_rejection(const std::string& id) { return has_trait({.rule = id}, of_rejection); }

bool is_known_rule(const ResultRow& known, const CaseResult& failure) {
    if (matches(known.rule, failure.rule)) return true;
    // Which of these rules a rejection falls under depends on what became of the plain swapchain.
    if (failure.follows_plain) return is_rule_of_rejection(known.rule);
    return known.rule == plain_swapchain_rejected_rule && is_rule_of_rejection(failure.rule);
}

bool is_same_fault(const ResultRow& known, const CaseResult& failure, const Codes& known_symptoms) {
    if (!is_known_rule(known, failure)) return false;
    if (!is_in_known_call(known, failure) && !has_moved_within_a_frame(known, failure)) return false;
    return has_no_new_symptom(sort_codes(failure.detail).symptoms, known_symptoms);
}

// For example, a rejection in place of a crash.
bool is_less_harmful(const ResultRow& known, const CaseResult& failure) {
    const Rule* const known_rule = find_rule(known.rule);
    const Rule* const rule = find_rule(failure.rule);
    if (!known_rule || !rule || rule->harm == Harm::not_ranked) return false;
    if (rule->harm >= known_rule->harm || rule->severity > known_rule->severity) return false;
    // A scenario that used to end early could not have shown a leak.
    const bool gets_further = rule->has_any(at_scenarios_end) && !lower(known.call).starts_with("vkdestroy");
    return gets_further || is_in_known_call(known, failure);
}

// A case that was left out after its neighbours hung names their fault, and its detail only says that it was.
bool stands_for_neighbours_hang(const ResultRow& known) {
    return known.detail == to_text(ReasonCode::too_many_timeouts);
}

bool would_be_excused_as(CaseStatus status, CaseResult failure, const Baseline& baseline, const Assessment& run) {
    failure.status = status;
    return !find_excuses(baseline, run, failure).empty();
}

}  // namespace

bool can_be_excused(const CaseResult& result) { return is_failure(result) || result.rule == driver_not_loaded_rule; }

bool excuses(const ResultRow& known, const CaseResult& failure, Origin origin) {
    if (known.rule.empty()) return false;
    // A pattern for any fault does not say that a whole GPU may be missing.
    if (failure.rule == driver_not_loaded_rule) {
        if (known.rule != failure.rule) return false;
        return has_no_new_symptom(sort_codes(failure.detail).symptoms, sort_codes(split(known.detail, ' ')).symptoms);
    }
    if (known.status == CaseStatus::flaky && failure.status != CaseStatus::flaky) return false;

    if (!is_failure(known.status) && !stands_for_neighbours_hang(known)) return false;

    const FaultDetail known_detail = is_failure(known.status) ? sort_codes(split(known.detail, ' ')) : FaultDetail{};
    const Codes circumstances = sort_codes(failure.detail).circumstances;
    if (!has_known_circumstances(circumstances, known_detail.circumstances, origin)) return false;
    return is_same_fault(known, failure, known_detail.symptoms) || is_less_harmful(known, failure);
}

std::vector<const BaselineRow*> find_excuses(const Baseline& baseline, const Assessment& run,
                                             const CaseResult& failure) {
    const std::string& gpu = run.gpu_name(failure.device);
    std::vector<const BaselineRow*> rows = baseline.rows_about(gpu, failure.name, failure);
    if (failure.is_plain && failure.name.variant != CaseKind::plain) {
        append(rows, baseline.rows_about(gpu, plain_case_of(failure.name), failure));
    }
    const Origin origin = run.finding_of(failure).origin;
    return filtered(rows, [&](const BaselineRow* row) { return excuses(*row, failure, origin); });
}

bool is_known_only_as_flaky(const Baseline& baseline, const Assessment& run, const Finding& finding) {
    for (const CaseResult& result : run.results_of(finding.device, case_at(finding))) {
        if (!owns_finding(result) || static_cast<const Fault&>(run.finding_of(result)) != finding) continue;
        return would_be_excused_as(CaseStatus::flaky, result, baseline, run) &&
               !would_be_excused_as(CaseStatus::fail, result, baseline, run);
    }
    return false;
}

}  // namespace vksi

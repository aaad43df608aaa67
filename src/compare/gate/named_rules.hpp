#pragma once

// --fail-on RULE. Other findings then pass the gate, so it has to ask whether one of them hid the named rule's.

#include "assess/assessment.hpp"

namespace vksi {

// Why a run does not show whether a named rule's fault is there.
struct RuleObstacle {
    enum class Kind {
        not_in_a_dump,
        needs_validation,
        needs_a_check,  // any one of `checks`
        needs_swapchains,
        call_was_not_made,
        call_was_not_watched,  // a saved report does not say whether it was made
        run_went_around,       // the run went on without a layer or a driver, after the first of `results`
        no_result,             // `results` did not get as far as the rule
    };
    std::string rule{};
    Kind kind = Kind::no_result;
    std::vector<Check> checks{};
    std::vector<const CaseResult*> results{};
};

// Whether the result is a finding of a rule that the gate names, in the call that it names.
bool is_named_by(const GateSettings& gate, const Assessment& run, const CaseResult& result);
// False if the queries alone show all that the gate asks about.
bool needs_swapchains(const GateSettings& gate);

// Returns an obstacle for each named rule that has no finding, and that the run could not have found everywhere.
// `is_known` says for each result whether the baseline accounts for it; such a result is no obstacle.
std::vector<RuleObstacle> find_unchecked_rules(const GateSettings& gate, const Assessment& run,
                                               const std::vector<bool>& is_known);

}  // namespace vksi

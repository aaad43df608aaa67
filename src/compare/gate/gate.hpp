#pragma once

// Whether a run passes. The exit status and every format take that from here.
//
//   fail           a failure counts and no row excuses it; or a case that passed is no longer offered, which
//                  counts whatever --fail-on says
//   inconclusive   otherwise, if something that was due is unchecked, or a GPU is not the baseline's
//   pass           otherwise

#include "compare/baseline/comparison.hpp"
#include "compare/gate/named_rules.hpp"

namespace vksi {

// What one result means for the gate.
enum class Standing {
    in_order,      // it passed, was simulated or was skipped
    fails_gate,    // a failure that counts, and that no row excuses
    known,         // a failure that the baseline excuses, or a case that such a failure keeps from being checked
    tolerated,     // a failure below the level of --fail-on, or one of a rule that --fail-on does not name
    in_doubt,      // a failure that would count if the run had shown that the driver is to blame
    unchecked,     // it was due and is unchecked; under named rules, it may not matter
    not_compared,  // a failure of a GPU that has replaced the baseline's
};

// One reason why the gate does not pass, as data.
struct Objection {
    GateCode code = GateCode::finding;
    std::vector<const CaseResult*> results{};
    std::vector<const BaselineCase*> cases{};  // that are lost, or whose check was off
    std::optional<RuleObstacle> obstacle{};
};

struct GateDecision {
    GateSettings settings{};
    GateStatus status = GateStatus::pass;
    std::vector<Standing> standings{};  // for each of the run's results
    std::vector<Objection> objections{};
};

// `comparison` is null if there is no baseline. The decision points into the assessment and the comparison.
GateDecision decide_gate(const Assessment& run, const GateSettings& settings, const Comparison* comparison);

// Whether a reason with this code makes the gate fail, as opposed to leaving it without a verdict.
bool is_a_failure(GateCode code);
// The status of a gate that has reasons with these codes. The gate over several reports has those of them all.
GateStatus status_for(const std::vector<GateCode>& codes);

// The rows that a baseline would need to accept all that fails the gate.
std::vector<ResultRow> rows_that_would_accept(const Assessment& run, const GateDecision& gate);

}  // namespace vksi

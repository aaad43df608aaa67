#pragma once

// --fail-on RULE and --only-in. Other findings then pass the gate, so it has to ask whether one of them hid the rule's.

#include "report/report.hpp"

namespace vksi {

// Each throws a UserError with a suggestion.
std::string parse_rule(std::string_view typed);
std::string parse_only_in(std::string_view typed, const Gate& gate);

// The value of --only-in that tells this finding from its rule's others in the same case. Empty if none is needed, and
// never text that a file chose freely.
std::string only_in_for(const Finding& finding);

// Empty unless --only-in names a call.
std::string call_named_by(const Gate& gate);
bool is_named_by(const Gate& gate, const Report& report, const Finding& finding);
// False if the queries alone show all that the gate asks about.
bool needs_swapchains(const Gate& gate);
// For each named rule that the run could not have found everywhere, why not.
std::vector<GateReason> find_unchecked_rules(const Gate& gate, const Report& report);

}  // namespace vksi

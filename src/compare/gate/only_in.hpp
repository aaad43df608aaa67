#pragma once

// The words that --fail-on RULE and --only-in take.

#include "report/conclusions/conclusions.hpp"

namespace vksi {

// Each returns our own spelling, or throws a UserError with a suggestion.
std::string parse_rule(std::string_view typed);
std::string parse_only_in(std::string_view typed, const GateSettings& gate);

// The value of --only-in that tells this finding from its rule's others in the same case. Empty if none is needed, and
// never text that a file chose freely.
std::string only_in_for(const Finding& finding);

// Empty unless --only-in names a call.
std::string call_named_by(const GateSettings& gate);
// Whether the call is made before any device is created.
bool is_instance_call(std::string_view call);

}  // namespace vksi

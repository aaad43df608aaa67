#pragma once

// What about the machine, other than its driver, may explain a fault.

#include "assess/rules/rule_context.hpp"

namespace vksi {

// Returns Doubt::none if nothing does.
Doubt doubt_from_machine(const RuleContext& context, bool is_intermittent);

}  // namespace vksi

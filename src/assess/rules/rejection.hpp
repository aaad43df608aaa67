#pragma once

// Each rejected swapchain belongs to one rule. This says to which.

#include "assess/rules/rule_context.hpp"

namespace vksi {

enum class Rejection { none, plain, advertised, listed, memory, device_lost, invalid };

// Takes the context of an attempt.
Rejection rejection_of(const RuleContext& context);
// Whether the picture check could not create a scaled swapchain. It records such a failure only once it is confirmed.
bool is_picture_rejection(const Failure& failure);
// `what` names the swapchain, as in "a plain swapchain".
void flag_rejection(const RuleContext& context, const std::string& what, Doubt doubt = Doubt::none);

}  // namespace vksi

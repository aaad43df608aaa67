#pragma once

// Repeats what went wrong in the recorded driver. A crash or a hang does not return; VK_SUCCESS means "go on".

#include "layer/replay.hpp"

// Unlike VKSI_TRY, also for a status such as VK_INCOMPLETE or VK_TIMEOUT.
#define VKSI_RETURN_IF_FAULT(fault)                                                  \
    do {                                                                             \
        if (const VkResult result_ = (fault); result_ != VK_SUCCESS) return result_; \
    } while (false)

namespace vksi::layer {

// `name` is as much of a case as the call's arguments tell.
VkResult repeat_failure(std::string_view call, const CaseId& name = {}, Phase phase = Phase::query);
VkResult repeat_outcome(std::string_view call, const Attempt* recorded);
// An acquire that gets no image.
VkResult stall(uint64_t timeout);

// Tells the program that its call is invalid, and returns the result for that.
VkResult refuse(std::string_view call, std::string_view broken_rule);

}  // namespace vksi::layer

#pragma once

// Repeats what went wrong in the recorded driver. A crash or a hang does not return, and VK_SUCCESS means "go on".

#include "layer/dispatch/replay.hpp"

// Unlike VKSI_TRY, this also returns a status such as VK_INCOMPLETE or VK_TIMEOUT.
#define VKSI_RETURN_IF_FAULT(fault)                                                  \
    do {                                                                             \
        if (const VkResult result_ = (fault); result_ != VK_SUCCESS) return result_; \
    } while (false)

namespace vksi::layer {

// `name` is as much of a case as the call's arguments tell.
VkResult repeat_failure(VulkanCall call, const CaseId& name = {}, Phase phase = Phase::query);
// `recorded` may be null.
VkResult repeat_outcome(VulkanCall call, const Attempt* recorded);
// Waits like an acquire that gets no image, and returns its result.
VkResult stall(uint64_t timeout);

}  // namespace vksi::layer

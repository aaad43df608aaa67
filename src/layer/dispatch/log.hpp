#pragma once

// Tells the user and the tool what the program asked for, and what it got. Any thread may call these.

#include "layer/dispatch/replay.hpp"

namespace vksi::layer {

// Writes one line to standard error.
void say(std::string_view message);

// Writes one line for the tool, if that is listening.
void log(LogEntry entry);
// Returns the result, after logging any but VK_SUCCESS.
VkResult logged(VulkanCall call, VkResult result);
// Keeps the tool from giving a verdict. It needs neither memory nor room on a disk.
void mark_log_as_incomplete() noexcept;

struct BrokenRule {
    std::string problem;
    std::string vuid;  // empty if the call may be valid, and it is the real driver that cannot do it
    bool served = false;
};
// Tells of an invalid call. Returns the result to give for it, which is VK_SUCCESS if it is served all the same.
VkResult refuse(VulkanCall call, const BrokenRule& broken);

}  // namespace vksi::layer

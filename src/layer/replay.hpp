#pragma once

// The recording, and the parts of the layer that answer from it.

#include "layer/layer_chain.hpp"
#include "report/replay/recording.hpp"

// Unlike VKSI_TRY, also for a status such as VK_INCOMPLETE or VK_TIMEOUT.
#define VKSI_RETURN_IF_FAULT(fault)                                                  \
    do {                                                                             \
        if (const VkResult result_ = (fault); result_ != VK_SUCCESS) return result_; \
    } while (false)

namespace vksi::layer {

// Read once. Without one, the layer passes every call on and no part of it is installed.
const Recording* recording();

// One line on standard error.
void say(std::string_view message);
// One line for the tool, if that is listening.
void log(LogEntry entry);
// Returns the result, after logging any but VK_SUCCESS.
VkResult logged(VulkanCall call, VkResult result);

// Each list as the recorded driver had it: without the real one's `replayed` extensions, and with the recorded ones.
VkResult answer_extensions(std::vector<VkExtensionProperties> real, bool (*replayed)(std::string_view),
                           const std::vector<std::string>& recorded, uint32_t* count, VkExtensionProperties* out);
VkResult answer_instance_extensions(const std::vector<VkExtensionProperties>& real, uint32_t* count,
                                    VkExtensionProperties* out);
// Those that the program enabled. `owner` is an instance, or one of its GPUs.
std::vector<std::string> instance_extensions_of(const void* owner);
// How many times this thread has reached the layer's vkCreateInstance.
unsigned instances_asked_for();

void install_instance_answers(Functions& functions);
void install_device_answers(Functions& functions);
void install_queue_locks(Functions& functions);
void install_surface_answers(Functions& functions);
void install_swapchains(Functions& functions);
void install_presenting(Functions& functions);

// The functions of the extensions that the layer implements, which the real driver need not have.
PFN_vkVoidFunction find_surface_addition(std::string_view name);
PFN_vkVoidFunction find_presenting_addition(VkDevice device, std::string_view name);

// These repeat what went wrong in the recorded driver. A crash or a hang does not return; VK_SUCCESS means "go on".
// `name` is as much of a case as the call's arguments tell.
VkResult repeat_failure(VulkanCall call, const CaseId& name = {}, Phase phase = Phase::query);
VkResult repeat_outcome(VulkanCall call, const Attempt* recorded);
// An acquire that gets no image.
VkResult stall(uint64_t timeout);

struct BrokenRule {
    std::string problem;
    std::string vuid;  // empty if the call may be valid, and it is the real driver that cannot do it
    bool served = false;
};
// Tells of an invalid call, and returns the result for that: VK_SUCCESS if it is served.
VkResult refuse(VulkanCall call, const BrokenRule& broken);

}  // namespace vksi::layer

#pragma once

// The recording, and the parts of the layer that answer from it.

#include "layer/layer_chain.hpp"
#include "report/recording.hpp"

namespace vksi::layer {

// Read once. Without one, the layer passes every call on and no part of it is installed.
const Recording* recording();

// One line on standard error.
void say(std::string_view message);

// Each list as the recorded driver had it: without the real one's `replayed` extensions, and with the recorded ones.
VkResult answer_extensions(std::vector<VkExtensionProperties> real, bool (*replayed)(std::string_view),
                           const std::vector<std::string>& recorded, uint32_t* count, VkExtensionProperties* out);
VkResult answer_instance_extensions(const std::vector<VkExtensionProperties>& real, uint32_t* count,
                                    VkExtensionProperties* out);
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

}  // namespace vksi::layer

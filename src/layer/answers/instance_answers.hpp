#pragma once

// Makes an instance offer the recorded extensions, and one real GPU to stand for the recorded one.

#include "layer/dispatch/replay.hpp"

namespace vksi::layer {

void install_instance_answers(Functions& functions);

// Answers a query for extensions with the real driver's, less those that `is_replayed` holds for, plus the recorded
// ones.
VkResult answer_extensions(std::vector<VkExtensionProperties> real, bool (*is_replayed)(std::string_view),
                           const std::vector<std::string>& recorded, uint32_t* count, VkExtensionProperties* out);
VkResult answer_instance_extensions(const std::vector<VkExtensionProperties>& real, uint32_t* count,
                                    VkExtensionProperties* out);

// Returns the extensions that the program has enabled. `owner` is an instance, or one of its GPUs.
std::vector<std::string> instance_extensions_of(const void* owner);
// Returns how many times this thread has reached the layer's vkCreateInstance.
unsigned instances_asked_for();

}  // namespace vksi::layer

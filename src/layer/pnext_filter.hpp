#pragma once

#include "layer/layer_chain.hpp"

namespace vksi::layer {

// Takes structs out of the chain that hangs from `head`, for as long as it lives. The link before each has to change.
// In a call's input that is done in a copy, since the program's struct may be const, or shared between threads. One of
// unknown size cannot be copied, so it is changed in place like those of an output.
class ScopedPNextFilter {
  public:
    enum Role { input, output };
    ScopedPNextFilter(void* head, Role role, const std::vector<VkStructureType>& types);
    ScopedPNextFilter(const ScopedPNextFilter&) = delete;
    ScopedPNextFilter& operator=(const ScopedPNextFilter&) = delete;
    ~ScopedPNextFilter();

  private:
    VkBaseOutStructure* copy_if_known(VkBaseOutStructure* link);

    std::vector<std::pair<VkBaseOutStructure*, VkBaseOutStructure*>> saved_;
    std::vector<std::vector<VkBaseOutStructure>> copies_;
};

}  // namespace vksi::layer

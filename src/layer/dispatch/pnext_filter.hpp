#pragma once

#include "layer/dispatch/layer_chain.hpp"

namespace vksi::layer {

// Takes structs out of the chain that hangs from `head`, for as long as it lives. The link before each has to change.
// A program's input may be const, or shared between threads, so there that is done in a copy. `head` itself is changed.
class ScopedPNextFilter : NonCopyable {
  public:
    // A struct that is newer than this tool cannot be copied. The role says what is done with one that is in the way.
    enum Role {
        input,     // it is left out too
        features,  // it stays, with all that follows it, since a driver ignores features that it does not know
        output,    // it is changed in place, and put back at the end
    };
    ScopedPNextFilter(void* head, Role role, const std::vector<VkStructureType>& types);
    ~ScopedPNextFilter();

  private:
    // Returns the struct itself or a copy, whichever may be changed, or null.
    VkBaseOutStructure* make_writable(VkBaseOutStructure* link, Role role);

    std::vector<std::pair<VkBaseOutStructure*, VkBaseOutStructure*>> saved_;  // a link, and what followed it
    std::vector<std::vector<VkBaseOutStructure>> copies_;
};

}  // namespace vksi::layer

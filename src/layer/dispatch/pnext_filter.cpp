#include "layer/dispatch/pnext_filter.hpp"

#include <cstring>

#include "base/vulkan/registry.hpp"

namespace vksi::layer {

ScopedPNextFilter::ScopedPNextFilter(void* head, Role role, const std::vector<VkStructureType>& types) {
    const auto holds_any = [&](const void* chain) {
        return std::ranges::any_of(types,
                                   [&](VkStructureType type) { return find_in_chain<void>(chain, type) != nullptr; });
    };
    const auto relink = [&](VkBaseOutStructure* link, VkBaseOutStructure* following) {
        saved_.emplace_back(link, std::exchange(link->pNext, following));
    };
    // `link` may always be changed.
    auto* link = static_cast<VkBaseOutStructure*>(head);
    while (holds_any(link->pNext)) {
        VkBaseOutStructure* const next = link->pNext;
        const bool is_unwanted = contains(types, next->sType);
        VkBaseOutStructure* const writable = is_unwanted ? nullptr : make_writable(next, role);
        if (writable) {
            relink(link, writable);
            link = writable;
        } else if (is_unwanted || role == input) {
            relink(link, next->pNext);
        } else {
            return;
        }
    }
}

ScopedPNextFilter::~ScopedPNextFilter() {
    for (auto change = saved_.rbegin(); change != saved_.rend(); ++change) change->first->pNext = change->second;
}

VkBaseOutStructure* ScopedPNextFilter::make_writable(VkBaseOutStructure* link, Role role) {
    // The loader puts structs of its own first, which every layer changes.
    if (role == output || link->sType == VK_STRUCTURE_TYPE_LOADER_DEVICE_CREATE_INFO) return link;
    const std::span<const registry::ChainedStruct> structs = registry::chained_structs();
    const registry::ChainedStruct* const known =
        find_by(structs, &registry::ChainedStruct::type, raw_value(link->sType));
    if (!known) return nullptr;
    VkBaseOutStructure* const copy = copies_.emplace_back(known->size() / sizeof *link + 1).data();
    std::memcpy(copy, link, known->size());
    return copy;
}

}  // namespace vksi::layer

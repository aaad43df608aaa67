#include "layer/layer_chain.hpp"

#include <cstring>

#include "base/vulkan/registry.hpp"

namespace vksi::layer {

ScopedPNextFilter::ScopedPNextFilter(void* head, Role role, const std::vector<VkStructureType>& types) {
    const auto holds_any = [&](const void* chain) {
        return std::ranges::any_of(types,
                                   [&](VkStructureType it) { return find_in_chain<void>(chain, it) != nullptr; });
    };
    for (auto* link = static_cast<VkBaseOutStructure*>(head); link && holds_any(link->pNext); link = link->pNext) {
        VkBaseOutStructure* kept = link->pNext;
        while (kept && contains(types, kept->sType)) kept = kept->pNext;
        if (role == input && kept && holds_any(kept->pNext)) kept = copy_if_known(kept);
        if (kept != link->pNext) saved_.emplace_back(link, std::exchange(link->pNext, kept));
    }
}

ScopedPNextFilter::~ScopedPNextFilter() {
    for (const auto& [link, following] : saved_) link->pNext = following;
}

VkBaseOutStructure* ScopedPNextFilter::copy_if_known(VkBaseOutStructure* link) {
    const std::span<const registry::ChainedStruct> structs = registry::chained_structs();
    const registry::ChainedStruct* const known =
        find_by(structs, &registry::ChainedStruct::type, raw_value(link->sType));
    if (!known) return link;
    VkBaseOutStructure* const copy = copies_.emplace_back(known->size() / sizeof *link + 1).data();
    std::memcpy(copy, link, known->size());
    return copy;
}

}  // namespace vksi::layer

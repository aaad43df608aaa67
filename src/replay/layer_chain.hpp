#pragma once

// The plumbing of a Vulkan layer that serves one instance and one device at a time, which is all that a worker has.

#include "base/vulkan_functions.hpp"
#include "report/vulkan_values.hpp"

#ifdef _WIN32
#define VKSI_EXPORT extern "C" __declspec(dllexport)
#else
#define VKSI_EXPORT extern "C" __attribute__((visibility("default")))
#endif

namespace vksi::layer {

struct Functions {
#define VKSI_DECLARE(name) PFN_vk##name name = nullptr;
#define VKSI_DECLARE_CREATOR(name) PFN_CreateAnySurface name = nullptr;
    VKSI_INSTANCE_FUNCTIONS(VKSI_DECLARE)
    VKSI_DEVICE_FUNCTIONS(VKSI_DECLARE)
    VKSI_SURFACE_CREATORS(VKSI_DECLARE_CREATOR)
#undef VKSI_DECLARE
#undef VKSI_DECLARE_CREATOR
};

extern Functions next;       // what lies below
extern Functions overrides;  // what the layer does itself; a null member passes the call on

// Each layer defines these two. The first runs before every call, and may answer in its place.
std::optional<VkResult> intercept(std::string_view call);
void install_overrides(const VkInstanceCreateInfo& instance);

// Sits on top of the loader instead of inside it, and returns the function to go through.
PFN_vkGetInstanceProcAddr stack_on(PFN_vkGetInstanceProcAddr loader);
// Queues and command buffers that a layer gets for itself have bypassed the loader, and need this.
void adopt(VkDevice device, void* dispatchable);

template <class Struct>
Struct* find_in_chain(const void* chain, VkStructureType type) {
    for (auto* link = static_cast<VkBaseOutStructure*>(const_cast<void*>(chain)); link; link = link->pNext) {
        if (link->sType == type) return reinterpret_cast<Struct*>(link);
    }
    return nullptr;
}

// Asks for a whole list. Empty if the call fails.
template <class Item>
std::vector<Item> fetch_list(auto function, auto... leading) {
    uint32_t count = 0;
    if (function(leading..., &count, nullptr) < 0) return {};
    std::vector<Item> items(count);
    if (function(leading..., &count, items.data()) < 0) return {};
    items.resize(count);
    return items;
}

// Answers a count-then-fill query.
template <class Item>
VkResult answer_list(const std::vector<Item>& items, uint32_t* count, Item* out) {
    *count = static_cast<uint32_t>(out ? std::min<size_t>(*count, items.size()) : items.size());
    if (out) std::copy_n(items.begin(), *count, out);
    return *count < items.size() ? VK_INCOMPLETE : VK_SUCCESS;
}

}  // namespace vksi::layer

#pragma once

// The plumbing of a Vulkan layer, for any number of instances, devices and threads.

#include <map>
#include <memory>
#include <mutex>

#include "base/vulkan/functions.hpp"
#include "report/vulkan_values.hpp"

#ifdef _WIN32
#define VKSI_EXPORT extern "C" __declspec(dllexport)
#else
#define VKSI_EXPORT extern "C" __attribute__((visibility("default")))
#endif

#define VKSI_TRY(call)                                                    \
    do {                                                                  \
        if (const VkResult result_ = (call); result_ < 0) return result_; \
    } while (false)

// VK_KHR_present_wait2 is newer than the oldest headers that we build with.
#ifndef VK_KHR_present_wait2
struct VkPresentWait2InfoKHR {
    VkStructureType sType;
    const void* pNext;
    uint64_t presentId;
    uint64_t timeout;
};
using PFN_vkWaitForPresent2KHR = VkResult(VKAPI_PTR*)(VkDevice, VkSwapchainKHR, const VkPresentWait2InfoKHR*);
#endif

// clang-format off
#define VKSI_LAYER_INSTANCE_FUNCTIONS(X) VKSI_INSTANCE_FUNCTIONS(X) X(CreateInstance) X(EnumeratePhysicalDeviceGroups)
#define VKSI_LAYER_DEVICE_FUNCTIONS(X) VKSI_DEVICE_FUNCTIONS(X) \
    X(GetDeviceQueue2) X(DeviceWaitIdle) X(QueueSubmit2) X(QueueBindSparse) \
    X(QueueBeginDebugUtilsLabelEXT) X(QueueEndDebugUtilsLabelEXT) X(QueueInsertDebugUtilsLabelEXT) \
    X(AcquireNextImage2KHR) X(WaitForPresentKHR) X(BindImageMemory2) X(ReleaseSwapchainImagesEXT) \
    X(WaitForPresent2KHR) X(SetHdrMetadataEXT)
// clang-format on
#define VKSI_LAYER_FUNCTIONS(X) VKSI_LAYER_INSTANCE_FUNCTIONS(X) VKSI_LAYER_DEVICE_FUNCTIONS(X) VKSI_SURFACE_CREATORS(X)

namespace vksi::layer {

// A function that became core is here under that name, and also serves its KHR name.
struct Functions {
#define VKSI_DECLARE(name) PFN_vk##name name = nullptr;
#define VKSI_DECLARE_CREATOR(name) PFN_CreateAnySurface name = nullptr;
    VKSI_LAYER_INSTANCE_FUNCTIONS(VKSI_DECLARE)
    VKSI_LAYER_DEVICE_FUNCTIONS(VKSI_DECLARE)
    VKSI_SURFACE_CREATORS(VKSI_DECLARE_CREATOR)
#undef VKSI_DECLARE
#undef VKSI_DECLARE_CREATOR
};

// Each layer defines these two. An override takes the place of a function that exists below; a null one passes the call
// on. An addition need not exist below. `device` is null when an instance is asked.
const Functions& overrides();
PFN_vkVoidFunction find_addition(VkDevice device, std::string_view name);

// What lies below an instance, a GPU, a device or a queue.
const Functions& next_dispatch(const void* dispatchable);
VkResult VKAPI_CALL create_instance_below(const VkInstanceCreateInfo* asked, const VkAllocationCallbacks* allocator,
                                          VkInstance* instance);

// For a layer that sits on top of the loader instead of inside it. Returns the function to go through.
PFN_vkGetInstanceProcAddr stack_on(PFN_vkGetInstanceProcAddr loader);
// Queues and command buffers that a layer gets for itself have bypassed the loader, and need this.
void set_loader_data(VkDevice device, void* dispatchable);

// The same for an instance and its GPUs, and for a device and its queues.
inline const void* dispatch_key(const void* dispatchable) { return *static_cast<const void* const*>(dispatchable); }

// State that outlives the layer's own exit handlers, since a program may call Vulkan from its own.
template <class State>
State& never_destroyed() {
    static State& state = *new State;
    return state;
}

template <class Key, class Value>
class Registry {
  public:
    void add(const Key& key, std::shared_ptr<Value> value) {
        const std::lock_guard lock(mutex_);
        entries_[key].swap(value);
    }
    // Both give null for a key that is not there.
    std::shared_ptr<Value> find(const Key& key) const {
        const std::lock_guard lock(mutex_);
        const auto found = entries_.find(key);
        return found == entries_.end() ? nullptr : found->second;
    }
    // Before the object is destroyed, since from then on another thread's can get the same key.
    std::shared_ptr<Value> take(const Key& key) {
        const std::lock_guard lock(mutex_);
        const auto entry = entries_.extract(key);
        return entry ? entry.mapped() : nullptr;
    }

  private:
    mutable std::mutex mutex_;
    std::map<Key, std::shared_ptr<Value>> entries_;
};

template <class Struct>
Struct* find_in_chain(const void* chain, VkStructureType type) {
    for (auto* link = static_cast<VkBaseOutStructure*>(const_cast<void*>(chain)); link; link = link->pNext) {
        if (link->sType == type) return reinterpret_cast<Struct*>(link);
    }
    return nullptr;
}

template <class LoaderInfo>
LoaderInfo* find_loader_info(const void* chain, VkStructureType type, auto function) {
    auto* info = find_in_chain<LoaderInfo>(chain, type);
    while (info && info->function != function) info = find_in_chain<LoaderInfo>(info->pNext, type);
    return info;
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

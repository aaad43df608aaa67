// A layer in one file that passes every call on. test_bisect.py commits it, and then plants faults at the comments.

#include <vulkan/vk_layer.h>

#include <cstdlib>
#include <string_view>

namespace {

VkInstance the_instance = VK_NULL_HANDLE;
PFN_vkGetInstanceProcAddr next_of_instance = nullptr;
PFN_vkGetDeviceProcAddr next_of_device = nullptr;

// Takes this layer's link off the loader's chain.
template <class LayerInfo>
auto take_link(const void* chain, VkStructureType type) {
    auto* info = static_cast<LayerInfo*>(const_cast<void*>(chain));
    while (info->sType != type || info->function != VK_LAYER_LINK_INFO)
        info = static_cast<LayerInfo*>(const_cast<void*>(info->pNext));
    const auto link = *info->u.pLayerInfo;
    info->u.pLayerInfo = link.pNext;
    return link;
}

template <class Function>
Function next(const char* name) {
    return reinterpret_cast<Function>(next_of_instance(the_instance, name));
}

VkResult VKAPI_CALL create_instance(const VkInstanceCreateInfo* info, const VkAllocationCallbacks* allocator,
                                    VkInstance* out) {
    next_of_instance = take_link<VkLayerInstanceCreateInfo>(info->pNext, VK_STRUCTURE_TYPE_LOADER_INSTANCE_CREATE_INFO)
                           .pfnNextGetInstanceProcAddr;
    the_instance = VK_NULL_HANDLE;
    const VkResult result = next<PFN_vkCreateInstance>("vkCreateInstance")(info, allocator, out);
    the_instance = *out;
    return result;
}

VkResult VKAPI_CALL create_device(VkPhysicalDevice gpu, const VkDeviceCreateInfo* info,
                                  const VkAllocationCallbacks* allocator, VkDevice* out) {
    // In vkCreateDevice.
    next_of_device = take_link<VkLayerDeviceCreateInfo>(info->pNext, VK_STRUCTURE_TYPE_LOADER_DEVICE_CREATE_INFO)
                         .pfnNextGetDeviceProcAddr;
    return next<PFN_vkCreateDevice>("vkCreateDevice")(gpu, info, allocator, out);
}

void VKAPI_CALL destroy_device(VkDevice device, const VkAllocationCallbacks* allocator) {
    // In vkDestroyDevice.
    reinterpret_cast<PFN_vkDestroyDevice>(next_of_device(device, "vkDestroyDevice"))(device, allocator);
}

VkResult VKAPI_CALL create_swapchain(VkDevice device, const VkSwapchainCreateInfoKHR* info,
                                     const VkAllocationCallbacks* allocator, VkSwapchainKHR* out) {
    // In vkCreateSwapchainKHR.
    const auto create = reinterpret_cast<PFN_vkCreateSwapchainKHR>(next_of_device(device, "vkCreateSwapchainKHR"));
    return create(device, info, allocator, out);
}

}  // namespace

extern "C" PFN_vkVoidFunction VKAPI_CALL find_device_function(VkDevice device, const char* name) {
    const std::string_view wanted = name;
    if (wanted == "vkGetDeviceProcAddr") return reinterpret_cast<PFN_vkVoidFunction>(find_device_function);
    if (wanted == "vkDestroyDevice") return reinterpret_cast<PFN_vkVoidFunction>(destroy_device);
    if (wanted == "vkCreateSwapchainKHR") return reinterpret_cast<PFN_vkVoidFunction>(create_swapchain);
    return next_of_device(device, name);
}

extern "C" PFN_vkVoidFunction VKAPI_CALL find_instance_function(VkInstance instance, const char* name) {
    const std::string_view wanted = name;
    if (wanted == "vkGetInstanceProcAddr") return reinterpret_cast<PFN_vkVoidFunction>(find_instance_function);
    if (wanted == "vkCreateInstance") return reinterpret_cast<PFN_vkVoidFunction>(create_instance);
    if (wanted == "vkCreateDevice") return reinterpret_cast<PFN_vkVoidFunction>(create_device);
    return next_of_instance ? next_of_instance(instance, name) : nullptr;
}

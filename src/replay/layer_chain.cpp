#include "replay/layer_chain.hpp"

#include <vulkan/vk_layer.h>

namespace vksi::layer {

Functions next;
Functions overrides;

namespace {

PFN_vkGetInstanceProcAddr find_below = nullptr;
PFN_vkGetDeviceProcAddr find_below_in_device = nullptr;
PFN_vkSetDeviceLoaderData set_loader_data = nullptr;
VkInstance the_instance = VK_NULL_HANDLE;

template <size_t size>
struct Literal {
    constexpr Literal(const char (&letters)[size]) { std::copy_n(letters, size, text); }
    char text[size]{};
};

template <auto member, Literal name, class Function>
struct Entry;

template <auto member, Literal name, class Return, class... Arguments>
struct Entry<member, name, Return(VKAPI_PTR*)(Arguments...)> {
    static Return VKAPI_CALL call(Arguments... arguments) {
        [[maybe_unused]] const std::optional<VkResult> answer = intercept(name.text);
        if constexpr (!std::is_void_v<Return>) {
            if (answer) return *answer;
        }
        return (overrides.*member ? overrides.*member : next.*member)(arguments...);
    }
    static PFN_vkVoidFunction address() {
        return overrides.*member || next.*member ? reinterpret_cast<PFN_vkVoidFunction>(call) : nullptr;
    }
};

#define VKSI_OFFER(function)    \
    if (name == "vk" #function) \
        return Entry<&Functions::function, "vk" #function, decltype(Functions::function)>::address();

template <class LoaderInfo>
LoaderInfo* find_loader_info(const void* chain, VkStructureType type, VkLayerFunction function) {
    auto* info = find_in_chain<LoaderInfo>(chain, type);
    while (info && info->function != function) info = find_in_chain<LoaderInfo>(info->pNext, type);
    return info;
}

VkResult VKAPI_CALL create_device_below(VkPhysicalDevice gpu, const VkDeviceCreateInfo* info,
                                        const VkAllocationCallbacks* allocator, VkDevice* device) {
    constexpr VkStructureType type = VK_STRUCTURE_TYPE_LOADER_DEVICE_CREATE_INFO;
    PFN_vkGetInstanceProcAddr find = find_below;
    if (auto* const link = find_loader_info<VkLayerDeviceCreateInfo>(info->pNext, type, VK_LAYER_LINK_INFO)) {
        find = link->u.pLayerInfo->pfnNextGetInstanceProcAddr;
        find_below_in_device = link->u.pLayerInfo->pfnNextGetDeviceProcAddr;
        link->u.pLayerInfo = link->u.pLayerInfo->pNext;
    } else {
        find_below_in_device = reinterpret_cast<PFN_vkGetDeviceProcAddr>(find(the_instance, "vkGetDeviceProcAddr"));
    }
    const auto* const callback = find_loader_info<VkLayerDeviceCreateInfo>(info->pNext, type, VK_LOADER_DATA_CALLBACK);
    set_loader_data = callback ? callback->u.pfnSetDeviceLoaderData : nullptr;
    const VkResult result =
        reinterpret_cast<PFN_vkCreateDevice>(find(the_instance, "vkCreateDevice"))(gpu, info, allocator, device);
    if (result != VK_SUCCESS) return result;
#define VKSI_LOAD(name) next.name = reinterpret_cast<PFN_vk##name>(find_below_in_device(*device, "vk" #name));
    VKSI_DEVICE_FUNCTIONS(VKSI_LOAD)
#undef VKSI_LOAD
    return result;
}

// Inside the loader this is the loader's job. On top of it, it would refuse the extensions that the layer adds.
std::vector<const char*> offered_below(const VkInstanceCreateInfo& info) {
    const auto enumerate = reinterpret_cast<PFN_vkEnumerateInstanceExtensionProperties>(
        find_below(VK_NULL_HANDLE, "vkEnumerateInstanceExtensionProperties"));
    std::vector<const char*> kept;
    for (const VkExtensionProperties& offered : fetch_list<VkExtensionProperties>(enumerate, nullptr)) {
        for (const char* const wanted : std::span(info.ppEnabledExtensionNames, info.enabledExtensionCount)) {
            if (std::string_view(wanted) == offered.extensionName) kept.push_back(wanted);
        }
    }
    return kept;
}

VkResult VKAPI_CALL create_instance(const VkInstanceCreateInfo* asked, const VkAllocationCallbacks* allocator,
                                    VkInstance* instance) {
    if (const std::optional<VkResult> answer = intercept("vkCreateInstance")) return *answer;
    VkInstanceCreateInfo info = *asked;
    std::vector<const char*> extensions;
    if (auto* const link = find_loader_info<VkLayerInstanceCreateInfo>(
            info.pNext, VK_STRUCTURE_TYPE_LOADER_INSTANCE_CREATE_INFO, VK_LAYER_LINK_INFO)) {
        find_below = link->u.pLayerInfo->pfnNextGetInstanceProcAddr;
        link->u.pLayerInfo = link->u.pLayerInfo->pNext;
    } else {
        extensions = offered_below(info);
        info.enabledExtensionCount = static_cast<uint32_t>(extensions.size());
        info.ppEnabledExtensionNames = extensions.data();
    }
    const VkResult result = reinterpret_cast<PFN_vkCreateInstance>(find_below(VK_NULL_HANDLE, "vkCreateInstance"))(
        &info, allocator, instance);
    if (result != VK_SUCCESS) return result;
    the_instance = *instance;
#define VKSI_LOAD(name) \
    next.name = reinterpret_cast<decltype(next.name)>(find_instance_function(find_below, *instance, "vk" #name));
    VKSI_INSTANCE_FUNCTIONS(VKSI_LOAD)
    VKSI_SURFACE_CREATORS(VKSI_LOAD)
#undef VKSI_LOAD
    next.CreateDevice = create_device_below;
    install_overrides(*asked);
    return result;
}

PFN_vkVoidFunction VKAPI_CALL find_in_device(VkDevice device, const char* wanted) {
    const std::string_view name = wanted;
    if (name == "vkGetDeviceProcAddr") return reinterpret_cast<PFN_vkVoidFunction>(find_in_device);
    VKSI_DEVICE_FUNCTIONS(VKSI_OFFER)
    return find_below_in_device(device, wanted);
}

PFN_vkVoidFunction VKAPI_CALL find_in_instance(VkInstance instance, const char* wanted) {
    std::string_view name = wanted;
    if (name == "vkGetInstanceProcAddr") return reinterpret_cast<PFN_vkVoidFunction>(find_in_instance);
    if (name == "vkGetDeviceProcAddr") return reinterpret_cast<PFN_vkVoidFunction>(find_in_device);
    if (name == "vkCreateInstance") return reinterpret_cast<PFN_vkVoidFunction>(create_instance);
    if (name == "vkGetPhysicalDeviceFeatures2KHR" || name == "vkGetPhysicalDeviceProperties2KHR") name.remove_suffix(3);
    VKSI_INSTANCE_FUNCTIONS(VKSI_OFFER)
    VKSI_SURFACE_CREATORS(VKSI_OFFER)
    return find_below ? find_below(instance, wanted) : nullptr;
}

}  // namespace

PFN_vkGetInstanceProcAddr stack_on(PFN_vkGetInstanceProcAddr loader) {
    find_below = loader;
    return find_in_instance;
}

void adopt(VkDevice device, void* dispatchable) {
    if (set_loader_data) set_loader_data(device, dispatchable);
}

}  // namespace vksi::layer

// The manifest names this in place of vkNegotiateLoaderLayerInterfaceVersion, which vk_layer.h declares unexported.
VKSI_EXPORT VkResult VKAPI_CALL vkscaleinfo_negotiate(VkNegotiateLayerInterface* offer) {
    if (offer->loaderLayerInterfaceVersion < 2) return VK_ERROR_INITIALIZATION_FAILED;
    offer->loaderLayerInterfaceVersion = 2;
    offer->pfnGetInstanceProcAddr = vksi::layer::find_in_instance;
    offer->pfnGetDeviceProcAddr = vksi::layer::find_in_device;
    offer->pfnGetPhysicalDeviceProcAddr = nullptr;
    return VK_SUCCESS;
}

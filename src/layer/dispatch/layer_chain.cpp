#include "layer/dispatch/layer_chain.hpp"

#include <vulkan/vk_layer.h>

namespace vksi::layer {
namespace {

struct Link {
    Functions functions;
    VkInstance instance = VK_NULL_HANDLE;
    PFN_vkGetInstanceProcAddr find = nullptr;
    PFN_vkGetDeviceProcAddr find_in_device = nullptr;
    PFN_vkSetDeviceLoaderData set_loader_data = nullptr;
    // Asked for later, the loader would give the top of the chain.
    PFN_vkDestroyInstance destroy_instance = nullptr;
    PFN_vkDestroyDevice destroy_device = nullptr;
};

// Apart, since where no loader is in between, every handle has the same key.
struct Links {
    Registry<const void*, Link> instances;
    Registry<const void*, Link> devices;
};

PFN_vkGetInstanceProcAddr loader_below = nullptr;

// One function under two names, of which a device may have either.
constexpr const char* release_ext = "vkReleaseSwapchainImagesEXT";
constexpr const char* release_khr = "vkReleaseSwapchainImagesKHR";

std::shared_ptr<Link> instance_link(const void* handle) {
    return never_destroyed<Links>().instances.find(dispatch_key(handle));
}

std::shared_ptr<Link> device_link(const void* handle) {
    return never_destroyed<Links>().devices.find(dispatch_key(handle));
}

void VKAPI_CALL destroy_device_below(VkDevice device, const VkAllocationCallbacks* allocator) {
    never_destroyed<Links>().devices.take(dispatch_key(device))->destroy_device(device, allocator);
}

VkResult VKAPI_CALL create_device_below(VkPhysicalDevice gpu, const VkDeviceCreateInfo* info,
                                        const VkAllocationCallbacks* allocator, VkDevice* device) {
    constexpr VkStructureType type = VK_STRUCTURE_TYPE_LOADER_DEVICE_CREATE_INFO;
    const auto link = std::make_shared<Link>(*instance_link(gpu));
    if (auto* const chain = find_loader_info<VkLayerDeviceCreateInfo>(info->pNext, type, VK_LAYER_LINK_INFO)) {
        link->find = chain->u.pLayerInfo->pfnNextGetInstanceProcAddr;
        link->find_in_device = chain->u.pLayerInfo->pfnNextGetDeviceProcAddr;
        chain->u.pLayerInfo = chain->u.pLayerInfo->pNext;
    } else {
        link->find_in_device =
            reinterpret_cast<PFN_vkGetDeviceProcAddr>(link->find(link->instance, "vkGetDeviceProcAddr"));
    }
    if (const auto* const callback =
            find_loader_info<VkLayerDeviceCreateInfo>(info->pNext, type, VK_LOADER_DATA_CALLBACK))
        link->set_loader_data = callback->u.pfnSetDeviceLoaderData;
    VKSI_TRY(reinterpret_cast<PFN_vkCreateDevice>(link->find(link->instance, "vkCreateDevice"))(gpu, info, allocator,
                                                                                                device));
    const auto load = [&](const std::string& name) {
        std::string khr = name.ends_with('2') ? name + "KHR" : name;
        if (name == release_ext) khr = release_khr;
        const PFN_vkVoidFunction suffixed = link->find_in_device(*device, khr.c_str());
        return suffixed ? suffixed : link->find_in_device(*device, name.c_str());
    };
#define VKSI_LOAD(name) link->functions.name = reinterpret_cast<PFN_vk##name>(load("vk" #name));
    VKSI_LAYER_DEVICE_FUNCTIONS(VKSI_LOAD)
#undef VKSI_LOAD
    link->destroy_device = std::exchange(link->functions.DestroyDevice, destroy_device_below);
    never_destroyed<Links>().devices.add(dispatch_key(*device), link);
    return VK_SUCCESS;
}

void VKAPI_CALL destroy_instance_below(VkInstance instance, const VkAllocationCallbacks* allocator) {
    never_destroyed<Links>().instances.take(dispatch_key(instance))->destroy_instance(instance, allocator);
}

// Inside the loader this is the loader's job. On top of it, it would refuse the extensions that the layer adds.
std::vector<const char*> offered_below(std::span<const char* const> wanted) {
    const auto enumerate = reinterpret_cast<PFN_vkEnumerateInstanceExtensionProperties>(
        loader_below(VK_NULL_HANDLE, "vkEnumerateInstanceExtensionProperties"));
    std::vector<const char*> kept;
    for (const VkExtensionProperties& listed : fetch_list<VkExtensionProperties>(enumerate, nullptr)) {
        for (const char* const name : wanted) {
            if (std::string_view(name) == listed.extensionName) kept.push_back(name);
        }
    }
    return kept;
}

// Every layer has to hear of the instances and devices that come and go.
PFN_vkVoidFunction find_override(std::string_view name) {
    static const Functions own = [] {
        Functions all = overrides();
        if (!all.CreateInstance) all.CreateInstance = create_instance_below;
        if (!all.DestroyInstance) all.DestroyInstance = destroy_instance_below;
        if (!all.CreateDevice) all.CreateDevice = create_device_below;
        if (!all.DestroyDevice) all.DestroyDevice = destroy_device_below;
        return all;
    }();
    if (name == release_khr) name = release_ext;
    const std::string_view core = name.ends_with("KHR") ? name.substr(0, name.size() - 3) : name;
#define VKSI_OFFER(function) \
    if (name == "vk" #function || core == "vk" #function) return reinterpret_cast<PFN_vkVoidFunction>(own.function);
    VKSI_LAYER_FUNCTIONS(VKSI_OFFER)
#undef VKSI_OFFER
    return nullptr;
}

PFN_vkVoidFunction choose(VkDevice device, const char* name, PFN_vkVoidFunction real) {
    if (const PFN_vkVoidFunction added = find_addition(device, name)) return added;
    const PFN_vkVoidFunction own = real ? find_override(name) : nullptr;
    return own ? own : real;
}

PFN_vkVoidFunction VKAPI_CALL find_in_device(VkDevice device, const char* name) {
    if (name == std::string_view("vkGetDeviceProcAddr")) return reinterpret_cast<PFN_vkVoidFunction>(find_in_device);
    return choose(device, name, device_link(device)->find_in_device(device, name));
}

PFN_vkVoidFunction VKAPI_CALL find_in_instance(VkInstance instance, const char* wanted) {
    const std::string_view name = wanted;
    if (name == "vkGetInstanceProcAddr") return reinterpret_cast<PFN_vkVoidFunction>(find_in_instance);
    if (name == "vkGetDeviceProcAddr") return reinterpret_cast<PFN_vkVoidFunction>(find_in_device);
    // Layers above ask for the second without an instance too.
    if (name == "vkCreateInstance" || name == "vkCreateDevice") return find_override(name);
    const std::shared_ptr<Link> link = instance ? instance_link(instance) : nullptr;
    return link ? choose(VK_NULL_HANDLE, wanted, link->find(instance, wanted)) : nullptr;
}

}  // namespace

const Functions& next_dispatch(const void* dispatchable) {
    // A device's link holds its instance's functions too.
    const std::shared_ptr<Link> link = device_link(dispatchable);
    return (link ? link : instance_link(dispatchable))->functions;
}

VkResult VKAPI_CALL create_instance_below(const VkInstanceCreateInfo* asked, const VkAllocationCallbacks* allocator,
                                          VkInstance* instance) {
    const auto link = std::make_shared<Link>();
    VkInstanceCreateInfo info = *asked;
    const std::span wanted(asked->ppEnabledExtensionNames, asked->enabledExtensionCount);
    std::vector<const char*> extensions;
    if (auto* const chain = find_loader_info<VkLayerInstanceCreateInfo>(
            info.pNext, VK_STRUCTURE_TYPE_LOADER_INSTANCE_CREATE_INFO, VK_LAYER_LINK_INFO)) {
        link->find = chain->u.pLayerInfo->pfnNextGetInstanceProcAddr;
        chain->u.pLayerInfo = chain->u.pLayerInfo->pNext;
    } else {
        link->find = loader_below;
        extensions = offered_below(wanted);
        info.enabledExtensionCount = static_cast<uint32_t>(extensions.size());
        info.ppEnabledExtensionNames = extensions.data();
    }
    VKSI_TRY(reinterpret_cast<PFN_vkCreateInstance>(link->find(VK_NULL_HANDLE, "vkCreateInstance"))(&info, allocator,
                                                                                                    instance));
    link->instance = *instance;
    // Within the loader both names always exist, but only an enabled extension's may be called.
    const auto load = [&](const std::string& name) {
        std::string_view from;
        if (name.ends_with('2')) from = extension::properties2;
        if (name.ends_with("Groups")) from = "VK_KHR_device_group_creation";
        return link->find(*instance, (contains(wanted, from) ? name + "KHR" : name).c_str());
    };
#define VKSI_LOAD(name) link->functions.name = reinterpret_cast<decltype(Functions::name)>(load("vk" #name));
    VKSI_LAYER_INSTANCE_FUNCTIONS(VKSI_LOAD)
    VKSI_SURFACE_CREATORS(VKSI_LOAD)
#undef VKSI_LOAD
    link->functions.CreateDevice = create_device_below;
    link->destroy_instance = std::exchange(link->functions.DestroyInstance, destroy_instance_below);
    never_destroyed<Links>().instances.add(dispatch_key(*instance), link);
    return VK_SUCCESS;
}

PFN_vkGetInstanceProcAddr stack_on(PFN_vkGetInstanceProcAddr loader) {
    loader_below = loader;
    return find_in_instance;
}

void set_loader_data(VkDevice device, void* dispatchable) {
    if (const PFN_vkSetDeviceLoaderData set = device_link(device)->set_loader_data) set(device, dispatchable);
}

}  // namespace vksi::layer

// The manifest names this in place of vkNegotiateLoaderLayerInterfaceVersion, which vk_layer.h declares unexported.
VKSI_EXPORT VkResult VKAPI_CALL vkscaleinfo_negotiate(VkNegotiateLayerInterface* version) {
    if (version->loaderLayerInterfaceVersion < 2) return VK_ERROR_INITIALIZATION_FAILED;
    version->loaderLayerInterfaceVersion = 2;
    version->pfnGetInstanceProcAddr = vksi::layer::find_in_instance;
    version->pfnGetDeviceProcAddr = vksi::layer::find_in_device;
    version->pfnGetPhysicalDeviceProcAddr = nullptr;
    return VK_SUCCESS;
}

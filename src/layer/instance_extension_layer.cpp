// A program lists instance extensions before any layer is in place, and the loader lets only an implicit layer change
// that list. But implicit layers lie above all others, where the validation layer could not watch a replay. So this
// library is a second, implicit layer too, which otherwise only sees to it that the first is there.

#include <cstdlib>

#include "layer/replay.hpp"

// After the Vulkan core header, as our own includes set it up.
#include <vulkan/vk_layer.h>

namespace vksi::layer {
namespace {

struct Next {
    PFN_vkGetInstanceProcAddr find;
    PFN_vkDestroyInstance destroy;
};
using Instances = Registry<const void*, Next>;

VkResult VKAPI_CALL create_unchanged(const VkInstanceCreateInfo* info, const VkAllocationCallbacks* allocator,
                                     VkInstance* instance) {
    auto* const chain = find_loader_info<VkLayerInstanceCreateInfo>(
        info->pNext, VK_STRUCTURE_TYPE_LOADER_INSTANCE_CREATE_INFO, VK_LAYER_LINK_INFO);
    const PFN_vkGetInstanceProcAddr find = chain->u.pLayerInfo->pfnNextGetInstanceProcAddr;
    chain->u.pLayerInfo = chain->u.pLayerInfo->pNext;
    const unsigned before = instances_asked_for();
    VKSI_TRY(
        reinterpret_cast<PFN_vkCreateInstance>(find(VK_NULL_HANDLE, "vkCreateInstance"))(info, allocator, instance));
    const auto destroy = reinterpret_cast<PFN_vkDestroyInstance>(find(*instance, "vkDestroyInstance"));
    if (recording() && instances_asked_for() == before) {
        say(cat("it is not loaded, so the program would get the real driver; set VK_LAYER_PATH and VK_INSTANCE_LAYERS ",
                "before vkscaleinfo starts, or add to them instead of replacing them"));
        std::_Exit(2);
    }
    never_destroyed<Instances>().add(dispatch_key(*instance), std::make_shared<Next>(Next{find, destroy}));
    return VK_SUCCESS;
}

void VKAPI_CALL destroy_unchanged(VkInstance instance, const VkAllocationCallbacks* allocator) {
    never_destroyed<Instances>().take(dispatch_key(instance))->destroy(instance, allocator);
}

PFN_vkVoidFunction VKAPI_CALL find_unchanged(VkInstance instance, const char* wanted) {
    const std::string_view name = wanted;
    if (name == "vkGetInstanceProcAddr") return reinterpret_cast<PFN_vkVoidFunction>(find_unchanged);
    if (name == "vkCreateInstance") return reinterpret_cast<PFN_vkVoidFunction>(create_unchanged);
    if (name == "vkDestroyInstance") return reinterpret_cast<PFN_vkVoidFunction>(destroy_unchanged);
    const std::shared_ptr<Next> next = instance ? never_destroyed<Instances>().find(dispatch_key(instance)) : nullptr;
    return next ? next->find(instance, wanted) : nullptr;
}

}  // namespace
}  // namespace vksi::layer

// Without a function for devices, the loader leaves it out of their chains.
VKSI_EXPORT VkResult VKAPI_CALL vkscaleinfo_negotiate_announcer(VkNegotiateLayerInterface* version) {
    if (version->loaderLayerInterfaceVersion < 2) return VK_ERROR_INITIALIZATION_FAILED;
    *version = {version->sType, version->pNext, 2, vksi::layer::find_unchanged, nullptr, nullptr};
    return VK_SUCCESS;
}

VKSI_EXPORT VkResult VKAPI_CALL vkscaleinfo_announce(const VkEnumerateInstanceExtensionPropertiesChain* chain,
                                                     const char* layer, uint32_t* count, VkExtensionProperties* out) {
    using namespace vksi::layer;
    if ((layer && *layer != '\0') || !recording()) return chain->CallDown(layer, count, out);
    return answer_instance_extensions(fetch_list<VkExtensionProperties>(chain->pfnNextLayer, chain->pNextLink, nullptr),
                                      count, out);
}

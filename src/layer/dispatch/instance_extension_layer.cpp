// A program lists instance extensions before any layer is in place, and the loader lets only an implicit layer change
// that list. But implicit layers lie above all others, where the validation layer could not watch a replay. So this
// library is a second, implicit layer too, which also sees to it that the first is there. Being on top, it
// is where the validation layer can be listened to.

#include <cstdlib>

#include "base/os/system.hpp"
#include "layer/answers/instance_answers.hpp"
#include "layer/dispatch/log.hpp"
#include "layer/faults/validation_listener.hpp"

// After the Vulkan core header, as our own includes set it up.
#include <vulkan/vk_layer.h>

namespace vksi::layer {
namespace {

struct Next {
    PFN_vkGetInstanceProcAddr find;
    PFN_vkDestroyInstance destroy;
    VkDebugUtilsMessengerEXT messenger;  // null unless the validation layer is listened to
};
using Instances = Registry<const void*, Next>;

// The program's own environment may keep the validation layer from loading, or put it below the replay layer, where it
// does not see the program's swapchain.
bool is_validation_above_replay(const VkLayerInstanceLink* link) {
    const std::string own = library_holding(reinterpret_cast<const void*>(&is_validation_above_replay));
    for (; link; link = link->pNext) {
        const std::string library = library_holding(reinterpret_cast<const void*>(link->pfnNextGetInstanceProcAddr));
        if (has_text(library, "khronos_validation")) return true;
        if (library == own) break;
    }
    return false;
}

VkResult VKAPI_CALL create_on_top(const VkInstanceCreateInfo* info, const VkAllocationCallbacks* allocator,
                                  VkInstance* instance) {
    auto* const chain = find_loader_info<VkLayerInstanceCreateInfo>(
        info->pNext, VK_STRUCTURE_TYPE_LOADER_INSTANCE_CREATE_INFO, VK_LAYER_LINK_INFO);
    const PFN_vkGetInstanceProcAddr find = chain->u.pLayerInfo->pfnNextGetInstanceProcAddr;
    const bool can_validate = is_validation_above_replay(chain->u.pLayerInfo);
    chain->u.pLayerInfo = chain->u.pLayerInfo->pNext;

    const bool listens = recording() && recording()->is_validated && !recording()->for_own_probe;
    std::vector<const char*> extensions(info->ppEnabledExtensionNames,
                                        info->ppEnabledExtensionNames + info->enabledExtensionCount);
    if (listens && !contains(extensions, std::string_view(VK_EXT_DEBUG_UTILS_EXTENSION_NAME)))
        extensions.push_back(VK_EXT_DEBUG_UTILS_EXTENSION_NAME);
    VkInstanceCreateInfo extended = *info;
    extended.enabledExtensionCount = static_cast<uint32_t>(extensions.size());
    extended.ppEnabledExtensionNames = extensions.data();

    const unsigned before = instances_asked_for();
    VKSI_TRY(reinterpret_cast<PFN_vkCreateInstance>(find(VK_NULL_HANDLE, "vkCreateInstance"))(&extended, allocator,
                                                                                              instance));
    const auto destroy = reinterpret_cast<PFN_vkDestroyInstance>(find(*instance, "vkDestroyInstance"));
    if (recording() && instances_asked_for() == before) {
        say(cat("it is not loaded, so the program would get the real driver; set VK_LAYER_PATH and VK_INSTANCE_LAYERS ",
                "before vkscaleinfo starts, or add to them instead of replacing them"));
        std::_Exit(2);
    }
    const Next next{find, destroy, listens ? start_listening(*instance, find) : VkDebugUtilsMessengerEXT{}};
    if (next.messenger && can_validate) log({LogType::validating});
    never_destroyed<Instances>().add(dispatch_key(*instance), std::make_shared<Next>(next));
    return VK_SUCCESS;
}

void VKAPI_CALL destroy_on_top(VkInstance instance, const VkAllocationCallbacks* allocator) {
    const std::shared_ptr<Next> next = never_destroyed<Instances>().take(dispatch_key(instance));
    stop_listening(instance, next->find, next->messenger);
    next->destroy(instance, allocator);
}

PFN_vkVoidFunction VKAPI_CALL find_on_top(VkInstance instance, const char* wanted) {
    const std::string_view name = wanted;
    if (name == "vkGetInstanceProcAddr") return reinterpret_cast<PFN_vkVoidFunction>(find_on_top);
    if (name == "vkCreateInstance") return entry_point<create_on_top>();
    if (name == "vkDestroyInstance") return entry_point<destroy_on_top>();
    const std::shared_ptr<Next> next = instance ? never_destroyed<Instances>().find(dispatch_key(instance)) : nullptr;
    return next ? next->find(instance, wanted) : nullptr;
}

}  // namespace
}  // namespace vksi::layer

// Without a function for devices, the loader leaves it out of their chains.
VKSI_EXPORT VkResult VKAPI_CALL vkscaleinfo_negotiate_announcer(VkNegotiateLayerInterface* version) {
    if (version->loaderLayerInterfaceVersion < 2) return VK_ERROR_INITIALIZATION_FAILED;
    *version = {version->sType, version->pNext, 2, vksi::layer::find_on_top, nullptr, nullptr};
    return VK_SUCCESS;
}

VKSI_EXPORT VkResult VKAPI_CALL vkscaleinfo_announce(const VkEnumerateInstanceExtensionPropertiesChain* chain,
                                                     const char* layer, uint32_t* count, VkExtensionProperties* out) {
    using namespace vksi::layer;
    if ((layer && *layer != '\0') || !recording()) return chain->CallDown(layer, count, out);
    return without_exceptions<VkResult>([&] {
        const auto real = fetch_list<VkExtensionProperties>(chain->pfnNextLayer, chain->pNextLink, nullptr);
        return answer_instance_extensions(real, count, out);
    });
}

// For a program that can be handed its vkGetInstanceProcAddr. That needs no variable of the loader's, puts the layer
// below all those that the program enables, and also works where the loader runs no layers.

#include "layer/answers/instance_answers.hpp"

namespace vksi::layer {
namespace {

PFN_vkGetInstanceProcAddr loader = nullptr;
PFN_vkGetInstanceProcAddr way_in = nullptr;

VkResult VKAPI_CALL list_extensions(const char* layer, uint32_t* count, VkExtensionProperties* out) {
    const auto real = reinterpret_cast<PFN_vkEnumerateInstanceExtensionProperties>(
        loader(VK_NULL_HANDLE, "vkEnumerateInstanceExtensionProperties"));
    if (layer) return real(layer, count, out);
    // Kept for the call that fills the array, since each one opens every driver.
    auto& listed = never_destroyed<std::vector<VkExtensionProperties>>();
    if (listed.empty()) {
        uint32_t room = 1024;
        std::vector<VkExtensionProperties> all(room);
        VKSI_TRY(real(nullptr, &room, all.data()));
        listed.assign(all.begin(), all.begin() + room);
    }
    return answer_instance_extensions(listed, count, out);
}

VkResult VKAPI_CALL create_with_layer(const VkInstanceCreateInfo* asked, const VkAllocationCallbacks* allocator,
                                      VkInstance* instance) {
    const auto create = [&](const VkInstanceCreateInfo& info) {
        return reinterpret_cast<PFN_vkCreateInstance>(way_in(VK_NULL_HANDLE, "vkCreateInstance"))(&info, allocator,
                                                                                                  instance);
    };
    std::vector<const char*> layers(asked->ppEnabledLayerNames, asked->ppEnabledLayerNames + asked->enabledLayerCount);
    layers.push_back(replay_layer_name);
    VkInstanceCreateInfo with_layer = *asked;
    with_layer.enabledLayerCount = static_cast<uint32_t>(layers.size());
    with_layer.ppEnabledLayerNames = layers.data();

    way_in = loader;
    const unsigned before = instances_asked_for();
    const VkResult result = create(with_layer);
    const bool refused = result == VK_ERROR_LAYER_NOT_PRESENT || result == VK_ERROR_EXTENSION_NOT_PRESENT;
    if (instances_asked_for() != before || (result != VK_SUCCESS && !refused)) return result;
    // Wine's loader runs no layers, and the Windows one ignores layer paths in an elevated process.
    if (!refused) reinterpret_cast<PFN_vkDestroyInstance>(loader(*instance, "vkDestroyInstance"))(*instance, allocator);
    way_in = stack_on(loader);
    return create(*asked);
}

PFN_vkVoidFunction VKAPI_CALL find(VkInstance instance, const char* wanted) {
    const std::string_view name = wanted;
    if (name == "vkEnumerateInstanceExtensionProperties") return entry_point<list_extensions>();
    if (name == "vkCreateInstance") return entry_point<create_with_layer>();
    return (instance ? way_in : loader)(instance, wanted);
}

}  // namespace
}  // namespace vksi::layer

VKSI_EXPORT PFN_vkGetInstanceProcAddr vkscaleinfo_wrap_loader(PFN_vkGetInstanceProcAddr loader) {
    vksi::layer::loader = loader;
    return vksi::layer::recording() ? vksi::layer::find : nullptr;
}

static_assert(std::is_same_v<decltype(&vkscaleinfo_wrap_loader), vksi::WrapLoader>);

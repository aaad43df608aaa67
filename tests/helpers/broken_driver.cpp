// A driver that spoils the instance for the others. BROKEN_DRIVER says how: crash, hang, fail, or empty for no GPU.

#include <unistd.h>

#include <csignal>
#include <cstdlib>
#include <string_view>

#include "layer/dispatch/layer_chain.hpp"

namespace {

bool is_broken_by(std::string_view way) {
    const char* const chosen = std::getenv("BROKEN_DRIVER");
    return chosen && way == chosen;
}

VkResult VKAPI_CALL list_extensions(const char*, uint32_t* count, VkExtensionProperties*) {
    *count = 0;
    return VK_SUCCESS;
}

VkResult VKAPI_CALL create_instance(const VkInstanceCreateInfo*, const VkAllocationCallbacks*, VkInstance* instance) {
    static void* storage = nullptr;
    if (is_broken_by("crash")) std::raise(SIGSEGV);
    while (is_broken_by("hang")) pause();
    *instance = reinterpret_cast<VkInstance>(&storage);
    return VK_SUCCESS;
}

VkResult VKAPI_CALL list_gpus(VkInstance, uint32_t* count, void*) {
    *count = 0;
    return is_broken_by("fail") ? VK_ERROR_OUT_OF_HOST_MEMORY : VK_SUCCESS;
}

void VKAPI_CALL do_nothing() {}

}  // namespace

VKSI_EXPORT VkResult VKAPI_CALL vk_icdNegotiateLoaderICDInterfaceVersion(uint32_t* version) {
    *version = std::min(*version, 5U);
    return VK_SUCCESS;
}

VKSI_EXPORT PFN_vkVoidFunction VKAPI_CALL vk_icdGetInstanceProcAddr(VkInstance, const char* wanted) {
    const std::string_view name = wanted;
    if (name == "vkEnumerateInstanceExtensionProperties") return reinterpret_cast<PFN_vkVoidFunction>(list_extensions);
    if (name == "vkCreateInstance") return reinterpret_cast<PFN_vkVoidFunction>(create_instance);
    if (name == "vkEnumeratePhysicalDevices") return reinterpret_cast<PFN_vkVoidFunction>(list_gpus);
    // The loader insists on the functions of Vulkan 1.0, though without a GPU it calls none but vkDestroyInstance.
    const bool required = name.starts_with("vkGet") || name == "vkDestroyInstance" || name == "vkCreateDevice" ||
                          name == "vkEnumerateDeviceExtensionProperties";
    return required && !name.ends_with("KHR") && !name.ends_with("EXT") ? do_nothing : nullptr;
}

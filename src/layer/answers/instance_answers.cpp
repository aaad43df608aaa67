#include "layer/answers/instance_answers.hpp"

#include "layer/dispatch/log.hpp"
#include "layer/faults/faults.hpp"

namespace vksi::layer {
namespace {

using EnabledExtensions = Registry<const void*, std::vector<std::string>>;

thread_local unsigned asked_for = 0;

bool is_replayed_by_instance(std::string_view name) {
    return !recording()->is_live && (name.ends_with("_surface_maintenance1") || name == extension::surface_counter);
}

VkResult VKAPI_CALL create_instance(const VkInstanceCreateInfo* info, const VkAllocationCallbacks* allocator,
                                    VkInstance* instance) {
    ++asked_for;
    log({LogType::loaded});
    const std::span names(info->ppEnabledExtensionNames, info->enabledExtensionCount);
    for (const char* const name : names) {
        if (is_replayed_by_instance(name) && !contains(recording()->instance_extensions, name))
            return VK_ERROR_EXTENSION_NOT_PRESENT;
    }
    VKSI_RETURN_IF_FAULT(repeat_failure(VulkanCall::vkCreateInstance));
    VKSI_TRY(create_instance_below(info, allocator, instance));
    never_destroyed<EnabledExtensions>().add(dispatch_key(*instance),
                                             std::make_shared<std::vector<std::string>>(texts_of(names)));
    return VK_SUCCESS;
}

void VKAPI_CALL destroy_instance(VkInstance instance, const VkAllocationCallbacks* allocator) {
    repeat_failure(VulkanCall::vkDestroyInstance);
    never_destroyed<EnabledExtensions>().take(dispatch_key(instance));
    next_dispatch(instance).DestroyInstance(instance, allocator);
}

// The first that has swapchains, or none.
std::vector<VkPhysicalDevice> chosen_gpu(VkInstance instance) {
    const Functions& vk = next_dispatch(instance);
    for (VkPhysicalDevice gpu : fetch_list<VkPhysicalDevice>(vk.EnumeratePhysicalDevices, instance)) {
        for (const auto& offered :
             fetch_list<VkExtensionProperties>(vk.EnumerateDeviceExtensionProperties, gpu, nullptr)) {
            if (recording()->has_gpu && offered.extensionName == std::string_view("VK_KHR_swapchain")) return {gpu};
        }
    }
    return {};
}

VkResult VKAPI_CALL enumerate_gpus(VkInstance instance, uint32_t* count, VkPhysicalDevice* out) {
    VKSI_RETURN_IF_FAULT(repeat_failure(VulkanCall::vkEnumeratePhysicalDevices));
    return answer_list(chosen_gpu(instance), count, out);
}

VkResult VKAPI_CALL enumerate_groups(VkInstance instance, uint32_t* count, VkPhysicalDeviceGroupProperties* out) {
    std::vector<VkPhysicalDeviceGroupProperties> groups;
    for (VkPhysicalDevice gpu : chosen_gpu(instance)) {
        groups.push_back(
            {VK_STRUCTURE_TYPE_PHYSICAL_DEVICE_GROUP_PROPERTIES, out && *count > 0 ? out->pNext : nullptr, 1, {gpu}});
    }
    return answer_list(groups, count, out);
}

}  // namespace

VkResult answer_extensions(std::vector<VkExtensionProperties> real, bool (*is_replayed)(std::string_view),
                           const std::vector<std::string>& recorded, uint32_t* count, VkExtensionProperties* out) {
    std::erase_if(real, [&](const VkExtensionProperties& offered) { return is_replayed(offered.extensionName); });
    for (const std::string& name : recorded) {
        if (find_by(real, &VkExtensionProperties::extensionName, name)) continue;
        real.push_back({.specVersion = 1});
        name.copy(real.back().extensionName, VK_MAX_EXTENSION_NAME_SIZE - 1);
    }
    return answer_list(real, count, out);
}

VkResult answer_instance_extensions(const std::vector<VkExtensionProperties>& real, uint32_t* count,
                                    VkExtensionProperties* out) {
    return answer_extensions(real, is_replayed_by_instance, recording()->instance_extensions, count, out);
}

std::vector<std::string> instance_extensions_of(const void* owner) {
    return *never_destroyed<EnabledExtensions>().find(dispatch_key(owner));
}

unsigned instances_asked_for() { return asked_for; }

void install_instance_answers(Functions& functions) {
    functions.CreateInstance = create_instance;
    functions.DestroyInstance = destroy_instance;
    functions.EnumeratePhysicalDevices = enumerate_gpus;
    functions.EnumeratePhysicalDeviceGroups = enumerate_groups;
}

}  // namespace vksi::layer

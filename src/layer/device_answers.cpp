// Makes the real GPU offer the recorded one's extensions and features, and keeps the real driver from seeing them.

#include "layer/device.hpp"
#include "layer/layer_chain.hpp"
#include "layer/replay.hpp"

namespace vksi::layer {
namespace {

using Devices = Registry<const void*, LogicalDevice>;

constexpr VkStructureType maintenance1_type = VK_STRUCTURE_TYPE_PHYSICAL_DEVICE_SWAPCHAIN_MAINTENANCE_1_FEATURES_EXT;

bool is_implemented(std::string_view name) {
    return name.ends_with("_swapchain_maintenance1") || name.ends_with("_fifo_latest_ready") ||
           name == extension::shared_presentable_image;
}

// The last two are never offered: they would answer about modes, and create swapchains, behind the layer's back.
bool is_replayed(std::string_view name) {
    return is_implemented(name) || name == extension::full_screen_exclusive || name == "VK_KHR_display_swapchain";
}

std::vector<VkExtensionProperties> real_extensions_of(VkPhysicalDevice gpu) {
    return fetch_list<VkExtensionProperties>(next_dispatch(gpu).EnumerateDeviceExtensionProperties, gpu, nullptr);
}

// Of those that the layer implements.
std::vector<std::string> offered_extensions(VkPhysicalDevice gpu) {
    if (!recording()->is_live) return recording()->device_extensions;
    const auto name_of = [](const VkExtensionProperties& it) { return std::string(it.extensionName); };
    return filtered(mapped(real_extensions_of(gpu), name_of), is_implemented);
}

VkResult VKAPI_CALL enumerate_extensions(VkPhysicalDevice gpu, const char* layer, uint32_t* count,
                                         VkExtensionProperties* out) {
    if (layer && *layer != '\0') return next_dispatch(gpu).EnumerateDeviceExtensionProperties(gpu, layer, count, out);
    return answer_extensions(real_extensions_of(gpu), is_replayed, offered_extensions(gpu), count, out);
}

VkBool32* find_maintenance1(const void* chain) {
    auto* const it = find_in_chain<VkPhysicalDeviceSwapchainMaintenance1FeaturesEXT>(chain, maintenance1_type);
    return it ? &it->swapchainMaintenance1 : nullptr;
}

VkBool32* find_latest_ready(const void* chain) {
    auto* const it = find_in_chain<FifoLatestReadyFeatures>(chain, fifo_latest_ready_features_type);
    return it ? &it->presentModeFifoLatestReady : nullptr;
}

bool is_set(const VkBool32* feature) { return feature && *feature != VK_FALSE; }

void VKAPI_CALL get_features(VkPhysicalDevice gpu, VkPhysicalDeviceFeatures2* features) {
    if (VkBool32* const out = find_maintenance1(features->pNext)) *out = recording()->maintenance1_feature;
    if (VkBool32* const out = find_latest_ready(features->pNext)) *out = recording()->latest_ready_feature;
    const ScopedPNextFilter hidden(features, ScopedPNextFilter::output,
                                   {maintenance1_type, fifo_latest_ready_features_type});
    next_dispatch(gpu).GetPhysicalDeviceFeatures2(gpu, features);
}

void add_queues(LogicalDevice& device, const VkDeviceQueueCreateInfo& made) {
    for (uint32_t index = 0; index < made.queueCount; ++index) {
        Queue& queue = *device.queues.emplace_back(std::make_unique<Queue>());
        queue.family = made.queueFamilyIndex;
        const VkDeviceQueueInfo2 which{VK_STRUCTURE_TYPE_DEVICE_QUEUE_INFO_2, nullptr, made.flags, queue.family, index};
        if (made.flags == 0) {
            device.vk.GetDeviceQueue(device.handle, queue.family, index, &queue.handle);
        } else {
            device.vk.GetDeviceQueue2(device.handle, &which, &queue.handle);
        }
        set_loader_data(device.handle, queue.handle);
    }
}

VkResult VKAPI_CALL create_device(VkPhysicalDevice gpu, const VkDeviceCreateInfo* asked,
                                  const VkAllocationCallbacks* allocator, VkDevice* handle) {
    VKSI_RETURN_IF_FAULT(repeat_failure(VulkanCall::vkCreateDevice));
    const bool maintenance1 = is_set(find_maintenance1(asked->pNext));
    const bool latest_ready = is_set(find_latest_ready(asked->pNext));
    if (!recording()->is_live &&
        ((maintenance1 && !recording()->maintenance1_feature) || (latest_ready && !recording()->latest_ready_feature)))
        return VK_ERROR_FEATURE_NOT_PRESENT;
    std::vector<const char*> real_extensions;
    std::vector<std::string> replayed;
    for (const char* const name : std::span(asked->ppEnabledExtensionNames, asked->enabledExtensionCount)) {
        if (!is_replayed(name)) {
            real_extensions.push_back(name);
        } else if (!contains(offered_extensions(gpu), replayed.emplace_back(name))) {
            return VK_ERROR_EXTENSION_NOT_PRESENT;
        }
    }
    VkDeviceCreateInfo info = *asked;
    info.enabledExtensionCount = static_cast<uint32_t>(real_extensions.size());
    info.ppEnabledExtensionNames = real_extensions.data();
    const ScopedPNextFilter hidden(&info, ScopedPNextFilter::input,
                                   {maintenance1_type, fifo_latest_ready_features_type});
    VKSI_TRY(next_dispatch(gpu).CreateDevice(gpu, &info, allocator, handle));

    const std::shared_ptr<LogicalDevice> device(new LogicalDevice{*handle, gpu, next_dispatch(*handle), replayed});
    device->maintenance1_enabled = maintenance1 && extension::lists(replayed, extension::swapchain_maintenance1);
    // A validation layer that is older than the struct drops it from the chain.
    const bool may_be_dropped = recording()->is_validated && !find_latest_ready(asked->pNext);
    device->latest_ready_enabled =
        (latest_ready || may_be_dropped) && extension::lists(replayed, extension::fifo_latest_ready);
    for (const VkDeviceQueueCreateInfo& made : std::span(info.pQueueCreateInfos, info.queueCreateInfoCount))
        add_queues(*device, made);
    never_destroyed<Devices>().add(dispatch_key(*handle), device);
    return VK_SUCCESS;
}

void VKAPI_CALL destroy_device(VkDevice handle, const VkAllocationCallbacks* allocator) {
    repeat_failure(VulkanCall::vkDestroyDevice);
    // Swapchains that the program has left go first, while their device is still there.
    never_destroyed<Devices>().take(dispatch_key(handle));
    next_dispatch(handle).DestroyDevice(handle, allocator);
}

}  // namespace

LogicalDevice& device_of(const void* dispatchable) {
    return *never_destroyed<Devices>().find(dispatch_key(dispatchable));
}

void install_device_answers(Functions& functions) {
    functions.EnumerateDeviceExtensionProperties = enumerate_extensions;
    if (!recording()->is_live) functions.GetPhysicalDeviceFeatures2 = get_features;
    functions.CreateDevice = create_device;
    functions.DestroyDevice = destroy_device;
}

}  // namespace vksi::layer

#include "layer/answers/device_answers.hpp"

#include "layer/answers/instance_answers.hpp"
#include "layer/dispatch/device.hpp"
#include "layer/dispatch/pnext_filter.hpp"
#include "layer/faults/faults.hpp"
#include "report/replay/presenting_extensions.hpp"

namespace vksi::layer {
namespace {

constexpr VkStructureType maintenance1_type = VK_STRUCTURE_TYPE_PHYSICAL_DEVICE_SWAPCHAIN_MAINTENANCE_1_FEATURES_EXT;

bool is_implemented(std::string_view name) { return treatment_of(name) == Treatment::implemented; }

// Whether the real driver's offer of it is not passed on.
bool is_replayed(std::string_view name) {
    const Treatment treatment = treatment_of(name);
    // The probe only asks about these, and never uses them.
    if (treatment == Treatment::hidden_from_programs) return !recording()->for_own_probe;
    return treatment != Treatment::passed_on;
}

std::vector<VkExtensionProperties> real_extensions_of(VkPhysicalDevice gpu) {
    return fetch_list<VkExtensionProperties>(next_dispatch(gpu).EnumerateDeviceExtensionProperties, gpu, nullptr);
}

// Returns those of the extensions that the layer implements which the program is offered.
std::vector<std::string> offered_extensions(VkPhysicalDevice gpu) {
    if (!recording()->is_live) return recording()->device_extensions;
    const auto name_of = [](const VkExtensionProperties& real) { return std::string(real.extensionName); };
    return filtered(mapped(real_extensions_of(gpu), name_of), is_implemented);
}

VkResult VKAPI_CALL enumerate_extensions(VkPhysicalDevice gpu, const char* layer, uint32_t* count,
                                         VkExtensionProperties* out) {
    if (layer && *layer != '\0') return next_dispatch(gpu).EnumerateDeviceExtensionProperties(gpu, layer, count, out);
    return answer_extensions(real_extensions_of(gpu), is_replayed, offered_extensions(gpu), count, out);
}

VkBool32* find_maintenance1(const void* chain) {
    auto* const features = find_in_chain<VkPhysicalDeviceSwapchainMaintenance1FeaturesEXT>(chain, maintenance1_type);
    return features ? &features->swapchainMaintenance1 : nullptr;
}

VkBool32* find_latest_ready(const void* chain) {
    auto* const features = find_in_chain<FifoLatestReadyFeatures>(chain, fifo_latest_ready_features_type);
    return features ? &features->presentModeFifoLatestReady : nullptr;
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
    const ScopedPNextFilter hidden(&info, ScopedPNextFilter::features,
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
    track_device(device);
    return VK_SUCCESS;
}

void VKAPI_CALL destroy_device(VkDevice handle, const VkAllocationCallbacks* allocator) {
    repeat_failure(VulkanCall::vkDestroyDevice);
    forget_device(handle);
    next_dispatch(handle).DestroyDevice(handle, allocator);
}

}  // namespace

void install_device_answers(Functions& functions) {
    functions.EnumerateDeviceExtensionProperties = enumerate_extensions;
    if (!recording()->is_live) functions.GetPhysicalDeviceFeatures2 = get_features;
    functions.CreateDevice = create_device;
    functions.DestroyDevice = destroy_device;
}

}  // namespace vksi::layer

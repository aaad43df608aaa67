#include "probe/vulkan/gpu.hpp"

#include "report/names/layer_names.hpp"
#include "spec/selection.hpp"

namespace vksi {
namespace {

// Vendors pack their versions in their own ways.
std::string driver_version_text(uint32_t vendor, uint32_t version) {
    constexpr uint32_t nvidia = 0x10de;
    if (vendor == nvidia)
        return cat(version >> 22U, ".", (version >> 14U) & 0xFFU, ".", (version >> 6U) & 0xFFU, ".", version & 0x3FU);
#ifdef _WIN32
    constexpr uint32_t intel = 0x8086;
    if (vendor == intel) return cat(version >> 14U, ".", version & 0x3FFFU);
#endif
    return cat(version >> 22U, ".", (version >> 12U) & 0x3FFU, ".", version & 0xFFFU);
}

Reason mode_needs(std::string_view what) { return {ReasonCode::unsupported, cat("the mode needs ", what)}; }

bool feature_is_on(const std::optional<Support>& support) {
    return support && support->extension && support->feature == true;
}

}  // namespace

Gpu::Gpu(ProbeContext& its_context, const Instance& its_instance, VkPhysicalDevice physical, uint32_t index)
    : context(its_context),
      instance(its_instance),
      handle(physical),
      description{.index = index, .name = "(unnamed GPU)"} {
    const ScopedPlace within(context, {index});
    unusable = context.try_to([&] { read_extensions(); });
    context.try_to([&] { read_identity(); });
    if (!unusable) context.try_to([&] { read_features(); });
    if (!unusable) context.try_to([&] { find_presenting_layers(); });
    const Reason no_queues = context.try_to([&] {
        queue_families = instance.vk.GetPhysicalDeviceQueueFamilyProperties.list<VkQueueFamilyProperties>(handle);
        description.queue_family_count = static_cast<uint32_t>(queue_families.size());
    });
    if (no_queues) unusable = no_queues;
}

bool Gpu::has_properties2() const {
    return instance.has(extension::properties2) ||
           std::min(api_version_, instance.loader_version) >= VK_API_VERSION_1_1;
}

std::vector<std::string> Gpu::list_extensions(const char* layer) const {
    return mapped(instance.vk.EnumerateDeviceExtensionProperties.list<VkExtensionProperties>(handle, layer),
                  [](const VkExtensionProperties& offered) { return driver_text(offered.extensionName); });
}

void Gpu::find_presenting_layers() {
    const std::vector<std::string> layers = beyond_ordering(context.report().system.active_layers);
    for (const std::string& layer : layers) {
        if (is_known_to_present(layer) ||
            extension::lists(list_extensions(layer.c_str()), extension::swapchain_maintenance1))
            description.implemented_by.push_back(layer);
    }
}

void Gpu::read_extensions() {
    extensions_ = list_extensions(nullptr);
    for (const char* const name : extension::of_presenting) {
        if (has(name)) description.extensions.emplace_back(name);
    }
    description.extension_set = extension::current_set;
    description.swapchain_maintenance1 = {extension::lists(extensions_, extension::swapchain_maintenance1)};
    description.fifo_latest_ready = {extension::lists(extensions_, extension::fifo_latest_ready)};
}

void Gpu::read_identity() {
    VkPhysicalDeviceProperties properties{};
    instance.vk.GetPhysicalDeviceProperties(handle, &properties);
    api_version_ = properties.apiVersion;
    max_image_side = std::max(max_image_side, properties.limits.maxImageDimension2D);
    description.name = driver_text(properties.deviceName);
    description.vendor_id = properties.vendorID;
    description.device_id = properties.deviceID;
    description.type = static_cast<DeviceType>(raw_value(properties.deviceType));
    description.api_version = version_text(properties.apiVersion);
    description.driver_version = driver_version_text(properties.vendorID, properties.driverVersion);
    if (!has_properties2() || (api_version_ < VK_API_VERSION_1_2 && !has("VK_KHR_driver_properties"))) return;

    VkPhysicalDeviceDriverProperties driver{.sType = VK_STRUCTURE_TYPE_PHYSICAL_DEVICE_DRIVER_PROPERTIES};
    VkPhysicalDeviceProperties2 all{.sType = VK_STRUCTURE_TYPE_PHYSICAL_DEVICE_PROPERTIES_2, .pNext = &driver};
    instance.vk.GetPhysicalDeviceProperties2(handle, &all);
    description.driver_name = driver_text(driver.driverName);
    description.driver_info = driver_text(driver.driverInfo);
}

void Gpu::read_features() {
    Support& maintenance1 = description.swapchain_maintenance1.value();
    Support& latest_ready = description.fifo_latest_ready.value();
    if (!has_properties2() || (!maintenance1.extension && !latest_ready.extension)) return;
    VkPhysicalDeviceFeatures2 all{.sType = VK_STRUCTURE_TYPE_PHYSICAL_DEVICE_FEATURES_2};
    VkPhysicalDeviceSwapchainMaintenance1FeaturesEXT maintenance1_features{
        .sType = VK_STRUCTURE_TYPE_PHYSICAL_DEVICE_SWAPCHAIN_MAINTENANCE_1_FEATURES_EXT};
    FifoLatestReadyFeatures latest_ready_features{.sType = fifo_latest_ready_features_type};
    if (maintenance1.extension) chain(all, maintenance1_features);
    if (latest_ready.extension) chain(all, latest_ready_features);
    instance.vk.GetPhysicalDeviceFeatures2(handle, &all);
    if (maintenance1.extension) maintenance1.feature = maintenance1_features.swapchainMaintenance1 != VK_FALSE;
    if (latest_ready.extension) latest_ready.feature = latest_ready_features.presentModeFifoLatestReady != VK_FALSE;
}

Reason Gpu::why_not_query(PresentMode mode) const {
    if (!is_known(mode)) return {ReasonCode::unsupported, "this present mode is newer than this tool"};
    const bool shared_works =
        has(extension::shared_presentable_image) && instance.has(extension::capabilities2) && has_properties2();
    if (is_shared(mode) && !shared_works) return mode_needs(extension::shared_presentable_image);
    const bool lacks_extension =
        mode == PresentMode::fifo_latest_ready && !description.fifo_latest_ready.value_or(Support{}).extension;
    if (lacks_extension) return mode_needs(extension::fifo_latest_ready_khr);
    return {};
}

Reason Gpu::why_not_create(PresentMode mode) const {
    if (Reason reason = why_not_query(mode)) return reason;
    const bool lacks_feature = mode == PresentMode::fifo_latest_ready && !feature_is_on(description.fifo_latest_ready);
    if (lacks_feature) return mode_needs("the presentModeFifoLatestReady feature");
    return {};
}

// Each device extension depends on the instance extension with the same suffix.
const char* Gpu::maintenance1_to_enable() const {
    using namespace extension;
    if (!feature_is_on(description.swapchain_maintenance1)) return nullptr;
    if (has(swapchain_maintenance1_khr) && instance.has(surface_maintenance1_khr)) return swapchain_maintenance1_khr;
    if (has(swapchain_maintenance1_ext) && instance.has(surface_maintenance1_ext)) return swapchain_maintenance1_ext;
    return nullptr;
}

const LogicalDevice& Gpu::logical_device(uint32_t queue_family) {
    if (device_ && device_->queue_family == queue_family) return *device_;
    if (!has("VK_KHR_swapchain")) throw Unavailable(ReasonCode::unsupported, "the GPU lacks VK_KHR_swapchain");
    device_.reset();
    const ScopedPlace within(context, {description.index});

    auto made = std::make_unique<LogicalDevice>();
    made->queue_family = queue_family;
    made->handle = create_device(queue_family);
    made->vk = load_calls(made->handle);
    made->owned.add([this, &device = *made] {
        const ScopedPlace teardown(context, {description.index});
        device.vk.DestroyDevice.release(device.handle, nullptr);
    });
    device_ = std::move(made);
    return *device_;
}

VkDevice Gpu::create_device(uint32_t queue_family) const {
    const float priority = 1;
    const VkDeviceQueueCreateInfo queue{.sType = VK_STRUCTURE_TYPE_DEVICE_QUEUE_CREATE_INFO,
                                        .queueFamilyIndex = queue_family,
                                        .queueCount = 1,
                                        .pQueuePriorities = &priority};
    VkDeviceCreateInfo info{
        .sType = VK_STRUCTURE_TYPE_DEVICE_CREATE_INFO, .queueCreateInfoCount = 1, .pQueueCreateInfos = &queue};
    VkPhysicalDeviceSwapchainMaintenance1FeaturesEXT maintenance1{
        VK_STRUCTURE_TYPE_PHYSICAL_DEVICE_SWAPCHAIN_MAINTENANCE_1_FEATURES_EXT, nullptr, VK_TRUE};
    FifoLatestReadyFeatures latest_ready{fifo_latest_ready_features_type, nullptr, VK_TRUE};
    std::vector<const char*> extensions{"VK_KHR_swapchain"};
    if (const char* const name = maintenance1_to_enable()) {
        extensions.push_back(name);
        chain(info, maintenance1);
    }
    const auto needs = [&](PresentMode mode) {
        return !why_not_create(mode) && may_use(context.extension_scope(), mode);
    };
    if (needs(PresentMode::fifo_latest_ready)) {
        extensions.push_back(has(extension::fifo_latest_ready_khr) ? extension::fifo_latest_ready_khr
                                                                   : extension::fifo_latest_ready_ext);
        chain(info, latest_ready);
    }
    if (needs(PresentMode::shared_demand_refresh) || needs(PresentMode::shared_continuous_refresh))
        extensions.push_back(extension::shared_presentable_image);
    if (has(extension::portability_subset)) extensions.push_back(extension::portability_subset);
    info.enabledExtensionCount = static_cast<uint32_t>(extensions.size());
    info.ppEnabledExtensionNames = extensions.data();

    VkDevice device = VK_NULL_HANDLE;
    instance.vk.CreateDevice(handle, &info, nullptr, &device);
    return device;
}

DeviceCalls Gpu::load_calls(VkDevice device) const {
    using enum VulkanCall;
    const auto find = reinterpret_cast<PFN_vkGetDeviceProcAddr>(instance.find(vkGetDeviceProcAddr));
    DeviceCalls calls;
#define VKSI_LOAD(name) calls.name = {context, vk##name, find(device, to_text(vk##name))};
    VKSI_DEVICE_FUNCTIONS(VKSI_LOAD)
#undef VKSI_LOAD
    // Like the structs, this call has its KHR name in every report.
    const bool is_khr = maintenance1_to_enable() == extension::swapchain_maintenance1_khr;
    const VulkanCall release = is_khr ? vkReleaseSwapchainImagesKHR : vkReleaseSwapchainImagesEXT;
    calls.ReleaseSwapchainImages = {context, vkReleaseSwapchainImagesKHR, find(device, to_text(release))};
    return calls;
}

}  // namespace vksi

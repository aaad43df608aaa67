#include "probe/vulkan/instance.hpp"

#include "base/os/environment.hpp"
#include "probe/vulkan/validation_messages.hpp"
#include "report/names/layer_names.hpp"

namespace vksi {
namespace {

PFN_vkGetInstanceProcAddr open_loader() {
    for (const std::string& name : vulkan_loader_names()) {
        void* const library = open_library(name);
        if (!library) continue;
        void* const entry = find_symbol(library, to_text(VulkanCall::vkGetInstanceProcAddr));
        if (entry) return reinterpret_cast<PFN_vkGetInstanceProcAddr>(entry);
    }
    throw Unavailable(ReasonCode::no_display,
                      cat("no Vulkan loader: ", vulkan_loader_names().front(), " cannot be opened"));
}

PFN_vkGetInstanceProcAddr wrap_loader(PFN_vkGetInstanceProcAddr loader, const std::string& wrapper) {
    void* const library = open_library(wrapper);
    void* const wrap = library ? find_symbol(library, wrap_loader_symbol) : nullptr;
    const PFN_vkGetInstanceProcAddr entry = wrap ? reinterpret_cast<WrapLoader>(wrap)(loader) : nullptr;
    if (!entry) throw UserError(cat("cannot load ", wrapper));
    return entry;
}

std::string message_text(const char* text) { return text ? repair_utf8(text) : ""; }

std::vector<std::string> named_driver_locations() {
    std::vector<std::string> locations;
    for (const char* const variable : driver_variable_names) append(locations, listed_in(variable));
    return locations;
}

}  // namespace

std::string version_text(uint32_t version) {
    return cat(VK_API_VERSION_MAJOR(version), ".", VK_API_VERSION_MINOR(version), ".", VK_API_VERSION_PATCH(version));
}

std::vector<std::string> layer_names(const std::vector<VkLayerProperties>& layers) {
    std::vector<std::string> names;
    for (const VkLayerProperties& layer : layers) add_once(names, driver_text(layer.layerName));
    // Without a loader, this driver lists itself as a layer.
    std::erase(names, "MoltenVK");
    return names;
}

Instance::Instance(ProbeContext& context) : context_(context) {
    context.announce(Step::open_loader);
    find_ = open_loader();
    if (!context.job().loader_wrapper.empty()) find_ = wrap_loader(find_, context.job().loader_wrapper);
    const auto get_version = global_call<PFN_vkEnumerateInstanceVersion>(VulkanCall::vkEnumerateInstanceVersion);
    if (get_version.exists()) get_version(&loader_version);
    read_layers();
    offered_ = offered_extensions(nullptr);
    if (context_.validates()) append(offered_, offered_extensions(validation_layer_name));
}

PFN_vkVoidFunction Instance::find(VulkanCall call) const {
    std::string name = to_text(call);
    // A function of Vulkan 1.1 goes by its extension's name if that is enabled, which also serves 1.0 devices.
    const bool is_of_properties2 =
        call == VulkanCall::vkGetPhysicalDeviceProperties2 || call == VulkanCall::vkGetPhysicalDeviceFeatures2;
    if (is_of_properties2 && has(extension::properties2)) name += "KHR";
    return find_(handle, name.c_str());
}

std::vector<std::string> Instance::offered_extensions(const char* layer) const {
    const auto enumerate =
        global_call<PFN_vkEnumerateInstanceExtensionProperties>(VulkanCall::vkEnumerateInstanceExtensionProperties);
    return mapped(enumerate.list<VkExtensionProperties>(layer),
                  [](const VkExtensionProperties& offered) { return driver_text(offered.extensionName); });
}

void Instance::read_layers() {
    const auto enumerate =
        global_call<PFN_vkEnumerateInstanceLayerProperties>(VulkanCall::vkEnumerateInstanceLayerProperties);
    const std::vector<VkLayerProperties> installed = enumerate.list<VkLayerProperties>();
    System system{.loader_version = version_text(loader_version), .layers = sorted_set(layer_names(installed))};
    if (context_.validates()) {
        // Of several copies, the loader takes the first.
        const auto validation = std::ranges::find(installed, validation_layer_name, [](const VkLayerProperties& layer) {
            return driver_text(layer.layerName);
        });
        if (validation == installed.end()) {
            throw UserError(cat(
                "--validate needs the Khronos validation layer, ", validation_layer_name,
                ", which is not installed; it comes with the Vulkan SDK and with the package vulkan-validationlayers"));
        }
        layers_.push_back(validation_layer_name);
        validation_layer_version_ = validation->specVersion;
        system.validation_layer_version = version_text(validation_layer_version_);
    }
    context_.send({.system = system});
}

void Instance::choose_extensions(const std::vector<SurfaceKind>& kinds) {
    const auto enable = [&](const char* name, const char* dependency = nullptr) {
        if (offers(name) && (!dependency || has(dependency))) add_once(enabled_, std::string(name));
    };
    constexpr const char* surface = "VK_KHR_surface";
    enable(surface);
    for (const SurfaceKind kind : kinds) enable(facts_of(kind).extension, surface);
    // The 2EXT query needs VK_KHR_display even for a window.
    if (offers(extension::surface_counter) && !context_.job().skip_display_extension) enable("VK_KHR_display", surface);
    enable(extension::capabilities2, surface);
    // Both, or some loaders take the driver for one without the extension and overwrite its answers.
    enable(extension::surface_maintenance1_khr, extension::capabilities2);
    enable(extension::surface_maintenance1_ext, extension::capabilities2);
    enable(extension::surface_counter, "VK_KHR_display");
    if (loader_version >= VK_API_VERSION_1_1) enable(extension::protected_capabilities, extension::capabilities2);
    enable(extension::swapchain_colorspace, surface);
    enable(extension::properties2);
    enable("VK_KHR_portability_enumeration");
    enable(extension::debug_utils);

    if (offers(extension::surface_counter) && !has(extension::surface_counter) &&
        context_.job().skip_display_extension) {
        context_.send({.note = cat(VulkanCall::vkGetPhysicalDeviceSurfaceCapabilities2EXT,
                                   " was not checked: it needs VK_KHR_display, which was left off")});
    }
    context_.send({.system = System{.instance_extensions = enabled_}});
}

void Instance::create(const std::vector<SurfaceKind>& kinds) {
    choose_extensions(kinds);
    const VkResult created = create_at_newest_version();
    report_loader_messages(created);
    context_.require(created);
    load_calls();
    owned_.add([this] { vk.DestroyInstance.release(handle, nullptr); });
    if (context_.validates()) listen_to_validation();
}

VkResult Instance::create_at_newest_version() {
    VkDebugUtilsMessageTypeFlagsEXT wanted_messages = VK_DEBUG_UTILS_MESSAGE_TYPE_GENERAL_BIT_EXT;
    if (context_.validates()) wanted_messages |= VK_DEBUG_UTILS_MESSAGE_TYPE_VALIDATION_BIT_EXT;
    const VkDebugUtilsMessengerCreateInfoEXT messenger = describe_messenger(wanted_messages);
    const auto extensions = mapped(enabled_, [](const std::string& name) { return name.c_str(); });
    VkApplicationInfo application{.sType = VK_STRUCTURE_TYPE_APPLICATION_INFO, .pApplicationName = "vkscaleinfo"};
    VkInstanceCreateInfo info{.sType = VK_STRUCTURE_TYPE_INSTANCE_CREATE_INFO,
                              .pNext = has(extension::debug_utils) ? &messenger : nullptr,
                              .pApplicationInfo = &application,
                              .enabledLayerCount = static_cast<uint32_t>(layers_.size()),
                              .ppEnabledLayerNames = layers_.data(),
                              .enabledExtensionCount = static_cast<uint32_t>(extensions.size()),
                              .ppEnabledExtensionNames = extensions.data()};
    if (has("VK_KHR_portability_enumeration")) info.flags |= VK_INSTANCE_CREATE_ENUMERATE_PORTABILITY_BIT_KHR;

    // MoltenVK gives as its own version whatever it was asked for, so we ask for the newest. SwiftShader and old Mesa
    // drivers refuse one that is newer than they are, though the specification forbids that.
    constexpr uint32_t oldest_minor_to_try = 2;
    uint32_t minor = std::min(VK_API_VERSION_MINOR(loader_version), context_.job().newest_minor.value_or(UINT32_MAX));
    while (true) {
        application.apiVersion = VK_MAKE_API_VERSION(0, 1, minor, 0);
        const VkResult result =
            global_call<PFN_vkCreateInstance>(VulkanCall::vkCreateInstance).result(&info, nullptr, &handle);
        if (result != VK_ERROR_INCOMPATIBLE_DRIVER || minor <= oldest_minor_to_try) return result;
        --minor;
    }
}

void Instance::report_loader_messages(VkResult created) {
    const std::vector<UnloadedDriver> unloaded = find_unloaded_drivers(loader_messages_, named_driver_locations());
    if (!unloaded.empty()) context_.send({.system = System{.drivers_not_loaded = unloaded}});
    if (created != VK_ERROR_LAYER_NOT_PRESENT && created != VK_ERROR_INCOMPATIBLE_DRIVER) return;

    const LoaderMessage* const first_error = find_by(loader_messages_, &LoaderMessage::is_error, true);
    if (created == VK_ERROR_LAYER_NOT_PRESENT && !layers_.empty()) {
        const std::string why = first_error ? ": " + first_error->text : "";
        throw UserError(cat("the loader lists ", join(layers_), " but cannot load it", why));
    }
    // Unlike the report, this has the whole paths.
    if (first_error)
        context_.send({.note = "the Vulkan loader says: " + first_error->text, .state = WorkerState::remark});
}

void Instance::load_calls() {
#define VKSI_LOAD(name) vk.name = {context_, VulkanCall::vk##name, find(VulkanCall::vk##name)};
    VKSI_INSTANCE_FUNCTIONS(VKSI_LOAD)
    VKSI_SURFACE_CREATORS(VKSI_LOAD)
    VKSI_LOAD(EnumerateDeviceLayerProperties)
    VKSI_LOAD(GetPhysicalDeviceSurfacePresentModes2EXT)
#undef VKSI_LOAD
    vk.find = find_;
}

// The messenger in the instance's create info hears only of vkCreateInstance and vkDestroyInstance.
void Instance::listen_to_validation() {
    using enum VulkanCall;
    const Call<PFN_vkCreateDebugUtilsMessengerEXT> create_messenger(context_, vkCreateDebugUtilsMessengerEXT,
                                                                    find(vkCreateDebugUtilsMessengerEXT));
    const Call<PFN_vkDestroyDebugUtilsMessengerEXT> destroy_messenger(context_, vkDestroyDebugUtilsMessengerEXT,
                                                                      find(vkDestroyDebugUtilsMessengerEXT));
    const VkDebugUtilsMessengerCreateInfoEXT info = describe_messenger(VK_DEBUG_UTILS_MESSAGE_TYPE_VALIDATION_BIT_EXT);
    VkDebugUtilsMessengerEXT messenger = VK_NULL_HANDLE;
    create_messenger(handle, &info, nullptr, &messenger);
    owned_.add([this, destroy_messenger, messenger] { destroy_messenger.release(handle, messenger, nullptr); });
}

VkDebugUtilsMessengerCreateInfoEXT Instance::describe_messenger(VkDebugUtilsMessageTypeFlagsEXT types) {
    return {.sType = VK_STRUCTURE_TYPE_DEBUG_UTILS_MESSENGER_CREATE_INFO_EXT,
            .messageSeverity =
                VK_DEBUG_UTILS_MESSAGE_SEVERITY_ERROR_BIT_EXT | VK_DEBUG_UTILS_MESSAGE_SEVERITY_WARNING_BIT_EXT,
            .messageType = types,
            .pfnUserCallback = on_message,
            .pUserData = this};
}

VKAPI_ATTR VkBool32 VKAPI_CALL Instance::on_message(VkDebugUtilsMessageSeverityFlagBitsEXT severity,
                                                    VkDebugUtilsMessageTypeFlagsEXT types,
                                                    const VkDebugUtilsMessengerCallbackDataEXT* data, void* instance) {
    Instance& self = *static_cast<Instance*>(instance);
    const bool is_error = severity == VK_DEBUG_UTILS_MESSAGE_SEVERITY_ERROR_BIT_EXT;
    const std::string id = message_text(data->pMessageIdName);
    const std::string text = message_text(data->pMessage);
    if ((types & VK_DEBUG_UTILS_MESSAGE_TYPE_VALIDATION_BIT_EXT) != 0) {
        self.report_validation_message({.severity = is_error ? Severity::error : Severity::warning,
                                        .id = id.empty() ? "a message" : id,
                                        .text = without_addresses(text)});
    } else if (id == "Loader Message") {
        self.loader_messages_.push_back({is_error, std::string(trim(text))});
    }
    return VK_FALSE;
}

void Instance::report_validation_message(ValidationMessage message) {
    message.place = context_.activity().place;
    if (is_false_complaint(message, validation_layer_version_)) {
        context_.send({.note = std::string(old_validation_layer_note), .is_within_call = true});
    } else {
        context_.send({.validation = std::move(message), .is_within_call = true});
    }
}

}  // namespace vksi

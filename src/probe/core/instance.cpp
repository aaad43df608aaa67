#include "probe/core/instance.hpp"

#include "base/os/system.hpp"
#include "base/text/unicode.hpp"
#include "report/lookup.hpp"
#include "report/names/layer_names.hpp"

namespace vksi {
namespace {

PFN_vkGetInstanceProcAddr open_loader() {
    for (const std::string& name : vulkan_loader_names()) {
        void* const library = open_library(name);
        void* const entry = library ? find_symbol(library, "vkGetInstanceProcAddr") : nullptr;
        if (entry) return reinterpret_cast<PFN_vkGetInstanceProcAddr>(entry);
    }
    throw Unavailable(ReasonCode::no_display,
                      cat("no Vulkan loader: ", vulkan_loader_names().front(), " cannot be opened"));
}

PFN_vkGetInstanceProcAddr wrap(PFN_vkGetInstanceProcAddr loader, const std::string& wrapper) {
    void* const library = open_library(wrapper);
    const auto enter = reinterpret_cast<WrapLoader>(library ? find_symbol(library, wrap_loader_symbol) : nullptr);
    const PFN_vkGetInstanceProcAddr entry = enter ? enter(loader) : nullptr;
    if (!entry) throw UserError(cat("cannot load ", wrapper));
    return entry;
}

// Handles and addresses differ from run to run, and reports must not.
std::string without_addresses(std::string text) {
    for (size_t at = 0; (at = text.find("0x", at)) != std::string::npos; at += 2) {
        const size_t digits = std::min(text.find_first_not_of("0123456789abcdefABCDEF", at + 2), text.size()) - at - 2;
        if (digits > 8) text.replace(at + 2, digits, "...");
    }
    return text;
}

// Whether the layer merely does not know a struct that is newer than our own headers. It names those that it knows.
bool is_about_a_newer_struct(const ValidationMessage& message) {
    std::vector<uint32_t> types = mapped(ability_structs, &AbilityStruct::type);
    append(types, {raw_value(fifo_latest_ready_features_type), SwapchainFlagsCapabilities{}.sType});
    return message.id.ends_with("-pNext-pNext") &&
           std::ranges::any_of(types, [&](uint32_t type) { return has_text(message.text, cat("(", type, ")")); });
}

VKAPI_ATTR VkBool32 VKAPI_CALL report_message(VkDebugUtilsMessageSeverityFlagBitsEXT severity,
                                              VkDebugUtilsMessageTypeFlagsEXT,
                                              const VkDebugUtilsMessengerCallbackDataEXT* data, void* context) {
    const bool error = severity == VK_DEBUG_UTILS_MESSAGE_SEVERITY_ERROR_BIT_EXT;
    const ValidationMessage message{.severity = error ? Severity::error : Severity::warning,
                                    .id = repair_utf8(data->pMessageIdName ? data->pMessageIdName : "a message"),
                                    .text = without_addresses(repair_utf8(data->pMessage ? data->pMessage : ""))};
    static_cast<ProbeContext*>(context)->send(is_about_a_newer_struct(message)
                                                  ? Event{.note = "the validation layer is older than the driver, and "
                                                                  "did not check the structs that it does not know"}
                                                  : Event{.validation = message});
    return VK_FALSE;
}

VKAPI_ATTR VkBool32 VKAPI_CALL keep_first_message(VkDebugUtilsMessageSeverityFlagBitsEXT,
                                                  VkDebugUtilsMessageTypeFlagsEXT,
                                                  const VkDebugUtilsMessengerCallbackDataEXT* data, void* kept) {
    std::string& text = *static_cast<std::string*>(kept);
    if (text.empty() && data->pMessage) text = trim(repair_utf8(data->pMessage));
    return VK_FALSE;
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
    if (!context.job().loader_wrapper.empty()) find_ = wrap(find_, context.job().loader_wrapper);
    if (const auto get_version = global<PFN_vkEnumerateInstanceVersion>(VulkanCall::vkEnumerateInstanceVersion);
        get_version.exists()) {
        get_version(&loader_version);
    }
    System system{.loader_version = version_text(loader_version)};
    system.layers =
        layer_names(global<PFN_vkEnumerateInstanceLayerProperties>(VulkanCall::vkEnumerateInstanceLayerProperties)
                        .list<VkLayerProperties>());
    std::ranges::sort(system.layers);
    context.send({.system = system});

    choose_layers(system.layers);
    offered_ = offered_extensions(nullptr);
    if (context_.validates()) append(offered_, offered_extensions(validation_layer_name));
}

// A function of Vulkan 1.1 under its extension's name if that is enabled, which also serves 1.0 devices.
PFN_vkVoidFunction Instance::find(const std::string& name) const {
    return find_(handle, (name.ends_with('2') && has(extension::properties2) ? name + "KHR" : name).c_str());
}

std::vector<std::string> Instance::offered_extensions(const char* layer) const {
    const auto enumerate =
        global<PFN_vkEnumerateInstanceExtensionProperties>(VulkanCall::vkEnumerateInstanceExtensionProperties);
    return mapped(enumerate.list<VkExtensionProperties>(layer),
                  [](const auto& it) { return driver_text(it.extensionName); });
}

void Instance::choose_layers(const std::vector<std::string>& installed) {
    const bool validate = context_.validates();
    if (validate && !contains(installed, validation_layer_name)) {
        throw UserError(
            cat("--validate needs the Khronos validation layer, ", validation_layer_name,
                ", which is not installed; it comes with the Vulkan SDK and with the package vulkan-validationlayers"));
    }
    if (validate) layers_.push_back(validation_layer_name);
}

void Instance::choose_extensions(const std::vector<SurfaceKind>& kinds) {
    const auto enable = [&](const char* name, const char* dependency = nullptr) {
        if (offers(name) && (!dependency || has(dependency))) add_once(enabled_, std::string(name));
    };
    constexpr const char* surface = "VK_KHR_surface";
    enable(surface);
    for (const SurfaceKind kind : kinds) enable(facts_of(kind).extension, surface);
    // The 2EXT query needs it even for a window.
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
    if (context_.validates()) enable("VK_EXT_debug_utils");
}

// The loader tells why it cannot load a layer or a driver only to a messenger, so this makes the call again with one.
std::string Instance::ask_loader_why(VkInstanceCreateInfo info) const {
    constexpr const char* debug_utils = "VK_EXT_debug_utils";
    std::string why;
    if (!offers(debug_utils)) return why;
    const VkDebugUtilsMessengerCreateInfoEXT listening{.sType = VK_STRUCTURE_TYPE_DEBUG_UTILS_MESSENGER_CREATE_INFO_EXT,
                                                       .messageSeverity = VK_DEBUG_UTILS_MESSAGE_SEVERITY_ERROR_BIT_EXT,
                                                       .messageType = VK_DEBUG_UTILS_MESSAGE_TYPE_GENERAL_BIT_EXT,
                                                       .pfnUserCallback = keep_first_message,
                                                       .pUserData = &why};
    info.pNext = &listening;
    info.enabledExtensionCount = 1;
    info.ppEnabledExtensionNames = &debug_utils;
    VkInstance made = VK_NULL_HANDLE;
    if (global<PFN_vkCreateInstance>(VulkanCall::vkCreateInstance).result(&info, nullptr, &made) != VK_SUCCESS)
        return why;
    Call<PFN_vkDestroyInstance>(context_, VulkanCall::vkDestroyInstance, find_(made, "vkDestroyInstance"))
        .release(made, nullptr);
    context_.announce(VulkanCall::vkCreateInstance);  // which is still the call that failed
    return "";
}

void Instance::create(const std::vector<SurfaceKind>& kinds) {
    choose_extensions(kinds);
    if (offers(extension::surface_counter) && !has(extension::surface_counter) &&
        context_.job().skip_display_extension) {
        context_.send({.note = "vkGetPhysicalDeviceSurfaceCapabilities2EXT was not checked: it needs VK_KHR_display, "
                               "which was left off"});
    }
    context_.send({.system = System{.loader_version = version_text(loader_version), .instance_extensions = enabled_}});
    const auto extensions = mapped(enabled_, [&](const std::string& name) { return name.c_str(); });
    VkApplicationInfo application{.sType = VK_STRUCTURE_TYPE_APPLICATION_INFO, .pApplicationName = "vkscaleinfo"};
    const VkDebugUtilsMessengerCreateInfoEXT listening{
        .sType = VK_STRUCTURE_TYPE_DEBUG_UTILS_MESSENGER_CREATE_INFO_EXT,
        .messageSeverity =
            VK_DEBUG_UTILS_MESSAGE_SEVERITY_ERROR_BIT_EXT | VK_DEBUG_UTILS_MESSAGE_SEVERITY_WARNING_BIT_EXT,
        .messageType = VK_DEBUG_UTILS_MESSAGE_TYPE_VALIDATION_BIT_EXT,
        .pfnUserCallback = report_message,
        .pUserData = &context_};
    VkInstanceCreateInfo info{.sType = VK_STRUCTURE_TYPE_INSTANCE_CREATE_INFO,
                              .pNext = context_.validates() ? &listening : nullptr,
                              .pApplicationInfo = &application,
                              .enabledLayerCount = static_cast<uint32_t>(layers_.size()),
                              .ppEnabledLayerNames = layers_.data(),
                              .enabledExtensionCount = static_cast<uint32_t>(extensions.size()),
                              .ppEnabledExtensionNames = extensions.data()};
    if (has("VK_KHR_portability_enumeration")) info.flags |= VK_INSTANCE_CREATE_ENUMERATE_PORTABILITY_BIT_KHR;
    // The newest version, since MoltenVK gives as its own whatever it was asked for. SwiftShader and old Mesa drivers
    // refuse one that is newer than they are, though the specification forbids that.
    uint32_t minor = std::min(VK_API_VERSION_MINOR(loader_version), context_.job().newest_minor.value_or(~0U));
    VkResult created = VK_SUCCESS;
    do {
        application.apiVersion = VK_MAKE_API_VERSION(0, 1, minor, 0);
        created = global<PFN_vkCreateInstance>(VulkanCall::vkCreateInstance).result(&info, nullptr, &handle);
    } while (created == VK_ERROR_INCOMPATIBLE_DRIVER && minor-- > 2);
    if (created == VK_ERROR_LAYER_NOT_PRESENT || created == VK_ERROR_INCOMPATIBLE_DRIVER) {
        const std::string why = ask_loader_why(info);
        if (created == VK_ERROR_LAYER_NOT_PRESENT && !layers_.empty())
            throw UserError(
                cat("the loader lists ", join(layers_), " but cannot load it", why.empty() ? "" : ": ", why));
        if (!why.empty()) context_.send({.note = "the Vulkan loader says: " + why, .state = WorkerState::remark});
    }
    context_.require(created);

#define VKSI_LOAD(name) vk.name = {context_, VulkanCall::vk##name, find("vk" #name)};
    VKSI_INSTANCE_FUNCTIONS(VKSI_LOAD)
    VKSI_SURFACE_CREATORS(VKSI_LOAD)
    VKSI_LOAD(EnumerateDeviceLayerProperties)
    VKSI_LOAD(GetPhysicalDeviceSurfacePresentModes2EXT)
#undef VKSI_LOAD
    vk.find = find_;
    owned_.add([this] { vk.DestroyInstance.release(handle, nullptr); });
    if (!context_.validates()) return;

    const auto call = [this]<class Function>(VulkanCall name, Function) {
        return Call<Function>(context_, name, find(to_text(name)));
    };
    VkDebugUtilsMessengerEXT messenger = VK_NULL_HANDLE;
    call(VulkanCall::vkCreateDebugUtilsMessengerEXT, PFN_vkCreateDebugUtilsMessengerEXT{})(handle, &listening, nullptr,
                                                                                           &messenger);
    owned_.add([this, call, messenger] {
        call(VulkanCall::vkDestroyDebugUtilsMessengerEXT, PFN_vkDestroyDebugUtilsMessengerEXT{})
            .release(handle, messenger, nullptr);
    });
}

}  // namespace vksi

#pragma once

#include "probe/core/context.hpp"
#include "spec/loader_messages.hpp"

namespace vksi {

// "1.3.239"
std::string version_text(uint32_t version);
std::vector<std::string> layer_names(const std::vector<VkLayerProperties>& layers);

// The loader and one VkInstance, with only the extensions that the run needs.
class Instance : NonCopyable {
  public:
    // Opens the loader. Throws Unavailable without one, UserError without a layer that was asked for, and CallFailed.
    explicit Instance(ProbeContext& context);

    // Creates the VkInstance, before which nothing in `vk` works. Throws UserError if a layer that was asked for cannot
    // be loaded, and CallFailed.
    void create(const std::vector<SurfaceKind>& kinds);

    bool offers(std::string_view extension) const { return contains(offered_, extension); }
    // Whether the extension is enabled.
    bool has(std::string_view extension) const { return contains(enabled_, extension); }
    bool has_maintenance1() const {
        return has(extension::surface_maintenance1_khr) || has(extension::surface_maintenance1_ext);
    }
    // Returns null if the instance lacks the function.
    PFN_vkVoidFunction find(VulkanCall call) const;

    VkInstance handle = VK_NULL_HANDLE;
    uint32_t loader_version = VK_API_VERSION_1_0;
    InstanceCalls vk;

  private:
    template <class Function>
    Call<Function> global_call(VulkanCall call) const {
        return {context_, call, find_(VK_NULL_HANDLE, to_text(call))};
    }
    std::vector<std::string> offered_extensions(const char* layer) const;
    void read_layers();
    void choose_extensions(const std::vector<SurfaceKind>& kinds);
    VkResult create_at_newest_version();
    void report_loader_messages(VkResult created);
    void load_calls();
    void listen_to_validation();

    VkDebugUtilsMessengerCreateInfoEXT describe_messenger(VkDebugUtilsMessageTypeFlagsEXT types);
    static VKAPI_ATTR VkBool32 VKAPI_CALL on_message(VkDebugUtilsMessageSeverityFlagBitsEXT severity,
                                                     VkDebugUtilsMessageTypeFlagsEXT types,
                                                     const VkDebugUtilsMessengerCallbackDataEXT* data, void* instance);
    void report_validation_message(ValidationMessage message);

    ProbeContext& context_;
    PFN_vkGetInstanceProcAddr find_ = nullptr;
    std::vector<const char*> layers_;
    uint32_t validation_layer_version_ = 0;
    std::vector<std::string> offered_;
    std::vector<std::string> enabled_;
    std::vector<LoaderMessage> loader_messages_;
    CleanupStack owned_;
};

}  // namespace vksi

#pragma once

#include "probe/core/context.hpp"

namespace vksi {

std::string version_text(uint32_t version);
std::vector<std::string> layer_names(const std::vector<VkLayerProperties>& layers);

// The loader and one VkInstance, with only the extensions that the run needs.
class Instance {
  public:
    // Throws Unavailable without a loader, UserError without a layer that was asked for, and CallFailed.
    explicit Instance(ProbeContext& context);

    // Throws likewise. Nothing in `vk` works before this.
    void create(const std::vector<SurfaceKind>& kinds);

    bool offers(std::string_view extension) const { return contains(offered_, extension); }
    bool has(std::string_view extension) const { return contains(enabled_, extension); }
    bool has_maintenance1() const {
        return has(extension::surface_maintenance1_khr) || has(extension::surface_maintenance1_ext);
    }
    PFN_vkVoidFunction find(const std::string& name) const;

    VkInstance handle = VK_NULL_HANDLE;
    uint32_t loader_version = VK_API_VERSION_1_0;
    InstanceCalls vk;

  private:
    template <class Function>
    Call<Function> global(VulkanCall name) const {
        return {context_, name, find_(VK_NULL_HANDLE, to_text(name))};
    }
    std::vector<std::string> offered_extensions(const char* layer) const;
    void choose_layers(const std::vector<std::string>& installed);
    void choose_extensions(const std::vector<SurfaceKind>& kinds);
    std::string ask_loader_why(VkInstanceCreateInfo info) const;

    ProbeContext& context_;
    PFN_vkGetInstanceProcAddr find_ = nullptr;
    std::vector<const char*> layers_;
    std::vector<std::string> offered_;
    std::vector<std::string> enabled_;
    CleanupStack owned_;
};

}  // namespace vksi

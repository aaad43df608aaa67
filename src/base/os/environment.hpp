#pragma once

#include "base/os/system.hpp"

namespace vksi {

// These choose the driver, the GPU or how Mesa presents, or turn layers off.
inline constexpr const char* choosing_variable_names[] = {
    "VK_LOADER_LAYERS_DISABLE", "VK_LOADER_DRIVERS_SELECT",  "VK_LOADER_DRIVERS_DISABLE", "VK_LOADER_DEVICE_SELECT",
    "MESA_VK_DEVICE_SELECT",    "MESA_VK_WSI_PRESENT_MODE",  "MESA_VK_WSI_DEBUG",         "DRI_PRIME",
    "AMD_VULKAN_ICD",           "__NV_PRIME_RENDER_OFFLOAD", "__VK_LAYER_NV_optimus"};
inline constexpr const char* layer_enabling_variable_names[] = {"VK_INSTANCE_LAYERS", "VK_LOADER_LAYERS_ENABLE"};

inline std::string name_in(const std::string& variable) { return variable.substr(0, variable.find('=')); }
// Those of `later` replace any of the same name.
Variables merged(Variables variables, const Variables& later);
std::vector<std::string> listed_in(const std::string& variable, char separator = path_list_separator);

// Changes the environment that workers inherit, for as long as it lives. An empty value removes a variable.
class WithVariables : NonCopyable {
  public:
    explicit WithVariables(const Variables& variables);
    ~WithVariables();

  private:
    std::vector<std::pair<std::string, std::string>> before_;
};

}  // namespace vksi

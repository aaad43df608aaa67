#pragma once

#include "base/os/system.hpp"

namespace vksi {

// The variables that choose the driver, the GPU or how Mesa presents, or turn layers off.
inline constexpr const char* choosing_variable_names[] = {
    "VK_LOADER_LAYERS_DISABLE", "VK_LOADER_DRIVERS_SELECT",  "VK_LOADER_DRIVERS_DISABLE", "VK_LOADER_DEVICE_SELECT",
    "MESA_VK_DEVICE_SELECT",    "MESA_VK_WSI_PRESENT_MODE",  "MESA_VK_WSI_DEBUG",         "DRI_PRIME",
    "AMD_VULKAN_ICD",           "__NV_PRIME_RENDER_OFFLOAD", "__VK_LAYER_NV_optimus"};
// The variables that name drivers' manifests. The second is the name that loaders before 1.3.207 know.
inline constexpr const char* driver_variable_names[] = {"VK_DRIVER_FILES", "VK_ICD_FILENAMES", "VK_ADD_DRIVER_FILES"};
inline constexpr const char* layer_enabling_variable_names[] = {"VK_INSTANCE_LAYERS", "VK_LOADER_LAYERS_ENABLE"};

inline std::string name_in(const std::string& variable) { return variable.substr(0, variable.find('=')); }
// Returns both lists as one, in which a variable of `later` replaces any of the same name.
Variables merged(Variables variables, const Variables& later);
// Splits the value of a variable, and leaves out empty items.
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

#pragma once

// What the supervisor can learn about this machine without loading a driver.

#include <utility>

#include "base/system.hpp"
#include "report/report.hpp"

namespace vksi {

// Free of host names, user names and home paths.
System describe_system();
std::string public_path(const std::string& path);

// The variables that choose a driver, a GPU or layers to leave out, as far as they hold no path.
Variables choosing_variables();
// Those of `later` replace any of the same name.
Variables merged(Variables variables, const Variables& later);
std::vector<std::string> listed_in(const std::string& variable, char separator = path_list_separator);
// Each location is a manifest or a folder of them.
std::vector<std::string> find_manifests(const std::vector<std::string>& locations);

// The driver manifests that the loader would read.
std::vector<std::string> find_driver_manifests();
// The newest Vulkan 1.x that may be asked for without losing one of those drivers, if there is such a limit.
std::optional<uint32_t> newest_safe_minor();
// They make workers see only these.
Variables variables_for_drivers(const std::vector<std::string>& manifests);

// Changes the environment that workers inherit, for as long as it lives. An empty value removes a variable.
class WithVariables {
  public:
    explicit WithVariables(const Variables& variables);
    WithVariables(const WithVariables&) = delete;
    WithVariables& operator=(const WithVariables&) = delete;
    ~WithVariables();

  private:
    std::vector<std::pair<std::string, std::string>> before_;
};

}  // namespace vksi

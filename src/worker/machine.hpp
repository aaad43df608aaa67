#pragma once

// What the supervisor can learn about this machine without loading a driver.

#include "report/report.hpp"

namespace vksi {

// Free of host names, user names and home paths.
System describe_system();
std::string public_path(const std::string& path);

// The driver manifests that the loader would read.
std::vector<std::string> find_driver_manifests();
// The newest Vulkan 1.x that may be asked for without losing one of those drivers, if there is such a limit.
std::optional<uint32_t> newest_safe_minor();
// Makes workers see only these.
void use_drivers(const std::vector<std::string>& manifests);

// Makes workers find the replay layer, and returns its library. Throws a UserError if it is not there.
std::string expose_replay_layer();

}  // namespace vksi

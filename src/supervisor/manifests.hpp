#pragma once

// The files by which the loader finds drivers and layers.

#include <nlohmann/json_fwd.hpp>

#include "base/os/environment.hpp"

namespace vksi {

// Each location is a manifest, or a folder of them.
std::vector<std::string> find_manifests(const std::vector<std::string>& locations);

// The driver manifests that the loader would read.
std::vector<std::string> find_driver_manifests();

// The file names of those drivers' libraries, without folders.
std::vector<std::string> find_driver_libraries();

// Returns a value without members if the file cannot be read.
nlohmann::json read_loader_file(const std::string& path);
// Returns a null value if there is no such member.
const nlohmann::json& member_of(const nlohmann::json& object, const char* key);

// The newest Vulkan 1.x that may be asked for without losing one of the installed drivers, if there is such a limit.
std::optional<uint32_t> newest_safe_minor();

// The variables under which workers see only these drivers.
Variables variables_for_drivers(const std::vector<std::string>& manifests);

}  // namespace vksi

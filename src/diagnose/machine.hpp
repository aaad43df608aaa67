#pragma once

// What can be told of this machine without loading a driver. None of it holds a host name, a user name or a home path.

#include "report/report.hpp"

namespace vksi {

System describe_system();

// Returns the variables that choose a driver, a GPU or layers to leave out, as far as they hold no path.
Variables choosing_variables();

// Returns the device files that the drivers of these GPUs need, and that this process may not open.
std::vector<std::string> find_unusable_devices(const std::vector<Device>& gpus);

}  // namespace vksi

#pragma once

// What can be learnt about this machine without loading a driver.

#include "report/report.hpp"

namespace vksi {

// Free of host names, user names and home paths.
System describe_system();
std::string public_path(const std::string& path);

// The variables that choose a driver, a GPU or layers to leave out, as far as they hold no path.
Variables choosing_variables();

}  // namespace vksi

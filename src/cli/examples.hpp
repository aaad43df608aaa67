#pragma once

#include <string>

namespace vksi {

// Returns the path of the example with this bare name, such as full-scaling. Any other name is returned as it is, and
// so is one that a file or a folder has.
std::string file_or_example(const std::string& name);

}  // namespace vksi

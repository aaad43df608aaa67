#include "cli/examples.hpp"

#include "base/os/environment.hpp"
#include "base/os/files.hpp"

namespace vksi {

std::string file_or_example(const std::string& name) {
    const std::filesystem::path typed = to_path(name);
    std::error_code ignored;
    if (typed.has_parent_path() || typed.has_extension() || std::filesystem::exists(typed, ignored)) return name;
    // Relative to the executable, so that an install can be moved.
    const std::filesystem::path example =
        executable_path().parent_path() / VKSCALEINFO_EXAMPLES_FROM_BIN / to_path(name + ".json");
    return std::filesystem::exists(example, ignored) ? from_path(example.lexically_normal()) : name;
}

}  // namespace vksi

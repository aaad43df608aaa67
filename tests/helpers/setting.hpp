#pragma once

#include <dlfcn.h>

#include <cstdlib>
#include <filesystem>
#include <string>

namespace vksi::layer {

// A variable of the environment. A copy of the layer that is called x.so reads NAME_x, so that several can be loaded.
inline std::string setting(const std::string& name) {
    Dl_info self{};
    dladdr(reinterpret_cast<void*>(&setting), &self);
    const std::string file = std::filesystem::path(self.dli_fname).stem();
    const char* const value = std::getenv((file == "fault_layer" ? name : name + "_" + file).c_str());
    return value ? value : "";
}

}  // namespace vksi::layer

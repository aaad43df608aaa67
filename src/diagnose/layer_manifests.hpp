#pragma once

// What the loader's files say about the layers that it loads unasked. A file that cannot be read is passed over, since
// the loader's filter can turn its layer off too.

#include "base/text/text.hpp"

namespace vksi {

struct ImplicitLayer {
    std::string name;
    std::string on;   // NAME=value, or empty if the layer is on by default
    std::string off;  // NAME=value, or empty if it has no such variable
    bool offers_display = false;
};

std::vector<ImplicitLayer> read_implicit_layers();

// The loader's settings, which vkconfig writes, can turn a layer on whatever the variables say.
std::vector<std::string> read_layers_forced_by_settings();

}  // namespace vksi

#pragma once

// The loader tells why it cannot use a driver or a layer only in messages, and goes on without it.

#include "report/machine.hpp"

namespace vksi {

struct LoaderMessage {
    bool is_error = true;  // or else a warning
    std::string text{};
};

// Takes the messages of one vkCreateInstance, in their order. `driver_locations` are the manifests and folders that the
// environment names.
std::vector<UnloadedDriver> find_unloaded_drivers(const std::vector<LoaderMessage>& messages,
                                                  const std::vector<std::string>& driver_locations);

}  // namespace vksi

#pragma once

// What a report says about the machine, as opposed to its GPUs.

#include "report/names/names.hpp"

namespace vksi {

// `nvidia` is a server with NVIDIA's own X driver, and `dri3` any other that takes a GPU's buffers. `software` takes
// none, as is so of Xvfb, Xvnc and a forwarded display.
VKSI_ENUM(XServerKind, xwayland, nvidia, dri3, software)
// Whether a Wayland compositor takes a GPU's buffers, or only shared memory.
VKSI_ENUM(CompositorKind, gpu_buffers, software)
VKSI_ENUM(LimitKind, processes, open_files, address_space, data_size, file_size)

// A limit on this process that is low enough to make a sound driver fail.
struct LowLimit {
    LimitKind kind = LimitKind::processes;
    uint32_t value = 0;  // a count, or a size in KiB
    bool operator==(const LowLimit&) const = default;
};

// A driver that is installed, and that the loader could not use.
struct UnloadedDriver {
    std::string file{};    // the name of its library or its manifest, without folders
    std::string reason{};  // in the loader's words
    bool operator==(const UnloadedDriver&) const = default;
};

// NVIDIA's driver for Linux presents through this device, even on a server without a screen.
inline constexpr const char* nvidia_modeset_device = "/dev/nvidia-modeset";
inline constexpr std::string_view nvidia_driver_name = "NVIDIA";

struct System {
    std::string os{};
    std::string session_type{};
    std::string loader_version{};
    std::vector<std::string> instance_extensions{};
    std::vector<std::string> layers{};
    std::vector<std::string> active_layers{};
    std::vector<std::string> environment{};
    std::optional<XServerKind> x_server{};       // empty if none was reached
    std::optional<CompositorKind> compositor{};  // empty if none was reached
    std::string validation_layer_version{};      // only with --validate
    std::vector<UnloadedDriver> drivers_not_loaded{};
    std::vector<LowLimit> low_limits{};
    std::vector<std::string> unusable_devices{};  // device files that a driver of this machine needs, and cannot open
    bool operator==(const System&) const = default;
};

}  // namespace vksi

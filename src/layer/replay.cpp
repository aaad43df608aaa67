#include "layer/replay.hpp"
#include "base/text/unicode.hpp"

#include <cstdio>
#include <cstdlib>

namespace vksi::layer {

const Recording* recording() {
    static const Recording* const loaded = []() -> const Recording* {
        try {
            std::optional<Recording> found = recording_from_environment();
            return found ? new Recording(std::move(*found)) : nullptr;
        } catch (const UserError& error) {
            // To go on would pass the real driver off as the recorded one.
            say(cat("the recording in the environment is damaged: ", error.what()));
            std::_Exit(2);
        }
    }();
    return loaded;
}

void say(std::string_view message) {
    std::fputs(cat(layer_line_start, printable(message), "\n").c_str(), stderr);
    std::fflush(stderr);
}

const Functions& overrides() {
    static const Functions all = [] {
        Functions functions;
        for (const auto install : {install_instance_answers, install_device_answers, install_queue_locks,
                                   install_surface_answers, install_swapchains, install_presenting}) {
            if (recording()) install(functions);
        }
        return functions;
    }();
    return all;
}

PFN_vkVoidFunction find_addition(VkDevice device, std::string_view name) {
    if (!recording()) return nullptr;
    const PFN_vkVoidFunction of_surface = device ? nullptr : find_surface_addition(name);
    return of_surface ? of_surface : find_presenting_addition(device, name);
}

}  // namespace vksi::layer

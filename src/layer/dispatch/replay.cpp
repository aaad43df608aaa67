#include "layer/dispatch/replay.hpp"

#include <cstdio>
#include <cstdlib>

#include "layer/answers/device_answers.hpp"
#include "layer/answers/instance_answers.hpp"
#include "layer/answers/surface_answers.hpp"
#include "layer/dispatch/device.hpp"
#include "layer/dispatch/log.hpp"
#include "layer/swapchain/presenting.hpp"
#include "layer/swapchain/swapchain_answers.hpp"

namespace vksi::layer {
namespace {

const Functions& unguarded_overrides() {
    static const Functions all = [] {
        Functions functions;
        if (!recording()) return functions;
        install_instance_answers(functions);
        install_device_answers(functions);
        install_queue_locks(functions);
        install_surface_answers(functions);
        install_swapchains(functions);
        install_presenting(functions);
        return functions;
    }();
    return all;
}

template <auto member, class Return, class... Arguments>
Return VKAPI_CALL guarded_override(Arguments... arguments) {
    return without_exceptions<Return>([&] { return (unguarded_overrides().*member)(arguments...); });
}

}  // namespace

const Recording* recording() {
    static const Recording* const loaded = []() -> const Recording* {
        try {
            std::optional<Recording> found = recording_from_environment();
            return found ? new Recording(std::move(*found)) : nullptr;
        } catch (const std::exception& error) {
            // To go on would pass the real driver off as the recorded one.
            say(cat("the recording in the environment is damaged: ", error.what()));
            std::_Exit(2);
        }
    }();
    return loaded;
}

VkResult report_exception(const std::exception& error) noexcept {
    std::fprintf(stderr, "%sa call failed within the layer: %s\n", layer_line_start.data(), error.what());
    // Writing a line needs memory, and the run must not count against the program without one.
    mark_log_as_incomplete();
    return dynamic_cast<const std::bad_alloc*>(&error) ? VK_ERROR_OUT_OF_HOST_MEMORY : VK_ERROR_UNKNOWN;
}

const Functions& overrides() {
    static const Functions all = [] {
        Functions functions;
#define VKSI_GUARD(name) \
    if (unguarded_overrides().name) functions.name = guarded_override<&Functions::name>;
        VKSI_LAYER_FUNCTIONS(VKSI_GUARD)
#undef VKSI_GUARD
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

#pragma once

// The recording, and what every entry point of the layer needs.

#include "layer/dispatch/layer_chain.hpp"
#include "report/replay/recording.hpp"

namespace vksi::layer {

// Is read once. Returns null if there is none; the layer then passes every call on.
const Recording* recording();

// Tells of an exception within the layer, and returns the result that the call is to give.
VkResult report_exception(const std::exception& error) noexcept;

// Runs the body of an entry point. The program is written in C, as far as it knows, so no exception may reach it.
template <class Return>
Return without_exceptions(const auto& body) {
    try {
        return body();
    } catch (const std::exception& error) {
        [[maybe_unused]] const VkResult result = report_exception(error);
        if constexpr (std::is_same_v<Return, VkResult>) return result;
    }
    if constexpr (!std::is_void_v<Return>) return Return{};
}

template <auto function, class Return, class... Arguments>
Return VKAPI_CALL call_without_exceptions(Arguments... arguments) {
    return without_exceptions<Return>([&] { return function(arguments...); });
}

// Returns the function as it may be handed to the program.
template <auto function>
PFN_vkVoidFunction entry_point() {
    const decltype(function) guarded = call_without_exceptions<function>;
    return reinterpret_cast<PFN_vkVoidFunction>(guarded);
}

}  // namespace vksi::layer

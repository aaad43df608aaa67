#pragma once

// What the Khronos validation layer says of the probe's calls.

#include "report/report.hpp"

namespace vksi {

// The one note for all the messages that were dropped.
inline constexpr std::string_view old_validation_layer_note =
    "the validation layer is older than the driver or the specification, so its known false complaints were left out; "
    "a newer one checks more";

// Whether a layer of this version is known to complain so of a valid call. The version is packed as Vulkan's are.
bool is_false_complaint(const ValidationMessage& message, uint32_t layer_version);

// Shortens the handles and addresses in a message, which differ from run to run while reports must not.
std::string without_addresses(std::string text);

}  // namespace vksi

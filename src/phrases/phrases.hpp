#pragma once

// Short phrases for single measurements. The probe needs them for its reasons, the rules for their messages, and the
// outputs for their tables.

#include "report/lookup.hpp"

namespace vksi {

inline constexpr std::string_view foreign_surface_hint =
    "this GPU's driver lacks the surface kind, and loaders before 1.4.314 pass it on regardless";
inline const Reason other_system_reason{ReasonCode::other_system, "not on this operating system"};
inline const Reason no_extension_reason{ReasonCode::unsupported, "the driver lacks swapchain_maintenance1"};
inline const Reason skipped_by_name_reason{ReasonCode::skipped_by_name, "--skip or the baseline leaves it out"};

// The reason for whatever this failure kept from being done.
Reason reason_for(const Failure& failure);

std::string to_text(Extent extent);
std::string to_text(const SurfaceFormat& format);
std::string to_text(const CreateInfo& info);
// "about 4 MiB and 1 open handle"
std::string to_text(const Growth& growth);
// "8 processes (ulimit -u)"
std::string to_text(const LowLimit& limit);
std::string advise_on_limits(const std::vector<LowLimit>& limits);
// "vkCreateDevice crashed (SIGSEGV)"
std::string to_text(const Failure& failure);
// "one_to_one at the top left"
std::string to_text(const ObservedPlacement& seen);
// Empty if the value is not known.
std::string to_text(const QueriedValue& queried);

SurfaceFormat format_of(const ListedValue& listed);
// "the composite alpha opaque"
std::string describe_listed(const ListedValue& listed);
// " at the top left", or nothing.
std::string describe_position(Gravity x, Gravity y);
// " at the largest extent", or nothing.
std::string_view describe_variant(CaseKind variant);
std::string describe_extents(const Capabilities& capabilities);
std::string describe_request(const Combination& asked);
// "llvmpipe, Mesa 25.0.7, Vulkan 1.4.305". `without_a_name` stands before the version if the driver's name does not.
std::string describe_driver(const Device& device, std::string_view without_a_name = "driver ");

// A list whose order means nothing: sorted and without repeats, or "none".
template <class Item>
std::string as_set(const std::vector<Item>& items) {
    if (items.empty()) return "none";
    return join(sorted_set(texts_of(items)));
}

}  // namespace vksi

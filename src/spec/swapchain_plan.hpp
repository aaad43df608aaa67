#pragma once

// Chooses swapchain parameters that are valid for a surface and mode, so that a failure can only be the driver's.

#include "report/report.hpp"

namespace vksi {

// Every tuple that VUIDs 07765 to 07775 allow for these masks, zeros included: (1 + s)(1 + x*y) of them.
// Bits that are newer than this tool are left out, since their rules are unknown.
std::vector<Combination> legal_combinations(const ScalingSupport& support);

// The attempts of one mode, each `skipped` for the given reason. Without `may_scale` there is just the plain one.
void plan_attempts(Mode& mode, bool may_scale, const Reason& reason);

// What --thorough and --lifecycle add. `usable` holds the modes that the device may name in a create call.
void plan_thorough_attempts(Mode& mode, const std::vector<Mode>& usable, const Reason& reason);
void plan_scenarios(Mode& mode, const std::vector<Mode>& usable, const Reason& reason);
// What --thorough tries once on each surface, without repeats.
std::vector<ListedValue> listed_values(const Surface& surface);

// For all the images that one swapchain asks for.
inline constexpr uint64_t memory_cap_bytes = uint64_t{256} << 20U;

// A format that the surface lists and the device can create with the chosen usage, and its limits.
struct ImageChoice {
    SurfaceFormat format{};
    Flags<Usage> usage{};
    Extent max_extent{};
    uint64_t max_bytes = 0;
};

struct Plan {
    std::optional<CreateInfo> info{};
    std::string remark{};
    Reason why_not{};  // without `info`
    bool operator==(const Plan&) const = default;
};

std::optional<Flags<Usage>> pick_usage(const Capabilities& capabilities, PresentMode mode, bool for_copying);
// The listed formats that this tool may use, best first.
std::vector<SurfaceFormat> rank_formats(const std::vector<SurfaceFormat>& listed, bool extra_color_spaces);

// With `wanted`, only that extent will do.
Plan plan_swapchain(const Capabilities& capabilities, const Mode& mode, const ImageChoice& image, Scaling scaling,
                    CaseKind variant, std::optional<Extent> wanted = {});

}  // namespace vksi

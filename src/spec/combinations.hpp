#pragma once

#include "report/report.hpp"

namespace vksi {

// Every tuple that VUIDs 07765 to 07775 allow for these masks, zeros included: (1 + s)(1 + x*y) of them.
// Bits that are newer than this tool are left out, since their rules are unknown.
std::vector<Combination> legal_combinations(const ScalingSupport& support);

// The attempts of one mode, each `skipped` for the given reason. Without `may_scale` there is just the plain one.
void plan_attempts(Mode& mode, bool may_scale, const Reason& reason);

// The modes that a swapchain of this one may be created for, and what all of them offer.
struct ModeList {
    std::vector<PresentMode> modes{};  // empty if no valid list exists
    ScalingSupport common{};
    uint32_t min_image_count = 0;
};
// `usable` holds the modes that the device may name in a create call.
ModeList compatible_list(const Mode& mode, const std::vector<Mode>& usable);

// What --thorough and --lifecycle add.
void plan_thorough_attempts(Mode& mode, const std::vector<Mode>& usable, const Reason& reason);
void plan_scenarios(Mode& mode, const std::vector<Mode>& usable, const Reason& reason);

}  // namespace vksi

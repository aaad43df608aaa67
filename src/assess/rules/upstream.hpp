#pragma once

// Faults that the makers of a driver already know of. They never change a verdict.

#include "assess/assessment.hpp"

namespace vksi {

std::optional<Upstream> find_upstream(const Finding& finding, const Located& where);
// Returns how this cell's driver is known to place its image, if that is not as asked.
std::optional<ObservedPlacement> find_known_wrong_picture(const Located& cell);
// Returns the known faults of a mode's driver that lie in cases which this report did not measure.
std::vector<Upstream> find_unseen_faults(const Assessment& assessment, const Located& mode);

}  // namespace vksi

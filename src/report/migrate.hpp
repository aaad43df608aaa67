#pragma once

#include "report/conclusions/conclusions.hpp"

namespace vksi {

// Brings a report of any earlier release into today's form, so that no other code needs to know of those releases.
// It changes nothing in a report that is in today's form already.
void migrate(SavedReport& saved);

}  // namespace vksi

#pragma once

#include "compare/baseline/baseline.hpp"

namespace vksi {

// Whether the run proves that the fault of a row is gone: it looked for that fault, and found the case in order.
// Takes a row that excuses none of the run's failures. `is_excused` has an entry for each of the run's results.
bool shows_fix(const Assessment& run, const std::vector<bool>& is_excused, const BaselineRow& row);

}  // namespace vksi

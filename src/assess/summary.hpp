#pragma once

// The figures that the JSON and the table give beside the results.

#include "assess/assessment.hpp"

namespace vksi {

// Needs the assessment's findings and results.
Summary summarize(const Assessment& assessment);
// The usual and the worst of the times that --timings measured in a mode.
Timings timings_of(const Mode& mode);

}  // namespace vksi

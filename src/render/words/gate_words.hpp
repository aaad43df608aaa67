#pragma once

// Why a gate does not pass, and what a run left unchecked, in words.

#include "compare/review.hpp"
#include "render/words/text_blocks.hpp"

namespace vksi {

Gate describe_decision(const Assessment& run, const Review& review);
// "The gate (--fail-on error) fails: 1 error (driver-crash)."
Line describe_gate(const Gate& gate);
// Takes one of the run's results that is a gap.
std::string describe_gap(const Assessment& run, const CaseResult& gap);
// Why the filters left nothing to report on. Empty if they left something.
std::string explain_empty_selection(const Assessment& run);
// The report's own notes, and that explanation.
std::vector<std::string> notes_of(const Assessment& run);

}  // namespace vksi

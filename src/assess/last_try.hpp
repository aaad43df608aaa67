#pragma once

// What one measurement shows by itself, before any rule. Each function fills in a result's status, the members on its
// last try, and its reason.

#include "assess/case_result.hpp"
#include "report/lookup.hpp"

namespace vksi {

CaseResult result_of_surface(const Report& report, const Surface& surface);
CaseResult result_of_mode(const Mode& mode);
CaseResult result_of_attempt(const Attempt& attempt);
// `cell` must have a picture.
CaseResult result_of_picture(const Report& report, const Located& cell);

}  // namespace vksi

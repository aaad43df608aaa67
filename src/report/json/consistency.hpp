#pragma once

#include "report/report.hpp"

namespace vksi {

// Checks what the keys of a JSON report cannot show one by one: that no name stands twice, and that each attempt is of
// the kind that its list holds. Fills in the kinds that follow from the list. Throws a UserError with a JSON pointer.
void make_consistent(Report& report);

}  // namespace vksi

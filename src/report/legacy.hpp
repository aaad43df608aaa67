#pragma once

#include "report/report.hpp"

namespace vksi {

// Releases 1.0.0 and 1.1.0 saved sentences without codes. This is the only code that reads one.
void add_missing_codes(Report& report);
// That release passed a gate although a part that was asked for went unchecked, and its reports keep their status.
inline bool predates_unchecked_requests(const Report& report) { return report.tool.version == "1.0.0"; }

}  // namespace vksi

#pragma once

// What a report checked, as opposed to what it found.

#include "report/report.hpp"

namespace vksi {

// Whether the run behind `report` got far enough to have made this finding of another run. `device` is its GPU here.
bool examined(const Report& report, const Device* device, const Finding& finding);

// Each thing that the run was asked to check and checked nowhere.
std::vector<std::string> unchecked_requests(const Report& report);
bool tried_any_swapchain(const Report& report);

}  // namespace vksi

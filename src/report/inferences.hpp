#pragma once

// Members of a report that are worked out from other answers, where the driver was not asked for them.

#include "report/report.hpp"

namespace vksi {

// The UNORM or SRGB twins of listed formats that are not listed themselves, though the GPU can render to them.
std::vector<std::string> find_unlisted_twins(const std::vector<SurfaceFormat>& listed,
                                             const std::function<bool(const std::string& format)>& is_renderable);

// Adds what follows from the answers in a dump, which vulkaninfo does not say itself.
void interpret_dump(Report& dump);

}  // namespace vksi

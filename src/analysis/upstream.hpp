#pragma once

#include "report/lookup.hpp"

namespace vksi {

// What is known of this fault in this driver. It never changes a verdict.
std::optional<Upstream> find_upstream(const Finding& finding, const Located& where);

}  // namespace vksi

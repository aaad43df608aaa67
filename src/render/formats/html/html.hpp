#pragma once

// One page that needs no script and no other file.

#include "render/words/overview/overview_builder.hpp"

namespace vksi::html {

std::string render(const Presentation& shown);
std::string render(const ManyReports& many);

}  // namespace vksi::html

#pragma once

// The output for a terminal.

#include "render/formats/terminal/style.hpp"
#include "render/words/overview/overview_builder.hpp"

namespace vksi {

std::string render_table(const Presentation& shown, const Style& style);
std::string render_table(const ManyReports& many, const Style& style);
std::string render_table(const Diff& diff, const Style& style);

}  // namespace vksi

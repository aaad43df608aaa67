#pragma once

// Markdown that fits into a GitHub issue.

#include "render/words/overview/overview_builder.hpp"

namespace vksi::markdown {

std::string render(const Presentation& shown);
std::string render(const ManyReports& many);
std::string render(const Diff& diff);

}  // namespace vksi::markdown

#pragma once

// The table, and then the lines that piglit and deqp-runner read.

#include "render/formats/terminal/style.hpp"
#include "render/words/presentation.hpp"

namespace vksi {

std::string render_piglit(const Presentation& shown, const Style& style);

}  // namespace vksi

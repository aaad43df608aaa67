#pragma once

// A test for each case and each finding, in a suite for each GPU.

#include "render/words/presentation.hpp"

namespace vksi {

std::string render_junit(const Presentation& shown);

}  // namespace vksi

#pragma once

// A GPU's tables and matrices. Each is followed by the panels that its cells link to.

#include "render/formats/html/evidence.hpp"
#include "render/words/device/device_view.hpp"

namespace vksi::html {

std::string write_table(const Table& table, Evidence& evidence);
// All tables, matrices and remarks of one GPU.
std::string write_outcomes(const DeviceView& device, Evidence& evidence);

}  // namespace vksi::html

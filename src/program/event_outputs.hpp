#pragma once

// The result of --event all in each format.

#include "render/render.hpp"
#include "report/replay/program.hpp"

namespace vksi {

inline constexpr Format event_formats[] = {Format::table, Format::json, Format::junit};
// Takes a report that has its words.
std::string render(const EventReport& report, Format format, const Style& style);

}  // namespace vksi

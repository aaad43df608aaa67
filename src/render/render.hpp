#pragma once

// Chooses the writer for a format. Every writer is a pure function, and decides nothing.

#include "render/formats/terminal/style.hpp"
#include "report/conclusions/conclusions.hpp"

namespace vksi {

VKSI_ENUM(Format, table, json, markdown, junit, html, piglit, csv)

struct Presentation;
std::string render(const Presentation& shown, Format format, const Style& style);

inline constexpr Format diff_formats[] = {Format::table, Format::json, Format::markdown};
std::string render(const Diff& diff, Format format, const Style& style);

struct ManyReports;
inline constexpr Format overview_formats[] = {Format::table, Format::json, Format::markdown, Format::html};
std::string render(const ManyReports& many, Format format, const Style& style);

}  // namespace vksi

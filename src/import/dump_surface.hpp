#pragma once

#include "import/dump_lines.hpp"
#include "report/report.hpp"

namespace vksi {

// One "GPU id" block of the "Presentable Surfaces" section, or a piece of one. It holds only the parts that were whole.
struct DumpSurface {
    std::vector<SurfaceKind> kinds;
    Surface data;
    std::vector<Mode> answered_modes;
    bool asked_per_mode = false;
    bool asked_without_mode = false;   // as versions before 1.3.265 did, which is no valid query
    std::vector<std::string> missing;  // the parts that every block has, and this one lacks
    std::optional<size_t> first_damaged_line;
    bool has_heading = false;
    bool ends_the_file = false;
    bool repeats_a_mode = false;
    bool lost_last_number = false;
    std::vector<std::string> unknown_names;
};

// Whether only a surface's block has such a line, so that a pasted piece may start with it.
bool is_of_a_surface(const DumpLine& line);
// Reads up to the next block or section.
DumpSurface read_surface_block(DumpLines& lines);

}  // namespace vksi

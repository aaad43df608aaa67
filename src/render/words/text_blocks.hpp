#pragma once

// The pieces of text that every view is made of. None of their text is escaped yet.

#include "report/report.hpp"

namespace vksi {

enum class Tone { plain, good, warning, bad, quiet };

struct Line {
    std::string text;
    Tone tone = Tone::plain;
    bool operator==(const Line&) const = default;
};

struct NamedValue {
    std::string_view name;
    std::string value;
};

struct Row {
    std::vector<Line> cells;
    std::vector<CaseId> evidence{};  // the swapchains behind the last cell
    bool has_matrix = false;
};

// Rows under one label, or a remark in their place.
struct Block {
    std::string label;
    std::vector<Row> rows;
    Line remark{};
};

struct Table {
    std::vector<std::string> header;  // the first is above the labels
    std::vector<Block> blocks;
};

// All of a block's text but its label, as a key for merging blocks that read the same.
std::string contents_of(const Block& block);
std::string capitalised(std::string_view text);
// Joins the parts that are not empty.
std::string join_present(std::vector<std::string> parts, std::string_view separator);

// "win32 (on xcb)"
std::string name_surface(const Surface& surface);
// The driver and its version, without what the GPU's name says already.
std::string name_driver(const Device& device, bool with_api_version = true);
// "xcb, xlib: fifo, mailbox", cut short if it is long.
std::string describe_cases(const std::vector<CaseId>& cases);
bool has_every_gravity(const ScalingSupport& scaling);
// The banner of data that was not measured. Empty for a probe.
std::string source_label(Source source);

}  // namespace vksi

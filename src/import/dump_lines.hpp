#pragma once

#include "report/report.hpp"

namespace vksi {

struct RawLine {
    size_t number = 0;  // in the file
    std::string text{};
    bool whole = true;
};

// vulkaninfo's HTML has one <summary> for each line of its text. This gives them back as those lines.
class HtmlLines {
  public:
    explicit HtmlLines(std::string_view html) : rest_(html) {}

    // Nothing at the end. Throws a UserError if the nesting is too deep.
    std::optional<RawLine> next();
    size_t depth() const { return depth_; }

  private:
    std::string_view consume(size_t size);

    std::string_view rest_;
    size_t number_ = 1;
    size_t depth_ = 0;
};

// "key = value", "key: count = 3", "key:" or a bare word. Indentation is dropped, since it rarely survives a paste, and
// a heading needs no colon, since the HTML has none.
struct DumpLine {
    size_t number = 0;
    std::string text;
    std::string key;
    std::string value;
    std::optional<size_t> count;
    bool whole = true;  // if not, the file ends in it, and 256 may read as 25
};

// Reads vulkaninfo's text or HTML a line at a time, without blank lines, underlines or the loader's messages.
class DumpLines {
  public:
    DumpLines(std::string_view text, bool is_html);

    // Null at the end.
    const DumpLine* peek() const { return line_ ? &*line_ : nullptr; }
    DumpLine take();
    bool has_open_elements() const { return html_ && html_->depth() > 0; }

    // The bare items under a heading, "None" among them. Nothing if some are missing.
    std::optional<std::vector<std::string>> take_items(const DumpLine& heading);
    // Throws a UserError that names the line.
    static uint32_t number_in(const DumpLine& line);

  private:
    void advance();
    std::optional<RawLine> next_text_line();

    std::string_view rest_;
    std::optional<HtmlLines> html_;
    size_t number_ = 0;
    std::optional<DumpLine> line_;
};

bool is_item(const DumpLine& line);
// "GPU0:", which opens that GPU's properties.
bool names_gpu(const DumpLine& line);
bool starts_surface_block(const DumpLine& line);
bool ends_surface_block(const DumpLine& line);

// One "GPU id" block of the "Presentable Surfaces" section, or a piece of one. It holds only the parts that were whole.
struct DumpSurface {
    std::vector<SurfaceKind> kinds;
    Surface data;
    std::vector<Mode> answered_modes;
    bool asked_per_mode = false;
    bool asked_without_mode = false;   // before 1.3.265, which was an invalid query
    std::vector<std::string> missing;  // the parts that every block has, and this one lacks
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

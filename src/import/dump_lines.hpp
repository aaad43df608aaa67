#pragma once

#include "import/html_lines.hpp"

namespace vksi {

// "key = value", "key: count = 3", "key:" or a bare word. Nothing depends on the depth of the indentation, which rarely
// survives a paste. A heading needs no colon, since the HTML has none.
struct DumpLine {
    size_t number = 0;
    std::string text{};
    std::string key{};
    std::string value{};
    std::optional<size_t> count{};  // is `unreadable_count` if there is one, but it is cut off or no number
    bool is_whole = true;           // false if the file ends in it, so that 256 may read as 25
    bool is_mended = false;         // another program's message was taken out of its middle

    // These help to find a line that such a message has broken in two.
    bool is_indented = false;
    bool follows_blank = false;  // or an underline
};

inline constexpr size_t unreadable_count = SIZE_MAX;

// Returns nothing unless the value is a number of 32 bits.
std::optional<uint32_t> number_in(const DumpLine& line);

// Most messages have some, as in "radv: no device", and few of vulkaninfo's own lines do.
bool has_words_after_colon(const DumpLine& line);

// Whether it is like "GPU0:", which opens that GPU's properties.
bool names_gpu(const DumpLine& line);
bool starts_surface_block(const DumpLine& line);

// Reads vulkaninfo's text or HTML a line at a time. It leaves out blank lines, underlines, and the messages of the
// loader and the drivers as far as their beginnings are known.
class DumpLines {
  public:
    DumpLines(std::string_view text, bool is_html);

    // Returns null at the end.
    const DumpLine* peek() const { return line_ ? &*line_ : nullptr; }
    DumpLine take();
    // vulkaninfo writes HTML to a file, where no message can get into it.
    bool may_hold_messages() const { return !html_; }
    bool has_open_elements() const { return html_ && html_->depth() > 0; }

  private:
    void advance();
    std::optional<RawLine> next_text_line();

    std::string_view rest_;
    std::optional<HtmlLines> html_;
    size_t number_ = 0;
    std::optional<DumpLine> line_;
};

}  // namespace vksi

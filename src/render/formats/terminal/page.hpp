#pragma once

// Text for a terminal of a given width. Everything but add_line() makes its text printable.

#include "render/formats/terminal/style.hpp"
#include "render/formats/terminal/wrapping.hpp"
#include "render/words/text_blocks.hpp"

namespace vksi {

class Page {
  public:
    explicit Page(const Style& style);

    const std::string& text() const { return text_; }
    size_t width() const { return width_; }
    // Returns the words in the tone's colour, if the style has colours.
    std::string paint(std::string_view words, Tone tone) const;
    // A tick or a cross with its blank, if the style has symbols.
    std::string symbol(Tone tone) const;

    // Takes text of our own that is laid out already.
    void add_line(std::string line);
    // Adds an empty line, unless there is one or the page is empty.
    void add_gap();
    // Wraps `body` after `lead`, and indents the further lines by `hang`.
    void add_text(const Line& lead, const Line& body, size_t hang);
    // Indents the further lines by two more than the first.
    void add_text(size_t indent, const Line& body);
    // Indents every line alike.
    void add_paragraph(size_t indent, const Line& body);
    // Breaks a list between its items.
    void add_list(size_t indent, const Line& body);
    // Puts a backslash where it breaks the command, so that it can still be pasted.
    void add_command(size_t indent, const std::vector<std::string>& pieces);

  private:
    Style style_;
    size_t width_;
    std::string text_;
};

}  // namespace vksi

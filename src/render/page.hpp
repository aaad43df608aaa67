#pragma once

// Text for a terminal of a given width. Everything that passes through here is made printable.

#include "render/render.hpp"
#include "render/report_view.hpp"

namespace vksi {

std::string padded(std::string_view text, size_t width);

class Page {
  public:
    explicit Page(const Style& style);

    size_t width() const { return width_; }
    std::string paint(std::string_view words, Tone tone) const;
    std::string symbol(Tone tone) const;

    // For text of our own that is laid out already.
    void raw(std::string line);
    void gap();
    // Wraps `body` after `lead`, and indents the further lines by `hang`.
    void flow(const Line& lead, const Line& body, size_t hang);
    void flow(size_t indent, const Line& body) { flow({std::string(indent, ' ')}, body, indent + 2); }
    // A list, broken between its items.
    void items(size_t indent, const Line& body);
    // With a backslash where it is broken, so that it can still be pasted.
    void command(size_t indent, const std::vector<std::string>& pieces);

    // If its columns do not fit, the labels get lines of their own, and at last each row does.
    void table(const Table& table);
    // If its columns do not fit, the rest follow in tables of their own.
    void columns(const Table& table);

    std::string text;

  private:
    using Widths = std::vector<size_t>;
    static std::optional<Widths> fit(const Table& table, size_t room);
    void lay_out(const Table& table, const Widths& widths, bool labels_above);
    void list(const Table& table);

    Style style_;
    size_t width_;
};

}  // namespace vksi

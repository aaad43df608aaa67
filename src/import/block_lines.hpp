#pragma once

// The lines of one surface's block. They have only a few forms, so any other line is another program's message. Such a
// message is left out if it stands on a line of its own, and is damage if it may have swallowed part of the dump.

#include <deque>

#include "import/dump_lines.hpp"

namespace vksi {

struct BlockLine : DumpLine {
    bool is_damaged = false;
};

// Whether it is a bare name, as in a list.
bool is_item(const DumpLine& line);

class BlockLines {
  public:
    // Takes the dump's lines up to the next block or section.
    explicit BlockLines(DumpLines& dump);

    // Returns null at the end of the block.
    const BlockLine* peek() const { return lines_.empty() ? nullptr : &lines_.front(); }
    BlockLine take();
    // Takes the items under a heading, of which "None" is one. Returns nothing if some may be missing.
    std::optional<std::vector<std::string>> take_items(const DumpLine& heading);

    bool ends_the_file() const { return ends_the_file_; }

  private:
    void sort_out_messages();

    std::deque<BlockLine> lines_;
    bool ends_the_file_ = false;
};

}  // namespace vksi

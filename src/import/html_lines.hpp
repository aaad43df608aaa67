#pragma once

#include "base/text/text.hpp"

namespace vksi {

// A line of a dump as it stands in the file.
struct RawLine {
    size_t number = 0;
    std::string text{};
    bool is_whole = true;    // false if the file ends in it
    bool is_mended = false;  // another program's message was taken out of its middle
};

// vulkaninfo's HTML has one <summary> for each line of its text. This gives them back as those lines.
class HtmlLines {
  public:
    explicit HtmlLines(std::string_view html) : rest_(html) {}

    // Returns nothing at the end. Throws a UserError if the nesting is too deep.
    std::optional<RawLine> next();
    size_t depth() const { return depth_; }

  private:
    std::string_view consume(size_t size);

    std::string_view rest_;
    size_t number_ = 1;
    size_t depth_ = 0;
};

}  // namespace vksi

#pragma once

#include "base/text.hpp"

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

}  // namespace vksi

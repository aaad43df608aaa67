#pragma once

#include "render/formats/markup.hpp"
#include "render/words/text_blocks.hpp"

namespace vksi::html {

inline std::string_view class_of(Tone tone) {
    switch (tone) {
        case Tone::good: return "good";
        case Tone::warning: return "warning";
        case Tone::bad: return "bad";
        case Tone::quiet: return "quiet";
        case Tone::plain: break;
    }
    return "plain";
}

// Returns the line, escaped, as an element whose class is its tone.
inline std::string element(std::string_view tag, const Line& line, std::string_view second_class = "") {
    const std::string classes = join_present({cat(class_of(line.tone)), cat(second_class)}, " ");
    return cat("<", tag, " class=\"", classes, "\">", escape_markup(line.text), "</", tag, ">\n");
}

}  // namespace vksi::html

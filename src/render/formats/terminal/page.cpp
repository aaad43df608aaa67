#include "render/formats/terminal/page.hpp"

#include "base/text/unicode.hpp"
#include "render/words/shell.hpp"

namespace vksi {
namespace {

constexpr size_t narrowest_page = 40;

std::string_view ansi_code_of(Tone tone) {
    switch (tone) {
        case Tone::good: return "32";
        case Tone::warning: return "33";
        case Tone::bad: return "1;31";
        case Tone::quiet: return "2";
        case Tone::plain: break;
    }
    return "";
}

}  // namespace

Page::Page(const Style& style) : style_(style), width_(std::max(style.width, narrowest_page)) {}

std::string Page::paint(std::string_view words, Tone tone) const {
    if (!style_.colour || tone == Tone::plain || words.empty()) return std::string(words);
    return cat("\x1b[", ansi_code_of(tone), "m", words, "\x1b[0m");
}

std::string Page::symbol(Tone tone) const {
    if (style_.symbols && tone == Tone::good) return "\xE2\x9C\x93 ";
    if (style_.symbols && tone == Tone::bad) return "\xE2\x9C\x97 ";
    return "";
}

void Page::add_line(std::string line) {
    line.erase(line.find_last_not_of(' ') + 1);
    text_ += line + "\n";
}

void Page::add_gap() {
    if (!text_.empty() && !text_.ends_with("\n\n")) text_ += "\n";
}

void Page::add_text(const Line& lead, const Line& body, size_t hang) {
    const size_t first_width = room_left(width_, display_width(lead.text));
    std::string start = paint(lead.text, lead.tone);
    for (const std::string& line : wrap_words(body.text, first_width, room_left(width_, hang))) {
        add_line(start + paint(line, body.tone));
        start.assign(hang, ' ');
    }
}

void Page::add_text(size_t indent, const Line& body) { add_text({std::string(indent, ' ')}, body, indent + 2); }

void Page::add_paragraph(size_t indent, const Line& body) { add_text({std::string(indent, ' ')}, body, indent); }

void Page::add_list(size_t indent, const Line& body) {
    for (const std::string& line : wrap_phrases(body.text, room_left(width_, indent))) {
        add_line(std::string(indent, ' ') + paint(line, body.tone));
    }
}

void Page::add_command(size_t indent, const std::vector<std::string>& pieces) {
    // Windows' two shells do not agree on how a line goes on.
    if (Shell{}.is_windows) {
        add_line(std::string(indent, ' ') + join(pieces, " "));
        return;
    }
    std::string line = std::string(indent, ' ') + pieces.front();
    for (size_t i = 1; i < pieces.size(); ++i) {
        const size_t backslash = i + 1 < pieces.size() ? 2 : 0;
        if (display_width(line) + 1 + display_width(pieces[i]) + backslash <= width_) {
            line += " " + pieces[i];
            continue;
        }
        add_line(line + " \\");
        // A long piece gets less indent, so that it still fits.
        const size_t spare = room_left(width_, pieces[i].size() + backslash);
        line = std::string(std::clamp<size_t>(spare, 1, indent + 2), ' ') + pieces[i];
    }
    add_line(line);
}

}  // namespace vksi

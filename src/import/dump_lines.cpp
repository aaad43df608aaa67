#include "import/dump_lines.hpp"

namespace vksi {
namespace {

constexpr size_t nowhere = std::string_view::npos;

// Standard error is not buffered and standard output is, so a message can land in the middle of a line.
size_t find_message(std::string_view line) {
    if (!has_text(line, ":")) return nowhere;
    const std::string text = lower(line);
    size_t first = nowhere;
    for (const std::string_view start :
         {"warning: ", "error: ", "warning | ", "error | ", "debug | ", "info | ", "[vulkan loader] ",
          "[gamescope wsi] ", "mesa: ", "mesa-intel: ", "mesa-loader: ", "tu: error: ", "libegl ", "libgl ", "[mvk-"}) {
        first = std::min(first, text.find(start));
    }
    return first;
}

// Returns the length of the colour code that the text starts with, as in a terminal's log, or 0.
size_t measure_colour_code(std::string_view text) {
    if (!text.starts_with("\x1b[")) return 0;
    const size_t last = text.find_first_not_of("0123456789;?", 2);
    if (last == nowhere) return text.size();
    // A broken code must not take the first byte of a letter with it.
    const bool is_broken = static_cast<unsigned char>(text[last]) > 0x7F;
    return is_broken ? last : last + 1;
}

std::string without_decoration(std::string_view raw) {
    constexpr std::string_view no_break_space = "\xC2\xA0";  // from a web page
    std::string text;
    text.reserve(raw.size());
    while (!raw.empty()) {
        if (const size_t code = measure_colour_code(raw); code > 0) {
            raw.remove_prefix(code);
        } else if (raw.starts_with(no_break_space)) {
            text += ' ';
            raw.remove_prefix(no_break_space.size());
        } else {
            text += raw.front();
            raw.remove_prefix(1);
        }
    }
    return text;
}

std::optional<size_t> take_count(DumpLine& line) {
    // Before 1.1.126, some counts follow their key with no colon.
    constexpr std::string_view word = "count";
    const bool is_in_key = line.key.ends_with(" count") || line.key.ends_with("\tcount");
    if (!is_in_key && !line.value.starts_with(word)) return std::nullopt;
    if (is_in_key) line.key = std::string(trim(line.key.substr(0, line.key.size() - word.size())));
    const std::optional<int64_t> number = parse_integer(trim(line.text.substr(line.text.rfind('=') + 1)));
    // A count that was cut off must not pass for a short list.
    if (!line.is_whole || !number || *number < 0) return unreadable_count;
    return static_cast<size_t>(*number);
}

// Returns nothing for a blank line or an underline.
std::optional<DumpLine> parse_line(const RawLine& raw) {
    const std::string plain = without_decoration(raw.text);
    // A quoted reply starts each line with ">".
    const std::string_view margin = std::string_view(plain).substr(0, plain.find_first_not_of("> \t"));
    const std::string_view text = trim(std::string_view(plain).substr(margin.size()));
    if (text.find_first_not_of("=-") == nowhere) return std::nullopt;

    DumpLine line{
        .number = raw.number, .text = std::string(text), .is_whole = raw.is_whole, .is_mended = raw.is_mended};
    const size_t separator = text.find_first_of(":=");
    // The blanks that align an equals sign are no indentation.
    line.is_indented = separator != 0 && (margin.ends_with('\t') || margin.ends_with("  "));
    line.key = trim(text.substr(0, separator));
    if (separator == nowhere) return line;
    line.value = trim(text.substr(separator + 1));
    line.count = take_count(line);
    return line;
}

}  // namespace

std::optional<uint32_t> number_in(const DumpLine& line) {
    const std::optional<int64_t> value = parse_integer(line.value);
    if (!value || *value < 0 || *value > UINT32_MAX) return std::nullopt;
    return static_cast<uint32_t>(*value);
}

// Newer versions write "GPU id = 0" where they list a layer's GPUs.
bool starts_surface_block(const DumpLine& line) {
    return line.key == "GPU id" && line.text.find(':') < line.text.find('=');
}

bool has_words_after_colon(const DumpLine& line) {
    const size_t colon = line.text.find(':');
    return colon != nowhere && colon + 1 < line.text.size() && !line.count;
}

bool names_gpu(const DumpLine& line) {
    return line.key.starts_with("GPU") && line.value.empty() && line.is_whole && parse_integer(line.key.substr(3));
}

DumpLines::DumpLines(std::string_view text, bool is_html) : rest_(text) {
    if (is_html) html_.emplace(text);
    advance();
}

std::optional<RawLine> DumpLines::next_text_line() {
    if (rest_.empty()) return std::nullopt;
    RawLine line;
    while (true) {
        const size_t end = std::min(rest_.find_first_of("\r\n"), rest_.size());
        const bool has_ending = end < rest_.size();
        const size_t message = find_message(rest_.substr(0, end));
        line.text += rest_.substr(0, std::min(message, end));
        line.number = ++number_;
        rest_.remove_prefix(end);
        if (has_ending) rest_.remove_prefix(rest_.starts_with("\r\n") ? 2 : 1);

        if (message == nowhere || rest_.empty()) {
            line.is_whole = has_ending && message == nowhere;
            return line;
        }
        // What follows the message is the rest of the line that it has interrupted.
        if (line.text.find_last_not_of(" \t") == nowhere) continue;
        // No line has a tab in its middle, so what stood before the message was only the message's own beginning.
        line.is_mended = !rest_.starts_with('\t');
        if (!line.is_mended) line.text.clear();
    }
}

void DumpLines::advance() {
    line_.reset();
    for (bool follows_blank = false; !line_; follows_blank = true) {
        const std::optional<RawLine> raw = html_ ? html_->next() : next_text_line();
        if (!raw) return;
        line_ = parse_line(*raw);
        if (line_) line_->follows_blank = follows_blank;
    }
}

DumpLine DumpLines::take() {
    DumpLine line = std::move(line_).value_or(DumpLine{});
    advance();
    return line;
}

}  // namespace vksi

#include "import/dump_lines.hpp"

namespace vksi {
namespace {

// Standard error is not buffered and standard output is, so a message can land in the middle of a line.
size_t find_message(std::string_view line) {
    size_t first = std::string_view::npos;
    if (!has_text(line, ":")) return first;
    for (const std::string_view start :
         {"WARNING: ", "ERROR: ", "WARNING | ", "ERROR | ", "MESA: ", "MESA-INTEL: ", "[mvk-"}) {
        first = std::min(first, line.find(start));
    }
    return first;
}

std::string without_decoration(std::string_view raw) {
    std::string text;
    text.reserve(raw.size());
    for (size_t i = 0; i < raw.size(); ++i) {
        if (raw.substr(i).starts_with("\x1b[")) {  // a colour code, from a terminal's log
            i = std::min(raw.find_first_not_of("0123456789;?", i + 2), raw.size());
            if (i < raw.size() && static_cast<unsigned char>(raw[i]) > 0x7F)
                --i;  // a broken one must not split a letter
            continue;
        }
        const bool no_break = raw.substr(i).starts_with("\xC2\xA0");  // from a web page
        text += no_break ? ' ' : raw[i];
        if (no_break) ++i;
    }
    // A quoted reply starts each line with ">".
    return std::string(trim(std::string_view(text).substr(std::min(text.find_first_not_of("> \t"), text.size()))));
}

DumpLine parse_line(const RawLine& raw, std::string text) {
    DumpLine line{.number = raw.number, .text = std::move(text), .whole = raw.whole};
    const std::string_view view = line.text;
    const size_t split = view.find_first_of(":=");
    line.key = trim(view.substr(0, split));
    if (split == std::string_view::npos) return line;
    line.value = trim(view.substr(split + 1));
    // Before 1.1.126, some counts follow their key with no colon.
    constexpr std::string_view count = "count";
    const bool in_key = line.key.ends_with(" count") || line.key.ends_with("\tcount");
    if (in_key) line.key = std::string(trim(std::string_view(line.key).substr(0, line.key.size() - count.size())));
    if (in_key || line.value.starts_with(count)) {
        // A count that was cut off must not pass for a short list.
        const std::optional<int64_t> number = parse_integer(trim(view.substr(view.rfind('=') + 1)));
        line.count = static_cast<size_t>(line.whole ? number.value_or(-1) : -1);
    }
    return line;
}

}  // namespace

bool is_item(const DumpLine& line) {
    return line.text.find_first_of(" \t`:=") == std::string::npos && !has_text(line.text, "_surface_maintenance") &&
           (line.text == "None" || line.text == "UNDEFINED" || has_text(line.text, "_"));
}

// Newer versions write "GPU id = 0" where they list a layer's GPUs.
bool starts_surface_block(const DumpLine& line) {
    return line.key == "GPU id" && line.text.find(':') < line.text.find('=');
}

bool ends_surface_block(const DumpLine& line) {
    return starts_surface_block(line) || line.key == "Groups" || line.key == "Device Groups" ||
           line.key == "Device Properties and Extensions" || line.key.starts_with("Display") ||
           line.key.starts_with("VkPhysicalDevice") || names_gpu(line);
}

bool names_gpu(const DumpLine& line) {
    return line.key.starts_with("GPU") && line.value.empty() && line.whole && parse_integer(line.key.substr(3));
}

DumpLines::DumpLines(std::string_view text, bool is_html) : rest_(text) {
    if (is_html) html_.emplace(text);
    advance();
}

std::optional<RawLine> DumpLines::next_text_line() {
    if (rest_.empty()) return std::nullopt;
    RawLine line;
    for (size_t message = 0; message != std::string_view::npos && !rest_.empty();) {
        const size_t end = std::min(rest_.find_first_of("\r\n"), rest_.size());
        const std::string_view raw = rest_.substr(0, end);
        message = find_message(raw);
        line.text += raw.substr(0, message);
        line.number = ++number_;
        line.whole = end < rest_.size() && message == std::string_view::npos;
        rest_.remove_prefix(std::min(rest_.size(), end + (rest_.substr(end).starts_with("\r\n") ? 2 : 1)));
    }
    return line;
}

void DumpLines::advance() {
    line_.reset();
    while (!line_) {
        const std::optional<RawLine> raw = html_ ? html_->next() : next_text_line();
        if (!raw) return;
        std::string text = without_decoration(raw->text);
        if (text.find_first_not_of("=-") != std::string::npos) line_ = parse_line(*raw, std::move(text));
    }
}

DumpLine DumpLines::take() {
    DumpLine line = std::move(line_).value_or(DumpLine{});
    advance();
    return line;
}

std::optional<std::vector<std::string>> DumpLines::take_items(const DumpLine& heading) {
    std::vector<std::string> items;
    if (line_ && line_->text == "None") return std::vector{take().text};
    while (line_ && items.size() < heading.count.value_or(SIZE_MAX)) {
        // Version 1.3.265 repeats the list's name before each item.
        if (heading.count && line_->key == heading.key && !line_->count) line_->text = line_->value;
        // Some other program's line in the middle of a list has spaces and no key of vulkaninfo's.
        const bool foreign = heading.count && has_text(line_->key, " ") && !ends_surface_block(*line_) && !line_->count;
        if (!is_item(*line_) && !foreign) break;
        const DumpLine line = take();
        // A cut can leave another valid name, as FIFO_RELAXED leaves FIFO. Whole names end in their suffix.
        const bool has_suffix =
            line.text.ends_with("_KHR") || line.text.ends_with("_EXT") || line.text.ends_with("_surface");
        if (!foreign && (line.whole || has_suffix)) items.push_back(line.text);
    }
    const bool complete = heading.count ? items.size() == *heading.count : line_ && line_->whole;
    return complete ? std::optional(items) : std::nullopt;
}

uint32_t DumpLines::number_in(const DumpLine& line) {
    const std::optional<int64_t> value = parse_integer(line.value);
    if (!value || *value < 0 || *value > 0xFFFFFFFF) {
        throw UserError(cat("at line ", line.number, ": ", line.key, " should be a number, not \"",
                            line.value.substr(0, 80), "\""));
    }
    return static_cast<uint32_t>(*value);
}

}  // namespace vksi

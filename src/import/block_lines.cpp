#include "import/block_lines.hpp"

namespace vksi {
namespace {

// A surface with 2,000 formats has fewer.
constexpr size_t most_lines_in_block = 10'000;

bool names_kind(const DumpLine& line) { return line.key == "Surface type" || line.key == "Surface types"; }

bool ends_block(const DumpLine& line) {
    if (starts_surface_block(line) || names_gpu(line)) return true;
    if (contains({"Groups", "Device Groups", "Device Properties and Extensions"}, line.key)) return true;
    return line.key.starts_with("Group ") || line.key.starts_with("Display") ||
           line.key.starts_with("VkPhysicalDevice");
}

// Whether it is written as vulkaninfo writes a value of an enumeration, or the name of an extension.
bool is_constant(std::string_view word) {
    if (word.empty() || !is_made_of(word, "")) return false;
    if (word == "None" || word.starts_with("VK_") || word.starts_with("UNKNOWN_")) return true;
    // Formats such as ASTC_4x4 have the only small letter.
    return std::ranges::none_of(word, [](char letter) { return letter >= 'a' && letter <= 'z' && letter != 'x'; });
}

bool is_value(std::string_view word) {
    return is_constant(word) || contains({"true", "false", "No type found"}, word) || parse_integer(word);
}

bool has_known_form(const DumpLine& line) {
    // That the file ends in it is another matter.
    if (!line.is_whole) return true;
    const bool has_known_key = is_made_of(line.key, "[]") || names_kind(line) || line.key == "Present Modes";
    if (line.key.empty() || !has_known_key) return false;
    if (line.count) return line.count != unreadable_count;
    if (has_words_after_colon(line) && !names_kind(line)) return false;
    if (line.text == line.key) return is_constant(line.key) || line.key.starts_with("Vk");
    return line.value.empty() || is_value(line.value);
}

}  // namespace

bool is_item(const DumpLine& line) {
    if (line.text.find_first_of(" \t`:=") != std::string::npos || has_text(line.text, "_surface_maintenance")) {
        return false;
    }
    return line.text == "None" || line.text == "UNDEFINED" || has_text(line.text, "_");
}

BlockLines::BlockLines(DumpLines& dump) {
    bool has_kind = false;
    while (dump.peek() && !ends_block(*dump.peek())) {
        // This is another block, whose heading was lost.
        if (names_kind(*dump.peek()) && std::exchange(has_kind, true)) break;
        const DumpLine line = dump.take();
        if (lines_.size() < most_lines_in_block) {
            lines_.push_back({line});
        } else {
            lines_.back().is_damaged = true;
        }
    }
    ends_the_file_ = !dump.peek();
    if (dump.may_hold_messages()) sort_out_messages();
}

// A message that lands in a line leaves its two halves on two lines, and the second half is never indented. So whether
// a strange line is a whole message depends on the line after it, and this goes from the last line to the first.
void BlockLines::sort_out_messages() {
    std::deque<BlockLine> kept;
    for (auto line = lines_.rbegin(); line != lines_.rend(); ++line) {
        if (!has_known_form(*line)) {
            const BlockLine* const next = kept.empty() ? nullptr : &kept.front();
            const bool next_is_intact = next && next->is_indented && !(line->is_indented && next->follows_blank);
            // This is how a shell's prompt or a Markdown fence ends a pasted piece.
            const bool trails_the_block = !next && !line->is_indented;
            if (!line->is_mended && (next_is_intact || trails_the_block)) {
                // If it was the second half, the first must not pass for a message on a line of its own.
                if (!line->is_indented && !kept.empty()) kept.front().follows_blank = true;
                continue;
            }
            line->is_damaged = true;
        }
        kept.push_front(std::move(*line));
    }
    lines_ = std::move(kept);
}

BlockLine BlockLines::take() {
    BlockLine line = std::move(lines_.front());
    lines_.pop_front();
    return line;
}

std::optional<std::vector<std::string>> BlockLines::take_items(const DumpLine& heading) {
    if (peek() && peek()->text == "None") return std::vector{take().text};
    std::vector<std::string> items;
    while (peek() && !peek()->is_damaged && items.size() < heading.count.value_or(SIZE_MAX)) {
        BlockLine& next = lines_.front();
        // Version 1.3.265 repeats the list's name before each item.
        if (heading.count && next.key == heading.key && !next.count) next.text = next.value;
        if (!is_item(next)) break;
        const BlockLine line = take();
        // A cut can leave another valid name, as FIFO_RELAXED leaves FIFO. Whole names end in their suffix.
        const bool has_suffix =
            line.text.ends_with("_KHR") || line.text.ends_with("_EXT") || line.text.ends_with("_surface");
        if (line.is_whole || has_suffix) items.push_back(line.text);
    }
    if (heading.count) return items.size() == *heading.count ? std::optional(items) : std::nullopt;
    // Without a count, only a sound line after the list shows that it is whole.
    const bool is_closed = peek() ? peek()->is_whole && !peek()->is_damaged : !ends_the_file_;
    return is_closed ? std::optional(items) : std::nullopt;
}

}  // namespace vksi

#include "render/page.hpp"

#include <numeric>

namespace vksi {
namespace {

constexpr size_t margin = 2;
constexpr size_t gutter = 2;

// A word that is longer than a line stays whole.
std::vector<std::string> wrap(std::string_view text, size_t first_width, size_t width) {
    const std::string safe = printable(text);
    std::vector<std::string> lines{""};
    size_t used = 0;
    for (const std::string_view word : split(safe, ' ')) {
        const size_t size = display_width(word);
        if (used > 0 && used + 1 + size > (lines.size() == 1 ? first_width : width)) {
            lines.emplace_back();
            used = 0;
        }
        lines.back() += cat(used > 0 ? " " : "", word);
        used += size + (used > 0 ? 1 : 0);
    }
    return lines;
}

size_t minus(size_t from, size_t amount) { return from - std::min(from, amount); }

// One column's lines within a block.
using Strip = std::vector<Line>;

// The items of a list, each with its comma or semicolon.
std::vector<std::string> phrases_of(std::string_view text) {
    const std::string safe = printable(text);
    std::vector<std::string> phrases{""};
    for (const std::string_view word : split(safe, ' ')) {
        if (phrases.back().ends_with(',') || phrases.back().ends_with(';')) phrases.emplace_back();
        phrases.back() += cat(phrases.back().empty() ? "" : " ", word);
    }
    return phrases;
}

// Breaks between phrases where it can.
void pour(Strip& strip, const Line& cell, size_t width) {
    const size_t top = strip.size();
    for (const std::string& phrase : phrases_of(cell.text)) {
        if (strip.size() > top && display_width(strip.back().text) + 1 + display_width(phrase) <= width) {
            strip.back().text += " " + phrase;
            continue;
        }
        for (std::string& line : wrap(phrase, width, width)) strip.push_back({std::move(line), cell.tone});
    }
}

// Short phrases and single words are never broken.
size_t least_width(std::string_view cell, size_t short_phrase) {
    size_t least = 0;
    for (const std::string& phrase : phrases_of(cell)) {
        if (display_width(phrase) <= short_phrase) least = std::max(least, display_width(phrase));
        for (const std::string_view word : split(phrase, ' ')) least = std::max(least, display_width(word));
    }
    return least;
}

// The columns from `first` up to `end`, without empty rows. A long value that repeats its neighbour's is said once.
Table slice(const Table& whole, size_t first, size_t end) {
    const auto part = [&](const auto& items, size_t skipped) {
        return std::vector(items.begin() + static_cast<std::ptrdiff_t>(first + skipped),
                           items.begin() + static_cast<std::ptrdiff_t>(end + skipped));
    };
    Table table{part(whole.header, 1), {}};
    table.header.insert(table.header.begin(), whole.header.front());
    for (const Block& block : whole.blocks) {
        std::vector<Line> cells = part(block.rows.front().cells, 0);
        if (std::ranges::all_of(cells, [](const Line& it) { return it.tone == Tone::quiet; })) continue;
        constexpr size_t long_value = 24;
        for (size_t i = cells.size() - 1; i > 0; --i) {
            if (cells[i] == cells[i - 1] && cells[i].text.size() > long_value) cells[i] = {"(the same)", Tone::quiet};
        }
        table.blocks.push_back({block.label, {{cells}}});
    }
    return table;
}

}  // namespace

std::string padded(std::string_view text, size_t width) {
    return cat(text, std::string(minus(width, display_width(text)), ' '));
}

Page::Page(const Style& style) : style_(style), width_(std::max<size_t>(style.width, 40)) {}

std::string Page::paint(std::string_view words, Tone tone) const {
    constexpr std::string_view codes[] = {"", "32", "33", "1;31", "2"};
    return style_.colour && tone != Tone::plain && !words.empty()
               ? cat("\x1b[", codes[static_cast<size_t>(tone)], "m", words, "\x1b[0m")
               : std::string(words);
}

std::string Page::symbol(Tone tone) const {
    if (!style_.symbols) return "";
    return tone == Tone::good ? "\xE2\x9C\x93 " : tone == Tone::bad ? "\xE2\x9C\x97 " : "";
}

void Page::raw(std::string line) {
    line.erase(line.find_last_not_of(' ') + 1);
    text += line + "\n";
}

void Page::gap() {
    if (!text.empty() && !text.ends_with("\n\n")) text += "\n";
}

void Page::flow(const Line& lead, const Line& body, size_t hang) {
    std::string start = paint(lead.text, lead.tone);
    for (const std::string& line : wrap(body.text, minus(width_, display_width(lead.text)), minus(width_, hang))) {
        raw(start + paint(line, body.tone));
        start.assign(hang, ' ');
    }
}

void Page::items(size_t indent, const Line& body) {
    Strip strip;
    pour(strip, body, minus(width_, indent));
    for (const Line& line : strip) raw(std::string(indent, ' ') + paint(line.text, line.tone));
}

void Page::command(size_t indent, const std::vector<std::string>& pieces) {
    // Windows' two shells do not agree on how a line goes on.
    if (Shell{}.is_windows) return raw(std::string(indent, ' ') + join(pieces, " "));
    std::string line = std::string(indent, ' ') + pieces.front();
    for (size_t i = 1; i < pieces.size(); ++i) {
        const size_t backslash = i + 1 < pieces.size() ? 2 : 0;
        if (display_width(line) + 1 + display_width(pieces[i]) + backslash > width_) {
            raw(line + " \\");
            line.assign(std::min(indent + 2, std::max<size_t>(minus(width_, pieces[i].size() + backslash), 1)) - 1,
                        ' ');
        }
        line += " " + pieces[i];
    }
    raw(line);
}

// Narrows the widest column until all fit.
std::optional<Page::Widths> Page::fit(const Table& table, size_t room) {
    Widths widths(table.header.size()), least(table.header.size());
    const auto measure = [&](size_t column, std::string_view cell, size_t short_phrase = 18) {
        widths[column] = std::max(widths[column], display_width(printable(cell)));
        least[column] = std::max(least[column], least_width(cell, short_phrase));
    };
    for (size_t column = 0; column < widths.size(); ++column) measure(column, table.header[column], 0);
    for (const Block& block : table.blocks) {
        measure(0, block.label);
        for (const Row& row : block.rows) {
            for (size_t i = 0; i < row.cells.size(); ++i) measure(i + 1, row.cells[i].text);
        }
    }
    const auto total = [](const Widths& all) {
        return std::accumulate(all.begin(), all.end(), gutter * (all.size() - 1));
    };
    if (total(least) > room) return std::nullopt;
    for (size_t& width : widths) width = std::min(width, room);
    while (total(widths) > room) {
        size_t widest = 0;
        const auto weight = [&](size_t column) {
            return widths[column] > least[column] ? widths[column] * (column == 0 ? 2 : 1) : 0;
        };
        for (size_t column = 1; column < widths.size(); ++column)
            widest = weight(column) > weight(widest) ? column : widest;
        --widths[widest];
    }
    return widths;
}

void Page::lay_out(const Table& table, const Widths& widths, bool labels_above) {
    const auto write = [&](const std::vector<Strip>& strips) {
        size_t height = 0;
        for (const Strip& strip : strips) height = std::max(height, strip.size());
        for (size_t y = 0; y < height; ++y) {
            std::string line(margin, ' ');
            for (size_t x = 0; x < strips.size(); ++x) {
                const Line cell = y < strips[x].size() ? strips[x][y] : Line{};
                line +=
                    paint(cell.text, cell.tone) + std::string(minus(widths[x] + gutter, display_width(cell.text)), ' ');
            }
            raw(line);
        }
    };
    std::vector<Strip> strips(widths.size());
    for (size_t x = labels_above ? 1 : 0; x < strips.size(); ++x)
        pour(strips[x], {table.header[x], Tone::quiet}, widths[x]);
    if (strips.size() > 1) write(strips);
    for (const Block& block : table.blocks) {
        strips.assign(widths.size(), {});
        if (labels_above && block.rows.empty()) {
            flow(margin, {cat(block.label, ": ", block.remark.text), block.remark.tone});
            continue;
        }
        if (labels_above) flow(margin, {block.label});
        if (!labels_above) pour(strips[0], {block.label}, widths[0]);
        if (block.rows.empty()) {
            strips.resize(2);
            pour(strips[1], block.remark, minus(width_, margin + widths[0] + gutter));
        }
        for (const Row& row : block.rows) {
            size_t top = 0;
            for (size_t x = 1; x < strips.size(); ++x) top = std::max(top, strips[x].size());
            for (size_t x = 1; x < strips.size(); ++x) {
                strips[x].resize(top);
                pour(strips[x], row.cells[x - 1], widths[x]);
            }
        }
        write(strips);
    }
}

void Page::list(const Table& table) {
    const bool single = table.header.size() == 2;
    if (single) flow(margin, {cat(table.header[0], table.header[1].empty() ? "" : ": ", table.header[1]), Tone::quiet});
    for (const Block& block : table.blocks) {
        const Line& value = block.rows.empty() ? block.remark : block.rows.front().cells.front();
        if (single || block.rows.empty()) {
            flow(margin, {cat(block.label, ": ", value.text), value.tone});
            continue;
        }
        flow(margin, {block.label});
        for (const Row& row : block.rows) {
            std::vector<std::string> parts;
            for (size_t i = 1; i < row.cells.size(); ++i)
                parts.push_back(cat(table.header[i + 1], " ", row.cells[i].text));
            flow(2 * margin, {cat(row.cells.front().text, ": ", join(parts, "; "))});
        }
    }
}

void Page::table(const Table& table) {
    if (table.blocks.empty()) return;
    gap();
    if (const std::optional<Widths> widths = table.header.size() > 1 ? fit(table, width_ - margin) : std::nullopt)
        return lay_out(table, *widths, false);
    Table unlabelled = table;
    unlabelled.header[0].clear();
    for (Block& block : unlabelled.blocks) block.label.clear();
    if (const std::optional<Widths> widths = table.header.size() > 2 ? fit(unlabelled, width_ - margin) : std::nullopt)
        return lay_out(table, *widths, true);
    list(table);
}

void Page::columns(const Table& whole) {
    const size_t count = whole.header.size() - 1;
    for (size_t first = 0, end = 0; first < count; first = end) {
        end = first + 1;
        while (end < count && fit(slice(whole, first, end + 1), width_ - margin)) ++end;
        table(slice(whole, first, end));
    }
}

}  // namespace vksi

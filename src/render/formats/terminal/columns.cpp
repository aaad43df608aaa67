#include "render/formats/terminal/columns.hpp"
#include "base/text/unicode.hpp"

#include <numeric>

namespace vksi {
namespace {

constexpr size_t margin = 2;
constexpr size_t gutter = 2;

using Widths = std::vector<size_t>;
// The lines of one column within a block.
using ColumnLines = std::vector<Line>;

enum class Labels { in_first_column, above_their_rows };

struct WidthRange {
    Widths widest;
    Widths least;
};

WidthRange measure_columns(const Table& table) {
    // A cell's phrases up to this length stay whole. A header may break anywhere.
    constexpr size_t short_phrase = 18;
    WidthRange range{Widths(table.header.size()), Widths(table.header.size())};
    const auto measure = [&](size_t column, std::string_view text, size_t unbroken) {
        range.widest[column] = std::max(range.widest[column], display_width(printable(text)));
        range.least[column] = std::max(range.least[column], least_width(text, unbroken));
    };
    for (size_t column = 0; column < table.header.size(); ++column) measure(column, table.header[column], 0);
    for (const Block& block : table.blocks) {
        measure(0, block.label, short_phrase);
        for (const Row& row : block.rows) {
            for (size_t i = 0; i < row.cells.size(); ++i) measure(i + 1, row.cells[i].text, short_phrase);
        }
    }
    return range;
}

size_t total_width(const Widths& widths) {
    return std::accumulate(widths.begin(), widths.end(), gutter * (widths.size() - 1));
}

// The widest column that can still give way. The labels count double, so they are narrowed first.
size_t find_column_to_narrow(const Widths& widths, const Widths& least) {
    size_t chosen = 0;
    size_t most = 0;
    for (size_t column = 0; column < widths.size(); ++column) {
        const size_t weight = column == 0 ? 2 * widths[column] : widths[column];
        if (widths[column] <= least[column] || weight <= most) continue;
        chosen = column;
        most = weight;
    }
    return chosen;
}

// Returns nothing if the table cannot be made to fit.
std::optional<Widths> fit_columns(const Table& table, const Page& page) {
    const size_t room = page.width() - margin;
    const WidthRange range = measure_columns(table);
    if (total_width(range.least) > room) return std::nullopt;
    Widths widths = mapped(range.widest, [&](size_t width) { return std::min(width, room); });
    while (total_width(widths) > room) --widths[find_column_to_narrow(widths, range.least)];
    return widths;
}

void add_cell(ColumnLines& column, const Line& cell, size_t width) {
    for (std::string& line : wrap_phrases(cell.text, width)) column.push_back({std::move(line), cell.tone});
}

// Starts all cells of the row on one line, below the longest cell of the row above.
void add_row(std::vector<ColumnLines>& columns, const Row& row, const Widths& widths) {
    size_t top = 0;
    for (size_t x = 1; x < columns.size(); ++x) top = std::max(top, columns[x].size());
    for (size_t x = 1; x < columns.size(); ++x) {
        columns[x].resize(top);
        add_cell(columns[x], row.cells[x - 1], widths[x]);
    }
}

void write_side_by_side(Page& page, const std::vector<ColumnLines>& columns, const Widths& widths) {
    size_t height = 0;
    for (const ColumnLines& column : columns) height = std::max(height, column.size());
    for (size_t y = 0; y < height; ++y) {
        std::string line(margin, ' ');
        for (size_t x = 0; x < columns.size(); ++x) {
            const Line cell = y < columns[x].size() ? columns[x][y] : Line{};
            line += page.paint(cell.text, cell.tone);
            line.append(room_left(widths[x] + gutter, display_width(cell.text)), ' ');
        }
        page.add_line(line);
    }
}

void write_block(Page& page, const Block& block, const Widths& widths, Labels labels) {
    std::vector<ColumnLines> columns(widths.size());
    if (labels == Labels::in_first_column) {
        add_cell(columns[0], {block.label}, widths[0]);
    } else if (block.rows.empty()) {
        page.add_text(margin, {cat(block.label, ": ", block.remark.text), block.remark.tone});
        return;
    } else {
        page.add_text(margin, {block.label});
    }
    if (block.rows.empty()) {
        columns.resize(2);
        add_cell(columns[1], block.remark, room_left(page.width(), margin + widths[0] + gutter));
    }
    for (const Row& row : block.rows) add_row(columns, row, widths);
    write_side_by_side(page, columns, widths);
}

void write_columns(Page& page, const Table& table, const Widths& widths, Labels labels) {
    std::vector<ColumnLines> header(widths.size());
    const size_t first = labels == Labels::in_first_column ? 0 : 1;
    for (size_t x = first; x < header.size(); ++x) add_cell(header[x], {table.header[x], Tone::quiet}, widths[x]);
    write_side_by_side(page, header, widths);
    for (const Block& block : table.blocks) write_block(page, block, widths, labels);
}

// The last resort: no columns at all.
void write_as_list(Page& page, const Table& table) {
    const bool has_one_value = table.header.size() == 2;
    if (has_one_value) {
        const std::string second_title = table.header[1].empty() ? "" : ": " + table.header[1];
        page.add_text(margin, {table.header[0] + second_title, Tone::quiet});
    }
    for (const Block& block : table.blocks) {
        if (has_one_value || block.rows.empty()) {
            const Line& value = block.rows.empty() ? block.remark : block.rows.front().cells.front();
            page.add_text(margin, {cat(block.label, ": ", value.text), value.tone});
            continue;
        }
        page.add_text(margin, {block.label});
        for (const Row& row : block.rows) {
            std::vector<std::string> values;
            for (size_t i = 1; i < row.cells.size(); ++i)
                values.push_back(cat(table.header[i + 1], " ", row.cells[i].text));
            page.add_text(2 * margin, {cat(row.cells.front().text, ": ", join(values, "; "))});
        }
    }
}

Table without_labels(Table table) {
    table.header[0].clear();
    for (Block& block : table.blocks) block.label.clear();
    return table;
}

// The labels, and the columns of values from `first` up to `end`. Rows that say nothing there are left out.
Table part_of(const Table& whole, size_t first, size_t end) {
    constexpr size_t long_value = 24;
    Table part{{whole.header.front()}, {}};
    for (size_t i = first; i < end; ++i) part.header.push_back(whole.header[i + 1]);
    for (const Block& block : whole.blocks) {
        const std::vector<Line>& all = block.rows.front().cells;
        Row row;
        bool says_something = false;
        for (size_t i = first; i < end; ++i) {
            const bool repeats_long_value = i > first && all[i] == all[i - 1] && all[i].text.size() > long_value;
            row.cells.push_back(repeats_long_value ? Line{"(the same)", Tone::quiet} : all[i]);
            if (all[i].tone != Tone::quiet) says_something = true;
        }
        if (says_something) part.blocks.push_back({block.label, {row}});
    }
    return part;
}

}  // namespace

void add_table(Page& page, const Table& table) {
    if (table.blocks.empty()) return;
    page.add_gap();
    const size_t value_columns = table.header.size() - 1;
    if (const std::optional<Widths> widths = fit_columns(table, page); widths && value_columns > 0) {
        write_columns(page, table, *widths, Labels::in_first_column);
        return;
    }
    if (const std::optional<Widths> widths = fit_columns(without_labels(table), page); widths && value_columns > 1) {
        write_columns(page, table, *widths, Labels::above_their_rows);
        return;
    }
    write_as_list(page, table);
}

void add_table_in_parts(Page& page, const Table& table) {
    if (table.blocks.empty()) return;
    const size_t value_columns = table.header.size() - 1;
    size_t first = 0;
    while (first < value_columns) {
        size_t end = first + 1;
        while (end < value_columns && fit_columns(part_of(table, first, end + 1), page)) ++end;
        add_table(page, part_of(table, first, end));
        first = end;
    }
}

}  // namespace vksi

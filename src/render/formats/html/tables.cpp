#include "render/formats/html/tables.hpp"

#include "render/formats/html/element.hpp"
#include "spec/geometry.hpp"

namespace vksi::html {
namespace {

std::string draw_images(const Combination& cell) {
    constexpr Extent window{40, 28};
    std::vector<Extent> images{{16, 11}};
    // A fitted image has room on one axis only, so a wide and a tall one together show both gravities.
    if (cell.scaling == Scaling::aspect_ratio_stretch) images = {{40, 11}, {13, 28}};
    const Gravity x = cell.gravity_x == Gravity::none ? Gravity::centered : cell.gravity_x;
    const Gravity y = cell.gravity_y == Gravity::none ? Gravity::centered : cell.gravity_y;
    std::string shapes;
    for (const Extent image : images) {
        const Rect rect = place_image(fit_of(cell.scaling), x, y, image, window);
        shapes += cat("<rect x=\"", rect.x, "\" y=\"", rect.y, "\" width=\"", rect.width, "\" height=\"", rect.height,
                      "\"/>");
    }
    return shapes;
}

// Shows where the combination should put an image in its window.
std::string draw_diagram(const Combination& cell) {
    std::string svg = R"(<svg width="42" height="30" viewBox="-1 -1 42 30" aria-hidden="true">)";
    svg += R"(<rect class="window" width="40" height="28"/>)";
    if (cell.scaling != Scaling::none) svg += draw_images(cell);
    const bool platform_chooses =
        cell.scaling == Scaling::none || (cell.gravity_x == Gravity::none && cell.scaling != Scaling::stretch);
    if (platform_chooses)
        svg += R"(<text x="20" y="19" text-anchor="middle" font-size="14" fill="currentColor">?</text>)";
    return svg + "</svg>";
}

std::string write_cell(Tone tone, const std::string& content, const std::string& attributes = "") {
    return cat("<td class=\"", class_of(tone), "\"", attributes, ">", content, "</td>\n");
}

std::string write_cells(const Row& row, Evidence& evidence) {
    std::string cells;
    for (const Line& cell : row.cells) {
        std::string content = escape_markup(cell.text);
        // A matrix shows its pictures itself.
        if (&cell == &row.cells.back()) content = evidence.link(content, row.evidence, !row.has_matrix);
        cells += write_cell(cell.tone, content);
    }
    return cells;
}

std::string write_block(const Block& block, size_t value_columns, Evidence& evidence) {
    const size_t height = std::max<size_t>(block.rows.size(), 1);
    const std::string label = cat("<th scope=\"row\" rowspan=\"", height, "\">", escape_markup(block.label), "</th>");
    if (block.rows.empty()) {
        return cat("<tr>", label, "<td colspan=\"", value_columns, "\">", element("span", block.remark),
                   "</td></tr>\n");
    }
    std::string rows;
    for (const Row& row : block.rows)
        rows += cat("<tr>", rows.empty() ? label : "", write_cells(row, evidence), "</tr>\n");
    return rows;
}

std::string write_axes(const Matrix& matrix) {
    std::string axis_x = "<tr><th>gravity X</th><th>none</th>";
    std::string axis_y = "<tr><th>gravity Y</th><th>none</th>";
    for (const Gravity x : matrix.gravity_x) {
        axis_x += cat("<th colspan=\"", matrix.gravity_y.size(), "\">", x, "</th>");
        for (const Gravity y : matrix.gravity_y) axis_y += cat("<th>", y, "</th>");
    }
    return cat(axis_x, "</tr>\n", axis_y, "</tr>\n");
}

std::string write_matrix_cell(const Matrix& matrix, const Combination& cell, Evidence& evidence) {
    const auto cases = mapped(matrix.modes, [&](const CaseId& mode) { return CaseId{mode.kind, mode.mode, cell}; });
    const Mark& mark = matrix.marks.at(cell);
    const std::string content = evidence.link(cat(draw_diagram(cell), mark.text), cases, true);
    return write_cell(mark.tone, content, cat(" title=\"", cell, ": ", mark.meaning, "\""));
}

std::string write_matrix(const Matrix& matrix, Evidence& evidence) {
    std::string text = element("h3", {"On " + matrix.where});
    text += "<div class=\"scroll\"><table class=\"matrix\">\n" + write_axes(matrix);
    for (const Scaling scaling : matrix.rows) {
        text += cat("<tr><th scope=\"row\">", scaling, "</th>\n");
        for (const Combination& cell : matrix.row(scaling)) text += write_matrix_cell(matrix, cell, evidence);
        text += "</tr>\n";
    }
    return cat(text, "</table></div>\n", evidence.take_panels());
}

std::string write_legend(const std::vector<Mark>& legend, const Evidence& evidence) {
    if (legend.empty()) return "";
    const auto explain = [](const Mark& mark) {
        return cat(element("strong", {cat(mark.text), mark.tone}), mark.meaning);
    };
    std::string text = cat("<p>", join(mapped(legend, explain), "; "), ".");
    if (evidence.has_links()) text += " Each mark links to its evidence.";
    return text +
           "</p>\n<p class=\"quiet\">A diagram shows where the specification puts the image in its window; for "
           "aspect_ratio_stretch, a wide and a tall image. A question mark means that the platform chooses the "
           "position. Without a scaling method, it chooses the size too.</p>\n";
}

}  // namespace

std::string write_table(const Table& table, Evidence& evidence) {
    if (table.blocks.empty()) return "";
    std::string text = "<div class=\"scroll\"><table>\n<tr>";
    for (const std::string& title : table.header) text += element("th", {title});
    text += "</tr>\n";
    const size_t value_columns = std::max<size_t>(table.header.size() - 1, 1);
    for (const Block& block : table.blocks) text += write_block(block, value_columns, evidence);
    return cat(text, "</table></div>\n", evidence.take_panels());
}

std::string write_outcomes(const DeviceView& device, Evidence& evidence) {
    evidence.start_gpu(device.index);
    std::string text = write_table(device.modes, evidence);
    for (const Matrix& matrix : device.matrices) text += write_matrix(matrix, evidence);
    text += write_legend(device.legend, evidence);
    text += write_table(device.lifecycle, evidence);
    text += write_table(device.timings, evidence);
    for (const Line& remark : device.remarks) text += element("p", remark);
    return text;
}

}  // namespace vksi::html

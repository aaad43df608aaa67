#include "render/html_evidence.hpp"
#include "render/html_style.hpp"
#include "render/overview.hpp"
#include "render/render.hpp"
#include "spec/geometry.hpp"

namespace vksi {
namespace {

// Where the combination should put an image in its window.
std::string diagram(const Combination& cell) {
    constexpr Extent window{40, 28};
    std::string shapes;
    // A fitted image has room on one axis only, so a wide and a tall one together show both gravities.
    const std::vector<Extent> images = cell.scaling == Scaling::aspect_ratio_stretch
                                           ? std::vector<Extent>{{40, 11}, {13, 28}}
                                           : std::vector<Extent>{{16, 11}};
    const bool placed = cell.gravity_x != Gravity::none;
    for (const Extent image : images) {
        const Rect rect = place_image(fit_of(cell.scaling), placed ? cell.gravity_x : Gravity::centered,
                                      placed ? cell.gravity_y : Gravity::centered, image, window);
        if (cell.scaling != Scaling::none)
            shapes += cat("<rect x=\"", rect.x, "\" y=\"", rect.y, "\" width=\"", rect.width, "\" height=\"",
                          rect.height, "\"/>");
    }
    if (cell.scaling == Scaling::none || (!placed && cell.scaling != Scaling::stretch)) {
        shapes += R"(<text x="20" y="19" text-anchor="middle" font-size="14" fill="currentColor">?</text>)";
    }
    return cat(
        R"(<svg width="42" height="30" viewBox="-1 -1 42 30" aria-hidden="true"><rect class="window" width="40" height="28"/>)",
        shapes, "</svg>");
}

std::string write_cell(Tone tone, const std::string& content, const std::string& attributes = "") {
    return cat("<td class=\"", class_of(tone), "\"", attributes, ">", content, "</td>\n");
}

std::string write_table(const Table& table, Evidence& evidence) {
    if (table.blocks.empty()) return "";
    const size_t columns = std::max<size_t>(table.header.size() - 1, 1);
    std::string html = "<div class=\"scroll\"><table>\n<tr>";
    for (const std::string& title : table.header) html += element("th", {title});
    html += "</tr>\n";
    for (const Block& block : table.blocks) {
        html += cat("<tr><th scope=\"row\" rowspan=\"", std::max<size_t>(block.rows.size(), 1), "\">",
                    escape_markup(block.label), "</th>");
        if (block.rows.empty())
            html += cat("<td colspan=\"", columns, "\">", element("span", block.remark), "</td></tr>\n");
        for (const Row& row : block.rows) {
            if (&row != &block.rows.front()) html += "<tr>";
            for (const Line& cell : row.cells) {
                const std::string text = escape_markup(cell.text);
                html += write_cell(
                    cell.tone, &cell == &row.cells.back() ? evidence.link(text, row.evidence, !row.has_matrix) : text);
            }
            html += "</tr>\n";
        }
    }
    return cat(html, "</table></div>\n", evidence.take_panels());
}

std::string write_matrix(const Matrix& matrix, Evidence& evidence) {
    std::string across = "<tr><th>gravity X</th><th>none</th>";
    std::string down = "<tr><th>gravity Y</th><th>none</th>";
    for (const Gravity x : matrix.gravity_x) {
        across += cat("<th colspan=\"", matrix.gravity_y.size(), "\">", x, "</th>");
        for (const Gravity y : matrix.gravity_y) down += cat("<th>", y, "</th>");
    }
    std::string table = cat(element("h3", {"On " + matrix.where}), "<div class=\"scroll\"><table class=\"matrix\">\n",
                            across, "</tr>\n", down, "</tr>\n");
    for (const Scaling scaling : matrix.rows) {
        table += cat("<tr><th scope=\"row\">", scaling, "</th>\n");
        for (const Combination& cell : matrix.row(scaling)) {
            std::vector<Located> attempts;
            for (Located it : matrix.modes) {
                it.attempt = find_attempt(*it.mode, cell, CaseKind::matrix);
                if (it.attempt) attempts.push_back(it);
            }
            const Mark mark = matrix.mark(cell);
            table += write_cell(mark.tone, evidence.link(cat(diagram(cell), mark.text), attempts, true),
                                cat(" title=\"", cell, ": ", mark.meaning, "\""));
        }
        table += "</tr>\n";
    }
    return cat(table, "</table></div>\n", evidence.take_panels());
}

std::string write_legend(const std::vector<Mark>& legend, bool has_evidence) {
    if (legend.empty()) return "";
    std::string html = "<p>";
    for (const Mark& mark : legend)
        html += cat(element("strong", {std::string(mark.text), mark.tone}), mark.meaning,
                    mark == legend.back() ? "." : "; ");
    return html + (has_evidence ? " Each cell links to its evidence." : "") +
           "</p>\n<p class=\"quiet\">A diagram shows where the specification puts the "
           "image in its window; for aspect_ratio_stretch, a wide and a tall image. A question mark means that the "
           "platform chooses the position. Without a scaling method, it chooses the size too.</p>\n";
}

std::string folded(std::string_view summary, const std::string& body) {
    return body.empty() ? "" : cat("<details><summary>", summary, "</summary>\n", body, "</details>\n");
}

std::string write_outcomes(const DeviceView& view, Evidence& evidence) {
    std::string html = write_table(view.modes, evidence);
    for (const Matrix& matrix : view.matrices) html += write_matrix(matrix, evidence);
    html += write_legend(view.legend, view.device != nullptr);
    html += write_table(view.lifecycle, evidence);
    html += write_table(view.timings, evidence);
    for (const Line& remark : view.remarks) html += element("p", remark);
    return html;
}

std::string write_device(const DeviceView& view, Evidence& evidence) {
    const Device& device = *view.device;
    std::string html =
        cat("<h2 id=\"gpu-", device.index, "\">GPU ", device.index, ": ", escape_markup(device.name), "</h2>\n");
    html += write_outcomes(view, evidence);
    std::string tables;
    for (const Table& table : describe_in_detail(device)) tables += write_table(table, evidence);
    return html + folded("All that was queried", tables);
}

std::string write_verdict(const DeviceView& view) {
    const Device& device = *view.device;
    return cat("<p class=\"verdict\"><a href=\"#gpu-", device.index, "\">GPU ", device.index,
               "</a>: ", escape_markup(device.name), view.driver.empty() ? "" : ", ", escape_markup(view.driver),
               "<br>\nPresent scaling: ", element("strong", view.verdict.whole), "</p>\n");
}

std::string figure_of(const Report& report, const Cause& cause) {
    return cause.first->phase == Phase::picture ? write_figure(locate(report, cause.first->device, cause.first->name))
                                                : "";
}

std::string write_cause(const Cause& cause, const std::string& figure) {
    const Finding& first = *cause.first;
    std::string html =
        cat("<h3>", element("strong", cause.label), escape_markup(cause.headline), "</h3>\n<p class=\"quiet\">",
            escape_markup(cause.tag),
            is_spec_link(first.spec) ? cat("; <a href=\"", first.spec, "\">specification</a>") : "", "</p>\n");
    if (!cause.example.empty()) html += element("p", {cause.example});
    html += figure;
    for (const std::string& paragraph : cause.paragraphs) html += element("p", {paragraph});
    return first.reproduce.empty() ? html : html + element("code", {first.reproduce}, " command");
}

std::string write_changes(const ChangeSection& section) {
    std::string html = element("h2", {section.title.text + " against the baseline", section.title.tone});
    if (section.groups.empty()) return html;
    html += "<div class=\"scroll\"><table><tr><th>GPU</th><th>Where</th><th>What</th><th>Old</th><th>New</th></tr>\n";
    for (const ChangeGroup& group : section.groups) {
        html += "<tr>";
        for (const std::string& text :
             {group.change.gpu, group.where, group.change.subject, group.change.before, with_explanation(group.change)})
            html += element("td", {text});
        html += "</tr>\n";
    }
    return html + "</table></div>\n";
}

std::vector<Line> cells_of(const Block& row) {
    std::vector<Line> cells = row.rows.front().cells;
    cells.insert(cells.begin(), Line{row.label});
    return cells;
}

// It opens to the whole text of each cell that is cut short, and then to `outcomes`.
std::string write_answer(const std::vector<std::string>& header, const Block& row, const Block& complete,
                         const std::string& outcomes) {
    const std::vector<Line> cells = cells_of(row), whole = cells_of(complete);
    std::string summary, body;
    for (size_t i = 0; i < cells.size(); ++i) {
        summary += cat("<span class=\"", class_of(cells[i].tone), "\"><small>", escape_markup(header[i]), ": </small>",
                       escape_markup(cells[i].text), "</span>\n");
        if (whole[i] != cells[i]) body += element("p", {cat(capitalised(header[i]), ": ", whole[i].text)});
    }
    return cat("<details class=\"answer\"><summary>", summary, "</summary>\n<div>", body, outcomes,
               "</div></details>\n");
}

std::string start_page(const Line& title, std::string_view more_style = "") {
    return cat(html_style::opening, more_style, "<title>vkscaleinfo: ", escape_markup(title.text),
               "</title>\n</head>\n<body>\n<h1>vkscaleinfo: ", element("span", title), "</h1>\n");
}

}  // namespace

std::string render_html(const ManyReports& many) {
    const OverviewView all = view(many, false), complete = view(many, true);
    std::string html = start_page(all.title, html_style::overview);
    for (const Line& banner : all.banners) html += element("p", banner, " banner");
    if (many.overview.gate) html += element("p", all.gate, " banner");
    for (const Line& problem : all.problems) html += element("p", problem);
    html += "<div class=\"titles\">";
    for (const std::string& title : all.answers.header) html += element("span", {title});
    html += "</div>\n";
    Evidence none;
    for (size_t i = 0; i < many.answers.size(); ++i) {
        std::string outcomes = element("h3", {all.first_gpus[i]});
        if (const DeviceView* const first = many.answers[i].first.get())
            outcomes += cat("<p>Present scaling: ", element("strong", first->verdict.whole), "</p>\n",
                            write_outcomes(*first, none));
        html += write_answer(all.answers.header, all.answers.blocks[i], complete.answers.blocks[i], outcomes);
    }
    if (!all.causes.empty()) html += "<h2>Findings</h2>\n";
    for (const Cause& cause : complete.causes) html += write_cause(cause, "");
    if (!complete.notes.empty()) html += "<h2>Notes</h2>\n";
    for (const Line& note : complete.notes) html += element("p", note);
    html += "</body>\n</html>\n";
    return html;
}

std::string render_html(const Report& report) {
    const ReportView all = view(report);
    std::string html = start_page(all.total);
    for (const Line& banner : all.banners) html += element("p", banner, " banner");
    if (report.gate) html += element("p", all.gate, " banner");
    for (const DeviceView& device : all.devices) html += write_verdict(device);
    std::string pictured, others;
    for (const Cause& cause : all.causes) {
        const std::string figure = figure_of(report, cause);
        (figure.empty() ? others : pictured) += write_cause(cause, figure);
    }
    if (!all.causes.empty())
        html += cat("<h2>Findings</h2>\n", pictured, pictured.empty() ? "" : write_picture_key(), others);
    for (const ChangeSection& section : all.baseline) html += write_changes(section);
    Evidence evidence;
    for (const DeviceView& device : all.devices) html += write_device(device, evidence);
    if (pictured.empty() && evidence.has_figures()) html += write_picture_key();
    return cat(html, folded("System", write_table(describe_system(report), evidence)), "</body>\n</html>\n");
}

}  // namespace vksi

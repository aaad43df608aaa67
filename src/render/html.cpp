#include "render/html_evidence.hpp"
#include "render/render.hpp"
#include "spec/geometry.hpp"

namespace vksi {
namespace {

constexpr std::string_view opening = R"(<!DOCTYPE html>
<html lang="en">
<head>
<meta charset="utf-8">
<meta name="viewport" content="width=device-width, initial-scale=1">
<meta http-equiv="Content-Security-Policy" content="default-src 'none'; style-src 'unsafe-inline'; img-src data:">
<style>
:root { color-scheme: light dark; --paper: #fff; --ink: #1c2128; --quiet: #59636e; --rule: #d1d9e0; --link: #0550ae;
  --good: #116329; --good-fill: #dafbe1; --bad: #a40e26; --bad-fill: #ffe2e0; --warning: #7d4e00; --warning-fill: #fff8c5; }
@media (prefers-color-scheme: dark) {
  :root { --paper: #0d1117; --ink: #e6edf3; --quiet: #9da7b3; --rule: #3d444d; --link: #79c0ff;
    --good: #6fdd8b; --good-fill: #12301c; --bad: #ffa198; --bad-fill: #4a1519; --warning: #e3b341; --warning-fill: #3a2d08; }
}
body { background: var(--paper); color: var(--ink); font: 15px/1.5 system-ui, sans-serif; max-width: 60rem;
  margin: 0 auto; padding: 1rem; overflow-wrap: anywhere; }
h1 { font-size: 1.5rem; } h2 { font-size: 1.2rem; margin: 1.8rem 0 .2rem; border-bottom: 1px solid var(--rule); }
h3 { font-size: 1rem; margin: 1.1rem 0 .2rem; } h3 span { font-weight: normal; } p { margin: .25rem 0; }
a { color: var(--link); } code { font-size: .9em; } summary { cursor: pointer; } details { margin: .6rem 0; }
figure { margin: .5rem 0; } figcaption { color: var(--quiet); font-size: .9rem; }
img { display: block; width: 100%; min-width: 40rem; }
.command { display: block; margin: .3rem 0; padding: .3rem .5rem; border: 1px solid var(--rule); user-select: all; }
.key, .evidence { border: 1px solid var(--rule); border-radius: 4px; padding: .4rem .7rem; margin: .5rem 0; }
.key { font-size: .9rem; } .key ul { margin: 0; padding-left: 1.1rem; }
.evidence { display: none; scroll-margin-top: 55vh; border-color: var(--link); } .evidence:target { display: block; }
.swatch { display: inline-block; width: 1.6em; height: 1em; background: #000; outline: 1px solid var(--quiet); }
.pattern { background: linear-gradient(to right, #009, #c09), linear-gradient(#000, #0c0); background-blend-mode: screen; }
td a { color: inherit; display: block; } .matrix a { text-decoration: none; }
td a:hover, td a:focus { outline: 2px solid var(--link); }
.good { color: var(--good); } .bad { color: var(--bad); } .warning { color: var(--warning); } .quiet { color: var(--quiet); }
.verdict { margin: .6rem 0; font-size: 1.05rem; }
.banner { border: 1px solid; border-radius: 4px; padding: .4rem .7rem; }
td.good { background: var(--good-fill); } td.bad { background: var(--bad-fill); font-weight: bold; }
td.warning, .banner.warning { background: var(--warning-fill); }
.scroll { overflow-x: auto; margin: .5rem 0; } table { border-collapse: collapse; }
th, td { border: 1px solid var(--rule); padding: .2rem .5rem; text-align: left; font-size: .9rem;
  vertical-align: top; overflow-wrap: normal; }
.matrix th, .matrix td { text-align: center; white-space: nowrap; } .matrix th:first-child { text-align: right; }
svg { display: block; margin: .15rem auto 0; } svg rect { fill: currentColor; fill-opacity: .4; }
svg .window { fill: none; stroke: currentColor; }
@media (max-width: 40rem) {
  body { padding: .5rem; } h1 { font-size: 1.2rem; } th, td { font-size: .72rem; padding: .2rem; }
  .matrix th, .matrix td { font-size: .62rem; padding: .2rem .05rem; } svg { width: 21px; height: 15px; }
  .matrix th { white-space: normal; overflow-wrap: anywhere; } .matrix th:first-child { min-width: 2.8rem; }
}
</style>
)";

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

std::string write_legend(const std::vector<Mark>& legend) {
    if (legend.empty()) return "";
    std::string html = "<p>";
    for (const Mark& mark : legend)
        html += cat(element("strong", {std::string(mark.text), mark.tone}), mark.meaning,
                    mark == legend.back() ? "." : "; ");
    return html +
           " Each cell links to its evidence.</p>\n<p class=\"quiet\">A diagram shows where the specification puts the "
           "image in its window; for aspect_ratio_stretch, a wide and a tall image. A question mark means that the "
           "position, or without scaling everything, is up to the platform.</p>\n";
}

std::string folded(std::string_view summary, const std::string& body) {
    return body.empty() ? "" : cat("<details><summary>", summary, "</summary>\n", body, "</details>\n");
}

std::string write_device(const DeviceView& view, Evidence& evidence) {
    const Device& device = *view.device;
    std::string html =
        cat("<h2 id=\"gpu-", device.index, "\">GPU ", device.index, ": ", escape_markup(device.name), "</h2>\n");
    html += write_table(view.modes, evidence);
    for (const Matrix& matrix : view.matrices) html += write_matrix(matrix, evidence);
    html += write_legend(view.legend);
    html += write_table(view.lifecycle, evidence);
    html += write_table(view.timings, evidence);
    for (const Line& remark : view.remarks) html += element("p", remark);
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

}  // namespace

std::string render_html(const Report& report) {
    const ReportView all = view(report);
    std::string html = cat(opening, "<title>vkscaleinfo: ", escape_markup(all.total.text),
                           "</title>\n</head>\n<body>\n<h1>vkscaleinfo: ", element("span", all.total), "</h1>\n");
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

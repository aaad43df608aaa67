#include "render/formats/html/html.hpp"

#include "render/formats/html/element.hpp"
#include "render/formats/html/style_sheets.hpp"
#include "render/formats/html/tables.hpp"
#include "render/words/device/details.hpp"
#include "render/words/overview/overview_view.hpp"
#include "render/words/report_view.hpp"

namespace vksi::html {
namespace {

// It is appended in place, since cat() would copy the whole page.
constexpr std::string_view page_end = "</body>\n</html>\n";

std::string start_page(const Line& title, std::string_view more_head = "") {
    std::string text = cat(page_head, more_head, "<title>vkscaleinfo: ", escape_markup(title.text), "</title>\n");
    return cat(text, "</head>\n<body>\n<h1>vkscaleinfo: ", element("span", title), "</h1>\n");
}

std::string write_banners(const std::vector<Line>& banners, const std::optional<Line>& gate) {
    std::string text;
    for (const Line& banner : banners) text += element("p", banner, "banner");
    if (gate) text += element("p", *gate, "banner");
    return text;
}

std::string folded(std::string_view summary, const std::string& body) {
    if (body.empty()) return "";
    return cat("<details><summary>", summary, "</summary>\n", body, "</details>\n");
}

std::string write_verdict(const DeviceView& device) {
    const std::string link = cat("<a href=\"#gpu-", device.index, "\">GPU ", device.index, "</a>");
    const std::string name = escape_markup(join_present({device.name, device.driver}, ", "));
    return cat("<p class=\"verdict\">", link, ": ", name,
               "<br>\nPresent scaling: ", element("strong", device.verdict.whole), "</p>\n");
}

std::string write_device(const DeviceView& device, const Device& measured, Evidence& evidence) {
    std::string text =
        cat("<h2 id=\"gpu-", device.index, "\">GPU ", device.index, ": ", escape_markup(device.name), "</h2>\n");
    text += write_outcomes(device, evidence);
    std::string tables;
    for (const Table& table : describe_in_detail(measured)) tables += write_table(table, evidence);
    return text + folded("All that was queried", tables);
}

std::string write_cause(const Cause& cause, const std::string& figure = "") {
    std::string tag = escape_markup(cause.tag);
    if (is_spec_link(cause.first.spec)) tag += cat("; <a href=\"", cause.first.spec, "\">specification</a>");
    std::string text = cat("<h3>", element("strong", cause.label), escape_markup(cause.headline), "</h3>\n");
    text += cat("<p class=\"quiet\">", tag, "</p>\n");
    if (!cause.example.empty()) text += element("p", {cause.example});
    text += figure;
    for (const std::string& paragraph : cause.paragraphs) text += element("p", {paragraph});
    if (!cause.first.reproduce.empty()) text += element("code", {cause.first.reproduce}, "command");
    std::string frames;
    for (const std::string& frame : cause.stack) frames += cat("<li><code>", escape_markup(frame), "</code></li>\n");
    if (!frames.empty()) text += folded(stack_heading, cat("<ol>\n", frames, "</ol>\n"));
    return text;
}

// The causes with a picture come first, and the key follows them.
struct WrittenCauses {
    std::string with_picture;
    std::string others;
};

WrittenCauses write_causes(const Assessment& run, const std::vector<Cause>& causes) {
    WrittenCauses written;
    for (const Cause& cause : causes) {
        const Finding& first = cause.first;
        const std::string figure = first.phase == Phase::picture ? write_figure(run, first.device, first.name) : "";
        if (figure.empty()) {
            written.others += write_cause(cause);
        } else {
            written.with_picture += write_cause(cause, figure);
        }
    }
    return written;
}

std::string write_changes(const ChangeSection& section) {
    std::string text = element("h2", {section.title.text + " against the baseline", section.title.tone});
    if (section.groups.empty()) return text;
    text += "<div class=\"scroll\"><table><tr><th>GPU</th><th>Where</th><th>What</th><th>Old</th><th>New</th></tr>\n";
    for (const ChangeGroup& group : section.groups) {
        const Change& change = group.change;
        text += "<tr>";
        for (const std::string& cell :
             {change.gpu, group.where, change.subject, change.before, with_explanation(change)}) {
            text += element("td", {cell});
        }
        text += "</tr>\n";
    }
    return text + "</table></div>\n";
}

std::string write_rows_to_accept(const std::vector<std::string>& rows) {
    if (rows.empty()) return "";
    return folded(accept_heading,
                  cat("<pre class=\"command scroll\">", join(mapped(rows, escape_markup), "\n"), "</pre>\n"));
}

std::vector<Line> label_and_cells_of(const Block& answer) {
    std::vector<Line> cells{{answer.label}};
    append(cells, answer.rows.front().cells);
    return cells;
}

// A row of the overview. It opens to the whole text of each cell that is cut short, and then to `outcomes`.
std::string write_answer(const std::vector<std::string>& header, const Block& answer, const Block& complete,
                         const std::string& outcomes) {
    const std::vector<Line> cells = label_and_cells_of(answer);
    const std::vector<Line> whole = label_and_cells_of(complete);
    std::string summary;
    std::string body;
    for (size_t i = 0; i < cells.size(); ++i) {
        summary += cat("<span class=\"", class_of(cells[i].tone), "\"><small>", escape_markup(header[i]), ": </small>",
                       escape_markup(cells[i].text), "</span>\n");
        if (whole[i] != cells[i]) body += element("p", {cat(capitalised(header[i]), ": ", whole[i].text)});
    }
    return cat("<details class=\"answer\"><summary>", summary, "</summary>\n<div>", body, outcomes,
               "</div></details>\n");
}

std::string write_first_gpu(const std::string& heading, const DeviceView* device) {
    std::string text = element("h3", {heading});
    if (!device) return text;
    Evidence no_evidence;
    text += cat("<p>Present scaling: ", element("strong", device->verdict.whole), "</p>\n");
    return text + write_outcomes(*device, no_evidence);
}

}  // namespace

std::string render(const Presentation& shown) {
    const ReportView all = view(shown);
    std::string text = start_page(all.total) + write_banners(all.banners, all.gate);
    for (const DeviceView& device : all.devices) text += write_verdict(device);

    const WrittenCauses causes = write_causes(shown.run, all.causes);
    const bool has_key = !causes.with_picture.empty();
    if (!all.causes.empty()) text += "<h2>Errors and warnings</h2>\n";
    if (has_key) text += causes.with_picture + write_picture_key();
    text += causes.others;

    for (const ChangeSection& section : all.baseline) text += write_changes(section);
    text += write_rows_to_accept(all.accept);

    Evidence evidence(&shown.run);
    for (size_t i = 0; i < all.devices.size(); ++i)
        text += write_device(all.devices[i], shown.report().devices[i], evidence);
    if (evidence.has_figures() && !has_key) text += write_picture_key();
    text += folded("System", write_table(tabulate_system(shown.report()), evidence));
    text += page_end;
    return text;
}

std::string render(const ManyReports& many) {
    const OverviewView brief = view(many, false);
    const OverviewView complete = view(many, true);
    std::string text = start_page(brief.title, overview_head) + write_banners(brief.banners, brief.gate);
    for (const Line& problem : brief.problems) text += element("p", problem);
    Evidence no_evidence;
    text += write_table(brief.common.offer, no_evidence);
    for (const Line& advice : complete.common.advice) text += element("p", advice);

    text += "<div class=\"titles\">";
    for (const std::string& title : brief.answers.header) text += element("span", {title});
    text += "</div>\n";
    for (size_t i = 0; i < many.answers.size(); ++i) {
        const std::string outcomes = write_first_gpu(brief.first_gpus[i], many.answers[i].first.get());
        text += write_answer(brief.answers.header, brief.answers.blocks[i], complete.answers.blocks[i], outcomes);
    }

    if (!complete.causes.empty()) text += "<h2>Errors and warnings</h2>\n";
    for (const Cause& cause : complete.causes) text += write_cause(cause);
    if (!complete.notes.empty()) text += "<h2>Notes</h2>\n";
    for (const Line& note : complete.notes) text += element("p", note);
    text += page_end;
    return text;
}

}  // namespace vksi::html

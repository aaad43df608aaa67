#include "render/formats/markdown.hpp"

#include "base/text/unicode.hpp"
#include "render/formats/markup.hpp"
#include "render/words/device/details.hpp"
#include "render/words/overview/overview_view.hpp"
#include "render/words/report_view.hpp"

namespace vksi::markdown {
namespace {

// GitHub takes 65,536 characters; the rest is for what the reporter writes around it.
constexpr size_t size_limit = 60000;

bool is_letter_or_digit(char letter) { return letter != '_' && is_made_of({&letter, 1}, ""); }

bool needs_backslash(std::string_view text, size_t at) {
    if (text[at] != '_') return has_text("\\`*[]|~!$#", text.substr(at, 1));
    const bool is_inside_word =
        at > 0 && at + 1 < text.size() && is_letter_or_digit(text[at - 1]) && is_letter_or_digit(text[at + 1]);
    return !is_inside_word;
}

// GitHub makes a mention or a link of these even if they are escaped.
bool starts_a_link(std::string_view rest) {
    return rest.starts_with('@') || rest.starts_with('#') || rest.starts_with("://") ||
           lower(rest.substr(0, 4)) == "www.";
}

// The text never starts a line, so only inline markup needs escaping.
std::string escape(std::string_view raw) {
    constexpr std::string_view zero_width_space = "&#8203;";
    const std::string text = printable(raw);
    std::string escaped;
    for (size_t i = 0; i < text.size(); ++i) {
        const std::string_view rest = std::string_view(text).substr(i);
        if (has_text("<>&", rest.substr(0, 1))) {
            escaped += escape_markup(rest.substr(0, 1));
            continue;
        }
        if (needs_backslash(text, i)) escaped += '\\';
        escaped += text[i];
        if (starts_a_link(rest)) escaped += zero_width_space;
    }
    return escaped;
}

std::string as_code(const std::string& text) {
    if (text.empty() || text.find_first_of("`<>|") != std::string::npos) return escape(text);
    return cat("`", printable(text), "`");
}

std::string emphasised(const Line& line) {
    if (line.tone != Tone::bad && line.tone != Tone::warning) return escape(line.text);
    return cat("**", escape(trim(line.text)), "**");
}

// Takes whole blocks while they fit, so that no table or <details> is left open.
class Document {
  public:
    void add(const std::string& block) {
        if (text_.size() + block.size() <= size_limit) {
            text_ += block;
        } else {
            is_shortened_ = true;
        }
    }

    std::string finish() const {
        if (!is_shortened_) return text_;
        return text_ + "\n*Shortened to fit an issue; the JSON report has everything.*\n";
    }

  private:
    std::string text_;
    bool is_shortened_ = false;
};

std::string folded(const std::string& summary, const std::string& body) {
    return cat("\n<details>\n<summary>", escape_markup(summary), "</summary>\n", body, "\n</details>\n");
}

// Takes cells that are escaped already.
std::string write_row(const std::vector<std::string>& cells) { return cat("| ", join(cells, " | "), " |\n"); }

std::string write_grid(const Table& table) {
    std::string text = "\n" + write_row(mapped(table.header, escape)) + "|";
    for (size_t i = 0; i < table.header.size(); ++i) text += "---|";
    text += "\n";
    for (const Block& block : table.blocks) {
        std::string label = escape(block.label);
        for (const Row& row : block.rows) {
            std::vector<std::string> cells{std::exchange(label, "")};
            append(cells, mapped(row.cells, emphasised));
            text += write_row(cells);
        }
    }
    return text;
}

std::string write_table(const Table& table) {
    if (table.blocks.empty()) return "";
    // A cell cannot span columns, so remarks follow as a list.
    std::string remarks;
    for (const Block& block : table.blocks) {
        if (block.rows.empty()) remarks += cat("- ", block.label, ": ", emphasised(block.remark), "\n");
    }
    std::string text = table.header.size() > 1 ? write_grid(table) : "";
    if (!remarks.empty()) text += "\n" + remarks;
    return text;
}

std::string name_gravities(const Combination& cell) {
    if (cell.gravity_x == Gravity::none) return "none";
    return cat(to_text(cell.gravity_x).substr(0, 3), "/", to_text(cell.gravity_y).substr(0, 3));
}

std::string write_matrix(const Matrix& matrix) {
    std::vector<std::string> header{"scaling \\\\ gravity X/Y"};
    std::string rule = "|---|";
    for (const Combination& cell : matrix.row(Scaling::none)) {
        header.push_back(name_gravities(cell));
        rule += ":-:|";
    }
    std::string text = cat("\nOn ", matrix.where, ":\n\n", write_row(header), rule, "\n");
    for (const Scaling scaling : matrix.rows) {
        std::vector<std::string> cells{to_text(scaling)};
        for (const Combination& cell : matrix.row(scaling)) {
            const Mark& mark = matrix.marks.at(cell);
            cells.push_back(mark.tone == Tone::bad ? cat("**", mark.text, "**") : cat(mark.text));
        }
        text += write_row(cells);
    }
    return text;
}

std::string write_legend(const std::vector<Mark>& legend) {
    if (legend.empty()) return "";
    const auto meanings = mapped(legend, [](const Mark& mark) { return cat("`", mark.text, "` ", mark.meaning); });
    return cat("\nMarks: ", join(meanings, "; "), ".\n");
}

std::string write_verdict(const DeviceView& device) {
    return cat("- GPU ", device.index, ": ", escape(join_present({device.name, device.driver}, ", ")), "\n",
               "  - Present scaling: ", emphasised(device.verdict.whole), "\n");
}

std::string write_device(const DeviceView& device) {
    std::string body = write_table(device.modes);
    for (const Matrix& matrix : device.matrices) body += write_matrix(matrix);
    body += write_legend(device.legend);
    body += write_table(device.lifecycle);
    body += write_table(device.timings);
    // Each follows a word of ours, so that a driver's text never starts a line.
    for (const Line& remark : device.remarks) body += cat("\nNote: ", emphasised(remark), "\n");
    if (body.empty()) return "";
    return folded(cat("GPU ", device.index, ": surfaces and present modes"), body);
}

std::string write_cause(const Cause& cause) {
    std::string tag = escape(cause.tag);
    if (is_spec_link(cause.first.spec)) tag += cat("; [specification](", cause.first.spec, ")");
    std::string text = cat("- **", cause.label.text, "** ", escape(cause.headline), " (", tag, ")\n");
    if (!cause.example.empty()) text += cat("  - ", escape(cause.example), "\n");
    for (const std::string& paragraph : cause.paragraphs) text += cat("  - ", escape(paragraph), "\n");
    if (!cause.first.reproduce.empty()) text += cat("  - ", as_code(cause.first.reproduce), "\n");
    if (!cause.stack.empty()) text += cat("  - ", stack_heading, ":\n");
    for (size_t i = 0; i < cause.stack.size(); ++i) text += cat("    ", i + 1, ". ", as_code(cause.stack[i]), "\n");
    return text;
}

void add_causes(Document& document, const std::vector<Cause>& causes) {
    if (!causes.empty()) document.add("\n### Findings\n\n");
    for (const Cause& cause : causes) document.add(write_cause(cause));
}

void add_section(Document& document, const ChangeSection& section, std::string_view title_suffix) {
    std::string heading = cat("\n### ", section.title.text, title_suffix, "\n");
    if (!section.groups.empty()) heading += "\n| GPU | Where | What | Old | New |\n|---|---|---|---|---|\n";
    document.add(heading);
    for (const ChangeGroup& group : section.groups) {
        const Change& change = group.change;
        document.add(write_row({escape(change.gpu), group.where, escape(change.subject), escape(change.before),
                                escape(with_explanation(change))}));
    }
}

// The rows hold only codes, so none can end the fence.
std::string write_rows_to_accept(const std::vector<std::string>& rows) {
    if (rows.empty()) return "";
    return folded(std::string(accept_heading), cat("\n```\n", join(rows, "\n"), "\n```\n"));
}

std::string write_every_report(const ManyReports& many) {
    const OverviewView complete = view(many, true);
    std::string lists = write_table(complete.answers) + "\n";
    for (const Cause& cause : complete.causes) lists += cat("- **", cause.label.text, "** ", escape(cause.tag), "\n");
    for (const Line& note : complete.notes) lists += cat("\n", escape(note.text), "\n");
    return folded("Every report by name", lists);
}

}  // namespace

std::string render(const Presentation& shown) {
    const ReportView all = view(shown);
    Document document;
    document.add(cat("## vkscaleinfo: ", escape(all.total.text), "\n\n"));
    for (const Line& banner : all.banners) document.add(cat("> ", emphasised(banner), "\n\n"));
    if (all.gate) document.add(cat(emphasised(*all.gate), "\n\n"));
    for (const DeviceView& device : all.devices) document.add(write_verdict(device));
    add_causes(document, all.causes);
    for (const ChangeSection& section : all.baseline) add_section(document, section, " against the baseline");
    document.add(write_rows_to_accept(all.accept));
    for (const DeviceView& device : all.devices) document.add(write_device(device));
    document.add(folded("System", write_table(tabulate_system(shown.report()))));
    // These come last, so that they are the first to go if there is no room.
    for (const Device& device : shown.report().devices) {
        std::string tables;
        for (const Table& table : describe_in_detail(device)) tables += write_table(table);
        if (!tables.empty()) document.add(folded(cat("GPU ", device.index, ": all that was queried"), tables));
    }
    return document.finish();
}

std::string render(const ManyReports& many) {
    const OverviewView all = view(many, false);
    Document document;
    document.add(cat("## vkscaleinfo: ", escape(all.title.text), "\n\n"));
    if (all.gate) document.add(cat(emphasised(*all.gate), "\n\n"));
    for (const Line& banner : all.banners) document.add(cat("> ", emphasised(banner), "\n\n"));
    for (const Line& problem : all.problems) document.add(cat(emphasised(problem), "\n\n"));
    if (!all.common.offer.blocks.empty()) document.add(write_table(all.common.offer) + "\n");
    for (const Line& advice : all.common.advice) document.add(cat(emphasised(advice), "\n\n"));
    // Row by row, so that a table that is too long loses its last rows and not all of them.
    const std::string table = write_table(all.answers);
    for (const std::string_view row : split(trim(table), '\n')) document.add(cat(row, "\n"));
    add_causes(document, all.causes);
    document.add(write_every_report(many));
    return document.finish();
}

std::string render(const Diff& diff) {
    const std::vector<ChangeSection> sections = group_changes(diff.changes);
    const auto titles = mapped(sections, [](const ChangeSection& section) { return section.title.text; });
    Document document;
    document.add(cat("## vkscaleinfo diff: ", titles.empty() ? "No changes" : join(titles), "\n\n"));
    for (const NamedValue& side : describe_sides(diff))
        document.add(cat("- ", side.name, ": ", escape(side.value), "\n"));
    for (const ChangeSection& section : sections) add_section(document, section, "");
    return document.finish();
}

}  // namespace vksi::markdown

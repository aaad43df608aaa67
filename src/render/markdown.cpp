#include "render/overview.hpp"
#include "render/render.hpp"

namespace vksi {
namespace {

// GitHub takes 65,536 characters; the rest is for what the reporter writes around it.
constexpr size_t size_limit = 60000;

bool is_word_letter(char letter) {
    return (letter >= '0' && letter <= '9') || (lower({&letter, 1})[0] >= 'a' && lower({&letter, 1})[0] <= 'z');
}

// Never starts a line, so that only inline markup needs escaping.
std::string escape(std::string_view raw) {
    const std::string text = printable(raw);
    std::string escaped;
    for (size_t i = 0; i < text.size(); ++i) {
        const char letter = text[i];
        const std::string_view from_here = std::string_view(text).substr(i);
        const bool inside_word =
            i > 0 && i + 1 < text.size() && is_word_letter(text[i - 1]) && is_word_letter(text[i + 1]);
        if (has_text("<>&", {&letter, 1})) {
            escaped += escape_markup({&letter, 1});
            continue;
        }
        if (has_text("\\`*[]|~!$#", {&letter, 1}) || (letter == '_' && !inside_word)) escaped += '\\';
        escaped += letter;
        // GitHub turns these into mentions and links even when they are escaped; a zero-width space stops it.
        if (letter == '@' || letter == '#' || from_here.starts_with("://") || lower(from_here.substr(0, 4)) == "www.")
            escaped += "&#8203;";
    }
    return escaped;
}

std::string code(const std::string& text) {
    return text.empty() || text.find_first_of("`<>|") != std::string::npos ? escape(text)
                                                                           : cat("`", printable(text), "`");
}

std::string emphasised(const Line& line) {
    return line.tone == Tone::bad || line.tone == Tone::warning ? cat("**", escape(trim(line.text)), "**")
                                                                : escape(line.text);
}

// Takes whole blocks while they fit, so that no table or <details> is left open.
class Document {
  public:
    void add(const std::string& block) {
        const bool fits = text_.size() + block.size() <= size_limit;
        if (fits) text_ += block;
        shortened_ = shortened_ || !fits;
    }

    std::string finish() const {
        return shortened_ ? text_ + "\n*Shortened to fit an issue; the JSON report has everything.*\n" : text_;
    }

  private:
    std::string text_;
    bool shortened_ = false;
};

std::string details(const std::string& summary, const std::string& body) {
    return cat("\n<details>\n<summary>", escape_markup(summary), "</summary>\n", body, "\n</details>\n");
}

std::string write_table(const Table& table) {
    if (table.blocks.empty()) return "";
    const size_t columns = std::max<size_t>(table.header.size(), 2);
    std::string text = "\n|";
    for (size_t i = 0; i < columns; ++i) text += cat(" ", i < table.header.size() ? escape(table.header[i]) : "", " |");
    text += "\n|";
    for (size_t i = 0; i < columns; ++i) text += "---|";
    std::string remarks;
    for (const Block& block : table.blocks) {
        // A cell cannot span columns, so a remark would stretch the first.
        if (block.rows.empty()) remarks += cat("- ", block.label, ": ", emphasised(block.remark), "\n");
        for (const Row& row : block.rows) {
            text += cat("\n| ", &row == &block.rows.front() ? escape(block.label) : "", " |");
            for (const Line& cell : row.cells) text += cat(" ", emphasised(cell), " |");
        }
    }
    return cat(table.header.size() > 1 ? text + "\n" : "", remarks.empty() ? "" : "\n", remarks);
}

std::string write_matrix(const Matrix& matrix) {
    std::string head = "| scaling \\\\ gravity X/Y |";
    std::string rule = "|---|";
    for (const Combination& cell : matrix.row(Scaling::none)) {
        head += cell.gravity_x == Gravity::none
                    ? " none |"
                    : cat(" ", to_text(cell.gravity_x).substr(0, 3), "/", to_text(cell.gravity_y).substr(0, 3), " |");
        rule += ":-:|";
    }
    std::string table = cat("\nOn ", matrix.where, ":\n\n", head, "\n", rule, "\n");
    for (const Scaling scaling : matrix.rows) {
        table += cat("| ", scaling, " |");
        for (const Combination& cell : matrix.row(scaling)) {
            const Mark mark = matrix.mark(cell);
            table += mark.tone == Tone::bad ? cat(" **", mark.text, "** |") : cat(" ", mark.text, " |");
        }
        table += "\n";
    }
    return table;
}

std::string write_device(const DeviceView& view) {
    std::string body = write_table(view.modes);
    for (const Matrix& matrix : view.matrices) body += write_matrix(matrix);
    if (!view.legend.empty()) body += "\nMarks:";
    for (const Mark& mark : view.legend)
        body += cat(" `", mark.text, "` ", mark.meaning, mark == view.legend.back() ? ".\n" : ";");
    body += write_table(view.lifecycle) + write_table(view.timings);
    // After a word of ours, so that a driver's text never starts a line.
    for (const Line& remark : view.remarks) body += cat("\nNote: ", emphasised(remark), "\n");
    return body.empty() ? "" : details(cat("GPU ", view.device->index, ": surfaces and present modes"), body);
}

std::string write_cause(const Cause& cause) {
    const Finding& first = *cause.first;
    std::string text = cat("- **", cause.label.text, "** ", escape(cause.headline), " (", escape(cause.tag),
                           is_spec_link(first.spec) ? cat("; [specification](", first.spec, ")") : "", ")");
    std::vector<std::string> sentences = cause.paragraphs;
    if (!cause.example.empty()) sentences.insert(sentences.begin(), cause.example);
    for (const std::string& sentence : sentences) text += "\n  - " + escape(sentence);
    return cat(text, first.reproduce.empty() ? "" : "\n  - ", code(first.reproduce), "\n");
}

void write_changes(Document& document, const std::vector<ChangeSection>& sections, std::string_view suffix) {
    for (const ChangeSection& section : sections) {
        document.add(
            cat("\n### ", section.title.text, suffix, "\n",
                section.groups.empty() ? "" : "\n| GPU | Where | What | Old | New |\n|---|---|---|---|---|\n"));
        for (const ChangeGroup& group : section.groups) {
            const Change& change = group.change;
            document.add(cat("| ", escape(change.gpu), " | ", group.where, " | ", escape(change.subject), " | ",
                             escape(change.before), " | ", escape(with_explanation(change)), " |\n"));
        }
    }
}

}  // namespace

std::string render_markdown(const Report& report) {
    const ReportView all = view(report);
    Document document;
    document.add(cat("## vkscaleinfo: ", escape(all.total.text), "\n\n"));
    for (const Line& banner : all.banners) document.add(cat("> ", emphasised(banner), "\n\n"));
    if (report.gate) document.add(cat(emphasised(all.gate), "\n\n"));
    for (const DeviceView& device : all.devices) {
        document.add(cat("- GPU ", device.device->index, ": ", escape(device.device->name),
                         device.driver.empty() ? "" : ", ", escape(device.driver),
                         "\n  - Present scaling: ", emphasised(device.verdict.whole), "\n"));
    }
    if (!all.causes.empty()) document.add("\n### Findings\n\n");
    for (const Cause& cause : all.causes) document.add(write_cause(cause));
    write_changes(document, all.baseline, " against the baseline");
    for (const DeviceView& device : all.devices) document.add(write_device(device));
    document.add(details("System", write_table(describe_system(report))));
    // Last, so that they are the first to go if there is no room.
    for (const Device& device : report.devices) {
        std::string tables;
        for (const Table& table : describe_in_detail(device)) tables += write_table(table);
        if (!tables.empty()) document.add(details(cat("GPU ", device.index, ": all that was queried"), tables));
    }
    return document.finish();
}

std::string render_markdown(const ManyReports& many) {
    const OverviewView all = view(many, false);
    Document document;
    document.add(cat("## vkscaleinfo: ", escape(all.title.text), "\n\n"));
    if (many.overview.gate) document.add(cat(emphasised(all.gate), "\n\n"));
    for (const Line& banner : all.banners) document.add(cat("> ", emphasised(banner), "\n\n"));
    for (const Line& problem : all.problems) document.add(cat(emphasised(problem), "\n\n"));
    // Row by row, so that a table that is too long loses its last rows and not all of them.
    const std::string table = write_table(all.answers);
    for (const std::string_view row : split(trim(table), '\n')) document.add(cat(row, "\n"));
    if (!all.causes.empty()) document.add("\n### Findings\n\n");
    for (const Cause& cause : all.causes) document.add(write_cause(cause));
    const OverviewView complete = view(many, true);
    std::string lists = write_table(complete.answers) + "\n";
    for (const Cause& cause : complete.causes) lists += cat("- **", cause.label.text, "** ", escape(cause.tag), "\n");
    for (const Line& note : complete.notes) lists += cat("\n", escape(note.text), "\n");
    document.add(details("Every report by name", lists));
    return document.finish();
}

std::string render_markdown(const Diff& diff) {
    const std::vector<ChangeSection> sections = group_changes(diff.changes);
    const auto titles = mapped(sections, [&](const ChangeSection& section) { return section.title.text; });
    Document document;
    document.add(cat("## vkscaleinfo diff: ", titles.empty() ? "No changes" : join(titles), "\n\n"));
    for (const NamedValue& side : describe_sides(diff))
        document.add(cat("- ", side.name, ": ", escape(side.value), "\n"));
    write_changes(document, sections, "");
    return document.finish();
}

}  // namespace vksi

#include "render/digest.hpp"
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
    return cat("\n<details>\n<summary>", escape_markup(summary), "</summary>\n\n", body, "\n</details>\n");
}

std::string write_matrix(const Matrix& matrix) {
    std::string head = "\n| scaling \\\\ gravity X/Y |";
    std::string rule = "|---|";
    for (const Combination& cell : matrix.row(Scaling::none)) {
        head += cell.gravity_x == Gravity::none
                    ? " none |"
                    : cat(" ", to_text(cell.gravity_x).substr(0, 3), "/", to_text(cell.gravity_y).substr(0, 3), " |");
        rule += ":-:|";
    }
    std::string table = cat(head, "\n", rule, "\n");
    for (const Scaling scaling : matrix.rows) {
        table += cat("| ", scaling, " |");
        for (const Combination& cell : matrix.row(scaling)) {
            const Mark mark = matrix.mark(cell);
            table += mark.tone == Tone::bad ? cat(" **", mark.text, "** |") : cat(" ", mark.text, " |");
        }
        table += "\n";
    }
    return table + "\n";
}

std::string write_device(const DeviceDigest& digest, const std::vector<Mark>& legend) {
    std::string body;
    bool has_matrix = false;
    for (const SurfaceGroup& surfaces : digest.surface_groups) {
        body += cat(body.empty() ? "" : "\n", "**", surfaces.kinds, "**: ", escape(surfaces.summary.text), "\n");
        for (const Line& detail : surfaces.details) body += cat("- ", escape(detail.text), "\n");
        for (const ModeGroup& modes : surfaces.mode_groups) {
            body += cat("- ", emphasised(modes.heading), "\n");
            for (const Line& remark : modes.remarks) body += cat("  - Note: ", emphasised(remark), "\n");
            if (modes.matrix) body += write_matrix(*modes.matrix);
            has_matrix = has_matrix || modes.matrix;
        }
    }
    if (has_matrix) body += "\nMarks:";
    for (const Mark& mark : has_matrix ? legend : std::vector<Mark>{})
        body += cat(" `", mark.text, "` ", mark.meaning, mark == legend.back() ? ".\n" : ";");
    return details(cat("GPU ", digest.device->index, ": surfaces and present modes"), body);
}

std::string write_findings(const FindingGroup& group) {
    constexpr size_t most_causes = 8;
    const Finding& first = *group.causes.front().first;
    std::string text = cat("- **", group.label.text, "** ", escape(group.title),
                           is_spec_link(first.spec) ? cat(", [specification](", first.spec, ")") : "", "\n");
    for (size_t i = 0; i < std::min(group.causes.size(), most_causes); ++i) {
        const Cause& cause = group.causes[i];
        text += cat("  - Cause: ", escape(cause.first->message),
                    cause.first->name.kind ? cat(" (", describe_cases(cause.cases), ")") : "", "\n");
    }
    if (group.causes.size() > most_causes) text += cat("  - And ", group.causes.size() - most_causes, " more causes\n");
    return cat(text, "  - Seen: ", escape(first.seen), "\n  - Expected: ", escape(first.expected),
               first.explanation.empty() ? "" : "\n  - Origin: " + escape(first.explanation),
               "\n  - Reproduce: ", code(first.reproduce), "\n");
}

void write_changes(Document& document, const std::vector<ChangeSection>& sections, std::string_view suffix) {
    for (const ChangeSection& section : sections) {
        document.add(
            cat("\n### ", section.title.text, suffix, "\n",
                section.groups.empty() ? "" : "\n| GPU | Where | What | Old | New |\n|---|---|---|---|---|\n"));
        for (const ChangeGroup& group : section.groups) {
            const Change& change = *group.first;
            document.add(cat("| ", escape(change.gpu), " | ", group.where, " | ", escape(change.subject), " | ",
                             escape(change.before), " | ", escape(with_explanation(change)), " |\n"));
        }
    }
}

}  // namespace

std::string render_markdown(const Report& report) {
    const Digest all = digest(report);
    Document document;
    document.add(cat("## vkscaleinfo: ", escape(all.total.text), "\n\n"));
    for (const Line& banner : all.banners) document.add(cat("> ", emphasised(banner), "\n\n"));
    for (const DeviceDigest& device : all.devices) {
        const std::string driver = describe_driver(*device.device);
        document.add(cat("- GPU ", device.device->index, ": ", escape(device.device->name), driver.empty() ? "" : ", ",
                         escape(driver), "\n  - Present scaling: ", emphasised(device.verdict), "\n"));
    }
    if (!all.findings.empty()) document.add("\n### Findings\n\n");
    for (const FindingGroup& group : all.findings) document.add(write_findings(group));
    std::string system;
    for (const NamedValue& value : all.system) system += cat("- ", value.name, ": ", escape(value.value), "\n");
    write_changes(document, all.baseline, " against the baseline");
    for (const DeviceDigest& device : all.devices) document.add(write_device(device, all.legend));
    document.add(details("System", system));
    return document.finish();
}

std::string render_markdown(const Diff& diff) {
    const std::vector<ChangeSection> sections = group_changes(diff.changes);
    std::vector<std::string> titles;
    titles.reserve(sections.size());
    for (const ChangeSection& section : sections) titles.push_back(section.title.text);
    Document document;
    document.add(cat("## vkscaleinfo diff: ", titles.empty() ? "No changes" : join(titles), "\n\n"));
    for (const NamedValue& side : describe_sides(diff))
        document.add(cat("- ", side.name, ": ", escape(side.value), "\n"));
    write_changes(document, sections, "");
    return document.finish();
}

}  // namespace vksi

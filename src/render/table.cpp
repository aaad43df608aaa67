#include "render/digest.hpp"
#include "render/render.hpp"

namespace vksi {
namespace {

constexpr size_t page_width = 80;
constexpr size_t most_causes = 4;

std::string padded(std::string_view text, size_t width) {
    return cat(text, std::string(width - std::min(width, text.size()), ' '));
}

class Page {
  public:
    explicit Page(const Style& style) : style_(style) {}

    std::string paint(std::string_view words, Tone tone) const {
        constexpr std::string_view codes[] = {"", "32", "33", "1;31", "2"};
        return style_.colour && tone != Tone::plain
                   ? cat("\x1b[", codes[static_cast<size_t>(tone)], "m", words, "\x1b[0m")
                   : std::string(words);
    }

    std::string symbol(Tone tone) const {
        if (!style_.symbols) return "";
        return tone == Tone::good ? "\xE2\x9C\x93 " : tone == Tone::bad ? "\xE2\x9C\x97 " : "";
    }

    // For text of our own that is laid out already.
    void raw(std::string line) {
        line.erase(line.find_last_not_of(' ') + 1);
        text += line + "\n";
    }

    void gap() {
        if (!text.empty() && !text.ends_with("\n\n")) text += "\n";
    }

    // Wraps `body` after `lead`, and indents the further lines by `hang`.
    void flow(const Line& lead, const Line& body, size_t hang) {
        const std::string safe = printable(body.text);
        std::string start = paint(lead.text, lead.tone);
        size_t used = lead.text.size();
        std::string line;
        for (const std::string_view word : split(safe, ' ')) {
            if (!line.empty() && used + line.size() + 1 + word.size() > page_width) {
                raw(start + paint(line, body.tone));
                start.assign(used = hang, ' ');
                line.clear();
            }
            line += cat(line.empty() ? "" : " ", word);
        }
        raw(start + paint(line, body.tone));
    }

    void flow(size_t indent, const Line& body) { flow({std::string(indent, ' ')}, body, indent + 2); }

    std::string text;

  private:
    Style style_;
};

void write_matrix(Page& page, const Matrix& matrix) {
    constexpr size_t label_width = 28;
    constexpr size_t first_width = 6;
    const size_t group_width = std::max<size_t>(4 * matrix.gravity_y.size() + 2, 10);
    std::string across = padded("                 gravity X", label_width) + padded("none", first_width);
    std::string down = padded("                 gravity Y", label_width) + padded("none", first_width);
    for (const Gravity x : matrix.gravity_x) {
        std::string group;
        for (const Gravity y : matrix.gravity_y) group += to_text(y).substr(0, 3) + " ";
        across += padded(to_text(x), group_width);
        down += padded(group, group_width);
    }
    page.raw(across);
    page.raw(down);
    for (const Scaling scaling : matrix.rows) {
        std::string line = padded(cat("      ", scaling), label_width);
        for (const Combination& cell : matrix.row(scaling)) {
            const Mark mark = matrix.mark(cell);
            const size_t width = cell.gravity_x == Gravity::none ? first_width
                                 : cell.gravity_y == matrix.gravity_y.back()
                                     ? group_width + 4 - 4 * matrix.gravity_y.size()
                                     : 4;
            line += page.paint(mark.text, mark.tone) + std::string(width - mark.text.size(), ' ');
        }
        page.raw(line);
    }
}

void write_device(Page& page, const DeviceDigest& digest) {
    const Device& device = *digest.device;
    const std::string driver = describe_driver(device);
    const std::string lead = cat("GPU ", device.index, "  ");
    const bool one_line = lead.size() + device.name.size() + 2 + driver.size() <= page_width;
    page.gap();
    page.flow({lead}, {cat(device.name, one_line && !driver.empty() ? ", " + driver : "")}, lead.size());
    if (!one_line && !driver.empty()) page.flow({std::string(lead.size(), ' ')}, {driver}, lead.size());
    page.flow({"Present scaling: "}, {page.symbol(digest.verdict.tone) + digest.verdict.text, digest.verdict.tone}, 2);
    page.gap();
    for (const SurfaceGroup& surfaces : digest.surface_groups) {
        page.flow({padded(cat("  ", surfaces.kinds, "  "), 16)}, surfaces.summary, 16);
        for (const Line& detail : surfaces.details) page.flow(4, detail);
        for (const ModeGroup& modes : surfaces.mode_groups) {
            page.flow(4, modes.heading);
            if (modes.matrix) {
                page.gap();
                write_matrix(page, *modes.matrix);
                page.gap();
            }
            for (const Line& remark : modes.remarks) page.flow(4, remark);
            if (modes.matrix) page.gap();
        }
    }
}

void write_legend(Page& page, const std::vector<Mark>& legend) {
    if (legend.empty()) return;
    std::vector<std::string> entries;
    entries.reserve(legend.size());
    for (const Mark& mark : legend) entries.push_back(cat(mark.text, " = ", mark.meaning));
    page.gap();
    page.flow({"  "}, {join(entries, "; "), Tone::quiet}, 2);
}

void write_findings(Page& page, const FindingGroup& group) {
    constexpr size_t indent = 9;
    const Line margin{std::string(indent, ' ')};
    page.gap();
    page.flow({padded(group.label.text, indent), group.label.tone}, {group.title}, indent);
    for (size_t i = 0; i < std::min(group.causes.size(), most_causes); ++i) {
        const Finding& first = *group.causes[i].first;
        page.flow(margin, {first.message}, indent + 2);
        if (first.name.kind)
            page.flow({margin.text + "  in       "}, {describe_cases(group.causes[i].cases), Tone::quiet}, indent + 11);
        if (i > 0) continue;
        if (!has_text(first.message, first.seen)) {
            page.flow({margin.text + "  seen     "}, {first.seen, Tone::quiet}, indent + 11);
            page.flow({margin.text + "  expected "}, {first.expected, Tone::quiet}, indent + 11);
        }
    }
    if (group.causes.size() > most_causes)
        page.flow(margin, {cat("and ", group.causes.size() - most_causes, " more; --json lists them all")}, indent);
    if (const std::string& explanation = group.causes.front().first->explanation; !explanation.empty())
        page.flow(margin, {explanation}, indent);
    // Never wrapped, so that it can be copied.
    page.raw(margin.text + printable(group.causes.front().first->reproduce));
}

// Two long lists that are nearly the same are easier to read as their difference.
std::string describe_change(const Change& change) {
    const auto items = [](std::string_view list) {
        std::vector<std::string_view> parts = split(list, ',');
        for (std::string_view& part : parts) part = trim(part);
        return parts;
    };
    const std::vector<std::string_view> before = items(change.before);
    const std::vector<std::string_view> after = items(change.after);
    std::vector<std::string> difference;
    for (const std::string_view item : after) {
        if (!contains(before, item)) difference.push_back(cat("+", item));
    }
    for (const std::string_view item : before) {
        if (!contains(after, item)) difference.push_back(cat("-", item));
    }
    const bool are_lists = change.kind == ChangeKind::changed && !change.severity &&
                           !has_text(change.before + change.after, "(") && std::min(before.size(), after.size()) > 3;
    return are_lists && !difference.empty() ? join(difference) : cat(change.before, " -> ", change.after);
}

void write_changes(Page& page, const std::vector<ChangeSection>& sections, std::string_view suffix) {
    for (const ChangeSection& section : sections) {
        page.gap();
        page.flow(0, {cat(section.title.text, suffix), section.title.tone});
        const Change* previous = nullptr;
        for (const ChangeGroup& group : section.groups) {
            const Change& change = *group.first;
            if (!change.gpu.empty() &&
                (!previous || previous->gpu != change.gpu || previous->device != change.device)) {
                page.flow(2, {cat(change.device ? cat("GPU ", *change.device, " ") : "", change.gpu)});
            }
            previous = &change;
            page.flow(4, {cat(change.subject, ": ", describe_change(change))});
            if (!group.where.empty()) page.flow(8, {"in " + group.where, Tone::quiet});
            if (!change.explanation.empty()) page.flow({std::string(8, ' ')}, {change.explanation}, 8);
        }
    }
}

}  // namespace

std::string render_table(const Report& report, const Style& style) {
    const Digest all = digest(report);
    Page page(style);
    for (const Line& banner : all.banners) page.flow(0, banner);
    for (const DeviceDigest& device : all.devices) write_device(page, device);
    write_legend(page, all.legend);
    for (const FindingGroup& group : all.findings) write_findings(page, group);
    write_changes(page, all.baseline, " against the baseline");
    page.gap();
    page.flow(0, all.total);
    return page.text;
}

std::string render_table(const Diff& diff, const Style& style) {
    Page page(style);
    for (const NamedValue& side : describe_sides(diff)) page.flow({cat(side.name, "  ")}, {side.value}, 5);
    write_changes(page, group_changes(diff.changes), "");
    if (diff.changes.empty()) {
        page.gap();
        page.flow(0, {"No changes.", Tone::good});
    }
    return page.text;
}

}  // namespace vksi

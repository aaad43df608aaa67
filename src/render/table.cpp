#include "render/overview.hpp"
#include "render/page.hpp"
#include "render/render.hpp"

namespace vksi {
namespace {

void write_matrix(Page& page, const Matrix& matrix) {
    constexpr size_t first_width = 6;
    constexpr size_t widest = 72;
    const bool narrow = page.width() < widest;
    const size_t label_width = narrow ? 14 : 24;
    const size_t group_width = std::max<size_t>(4 * matrix.gravity_y.size() + 2, 10);
    const std::string before_axis(label_width - 11, ' ');
    std::string across = cat(before_axis, "gravity X  ", padded("none", first_width));
    std::string down = cat(before_axis, "gravity Y  ", padded("none", first_width));
    for (const Gravity x : matrix.gravity_x) {
        std::string group;
        for (const Gravity y : matrix.gravity_y) group += to_text(y).substr(0, 3) + " ";
        across += padded(to_text(x), group_width);
        down += padded(group, group_width);
    }
    page.gap();
    page.flow(2, {"On " + matrix.where + ":"});
    for (const std::string& axis : {across, down})
        page.raw(page.paint(axis.substr(0, axis.find_last_not_of(' ') + 1), Tone::quiet));
    for (const Scaling scaling : matrix.rows) {
        const bool shortened = narrow && scaling == Scaling::aspect_ratio_stretch;
        std::string line = padded(cat("  ", shortened ? "aspect" : to_text(scaling)), label_width);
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

void write_gpu_list(Page& page, const ReportView& all) {
    Table table{{"GPU", "name", "present scaling", "findings"}, {}};
    for (const DeviceView& view : all.devices) {
        const auto causes = std::ranges::count_if(all.causes, [&](const Cause& cause) {
            return std::ranges::any_of(cause.all, [&](const Finding* it) { return it->device == view.device->index; });
        });
        table.blocks.push_back({cat(view.device->index),
                                {{{{view.device->name},
                                   {view.verdict.brief, view.verdict.whole.tone},
                                   {causes == 0 ? "none" : cat(causes)}}}}});
    }
    page.table(table);
}

void write_outcomes(Page& page, const DeviceView& view) {
    const Line& verdict = view.verdict.whole;
    page.flow({"Present scaling: "}, {page.symbol(verdict.tone) + verdict.text, verdict.tone}, 2);
    page.table(view.modes);
    for (const Matrix& matrix : view.matrices) write_matrix(page, matrix);
    page.gap();
    const auto legend = mapped(view.legend, [&](const Mark& mark) { return cat(mark.text, " = ", mark.meaning); });
    if (!legend.empty()) page.items(2, {join(legend, "; "), Tone::quiet});
    page.columns(view.lifecycle);
    page.table(view.timings);
    page.gap();
    for (const Line& remark : view.remarks) page.flow(2, remark);
}

void write_device(Page& page, const DeviceView& view) {
    const Device& device = *view.device;
    const std::string lead = cat("GPU ", device.index, "  ");
    const std::string both = cat(device.name, view.driver.empty() ? "" : ", ", view.driver);
    const bool one_line = view.driver.empty() || lead.size() + display_width(both) <= page.width();
    page.gap();
    page.flow({lead}, {one_line ? both : device.name}, lead.size());
    if (!one_line) page.flow({std::string(lead.size(), ' ')}, {view.driver}, lead.size());
    write_outcomes(page, view);
}

void write_cause(Page& page, const Cause& cause, bool with_command = true) {
    const size_t indent = cause.label.text.size() + 2;
    const std::string blanks(indent, ' ');
    const Line label{padded(cause.label.text, indent), cause.label.tone};
    const std::string headline = printable(cause.headline);
    const std::string tag = printable(cause.tag);
    const size_t needed = indent + display_width(headline) + 2 + display_width(tag);
    if (needed <= page.width()) {
        const size_t edge = std::max(needed, std::min(page.width(), Style{}.width));
        page.raw(cat(page.paint(label.text, label.tone), padded(headline, edge - indent - display_width(tag)),
                     page.paint(tag, Tone::quiet)));
    } else {
        page.flow(label, {cause.headline}, indent);
        page.flow({blanks}, {cause.tag, Tone::quiet}, indent);
    }
    if (!cause.example.empty()) page.flow({blanks}, {cause.example}, indent);
    for (const std::string& paragraph : cause.paragraphs) page.flow({blanks}, {paragraph}, indent);
    if (with_command && !cause.first->command_parts.empty()) page.command(indent, cause.first->command_parts);
}

// What else the tool can tell someone who has no finding to read.
std::string suggest_more(const Report& report, bool has_details) {
    if (!report.findings.empty() || report.summary.surfaces_probed == 0) return "";
    bool has_pixels = false;
    for (const Device& device : report.devices) {
        for (const Surface& surface : device.surfaces)
            has_pixels |= surface.status == SurfaceStatus::probed && facts_of(host_of(surface)).can_be_read_back;
    }
    std::vector<std::string> hints;
    if (!has_details) hints.emplace_back("--details shows the capabilities");
    if (has_pixels && report.source != Source::example && !report.run.picture && !report.run.query_only)
        hints.emplace_back("--picture checks the pixels");
    if (report.source == Source::probe && !report.run.lifecycle && !report.run.query_only)
        hints.emplace_back("--lifecycle uses the swapchains");
    return hints.empty() ? "" : cat(" ", join(hints, "; "), ".");
}

// Two long lists that are nearly the same are easier to read as their difference.
std::string describe_change(const Change& change) {
    constexpr size_t long_list = 36;
    std::vector<std::string> difference;
    for (const std::string& item : change.added) difference.push_back("+" + item);
    for (const std::string& item : change.removed) difference.push_back("-" + item);
    const bool are_long = std::min(change.before.size(), change.after.size()) > long_list;
    return are_long && !difference.empty() ? join(difference) : cat(change.before, " -> ", change.after);
}

void write_changes(Page& page, const std::vector<ChangeSection>& sections, std::string_view suffix) {
    for (const ChangeSection& section : sections) {
        page.gap();
        page.flow(0, {cat(section.title.text, suffix), section.title.tone});
        const Change* previous = nullptr;
        for (const ChangeGroup& group : section.groups) {
            const Change& change = group.change;
            if (!change.gpu.empty() &&
                (!previous || previous->gpu != change.gpu || previous->device != change.device)) {
                page.flow(2, {cat(change.device ? cat("GPU ", *change.device, " ") : "", change.gpu)});
            }
            previous = &change;
            page.flow(4, {cat(change.subject, ": ", describe_change(change))});
            if (!group.where.empty()) page.flow(8, {"in " + group.where, Tone::quiet});
            if (const std::string more = explain_change(change); !more.empty())
                page.flow({std::string(8, ' ')}, {more}, 8);
        }
    }
}

}  // namespace

std::string render_table(const Report& report, const Style& style) {
    const ReportView all = view(report);
    Page page(style);
    for (const Line& banner : all.banners) page.flow(0, banner);
    if (all.devices.size() > 1) write_gpu_list(page, all);
    const bool details = style.details || (report.run.query_only && report.source != Source::vulkaninfo);
    for (const DeviceView& device : all.devices) {
        write_device(page, device);
        if (!details) continue;
        for (const Table& table : describe_in_detail(*device.device)) page.columns(table);
    }
    if (details) page.columns(describe_system(report));
    for (const Cause& cause : all.causes) {
        page.gap();
        write_cause(page, cause);
    }
    write_changes(page, all.baseline, " against the baseline");
    page.gap();
    page.flow(0, {all.total.text + suggest_more(report, details), all.total.tone});
    if (report.gate) page.flow(0, all.gate);
    return page.text;
}

std::string render_table(const ManyReports& many, const Style& style) {
    const OverviewView all = view(many, style.details);
    Page page(style);
    page.flow(0, all.title);
    for (const Line& banner : all.banners) page.flow(0, banner);
    for (const Line& note : style.details ? all.notes : std::vector<Line>{}) page.flow(0, note);
    page.table(all.answers);
    for (size_t i = 0; style.details && i < many.answers.size(); ++i) {
        if (!many.answers[i].first) continue;
        page.gap();
        page.flow(0, {all.first_gpus[i]});
        write_outcomes(page, *many.answers[i].first);
    }
    // What every machine has leaves the screen to the odd ones.
    const auto is_brief = [&](size_t i) {
        return !style.details && many.overview.causes[i].reports.size() == many.overview.reports.size();
    };
    for (size_t i = 0; i < all.causes.size(); ++i) {
        if (i == 0 || !is_brief(i) || !is_brief(i - 1)) page.gap();
        write_cause(page, all.causes[i], !is_brief(i));
    }
    if (!all.problems.empty() || many.overview.gate) page.gap();
    for (const Line& problem : all.problems) page.flow(0, problem);
    if (many.overview.gate) page.flow(0, all.gate);
    return page.text;
}

std::string render_table(const Diff& diff, const Style& style) {
    Page page(style);
    for (const NamedValue& side : describe_sides(diff))
        page.flow({cat(side.name, "  ")}, {side.value}, side.name.size() + 2);
    write_changes(page, group_changes(diff.changes), "");
    if (diff.changes.empty()) {
        page.gap();
        page.flow(0, {"No changes.", Tone::good});
    }
    return page.text;
}

}  // namespace vksi

#include "render/formats/terminal/table.hpp"

#include "base/text/unicode.hpp"
#include "render/formats/terminal/columns.hpp"
#include "render/words/device/details.hpp"
#include "render/words/overview/overview_view.hpp"
#include "render/words/report_view.hpp"

namespace vksi {
namespace {

// The widths of a matrix's columns.
struct MatrixLayout {
    static constexpr size_t mark = 4;
    static constexpr size_t no_gravity = 6;
    bool is_narrow;
    size_t label;
    size_t group;  // of all the marks under one gravity X

    MatrixLayout(const Page& page, const Matrix& matrix)
        : is_narrow(page.width() < 72),
          label(is_narrow ? 14 : 24),
          group(std::max<size_t>(mark * matrix.gravity_y.size() + 2, 10)) {}
};

void write_matrix_axes(Page& page, const Matrix& matrix, const MatrixLayout& layout) {
    const auto start_axis = [&](std::string_view name) {
        return cat(std::string(layout.label - name.size(), ' '), name, padded("none", MatrixLayout::no_gravity));
    };
    std::string axis_x = start_axis("gravity X  ");
    std::string axis_y = start_axis("gravity Y  ");
    for (const Gravity x : matrix.gravity_x) {
        std::string group;
        for (const Gravity y : matrix.gravity_y) group += to_text(y).substr(0, 3) + " ";
        axis_x += padded(to_text(x), layout.group);
        axis_y += padded(group, layout.group);
    }
    for (std::string axis : {axis_x, axis_y}) {
        axis.erase(axis.find_last_not_of(' ') + 1);
        page.add_line(page.paint(axis, Tone::quiet));
    }
}

size_t width_of_cell(const Combination& cell, const Matrix& matrix, const MatrixLayout& layout) {
    if (cell.gravity_x == Gravity::none) return MatrixLayout::no_gravity;
    if (cell.gravity_y != matrix.gravity_y.back()) return MatrixLayout::mark;
    // The last of a group takes what is left of it.
    return layout.group - MatrixLayout::mark * (matrix.gravity_y.size() - 1);
}

void write_matrix(Page& page, const Matrix& matrix) {
    const MatrixLayout layout(page, matrix);
    page.add_gap();
    page.add_text(2, {"On " + matrix.where + ":"});
    write_matrix_axes(page, matrix, layout);
    for (const Scaling scaling : matrix.rows) {
        const bool is_shortened = layout.is_narrow && scaling == Scaling::aspect_ratio_stretch;
        std::string line = padded(cat("  ", is_shortened ? "aspect" : to_text(scaling)), layout.label);
        for (const Combination& cell : matrix.row(scaling)) {
            const Mark& mark = matrix.marks.at(cell);
            line += page.paint(mark.text, mark.tone);
            line.append(width_of_cell(cell, matrix, layout) - mark.text.size(), ' ');
        }
        page.add_line(line);
    }
}

void write_gpu_list(Page& page, const ReportView& report) {
    Table table{{"GPU", "name", "present scaling", "problems"}, {}};
    for (const DeviceView& device : report.devices) {
        const auto shows_here = [&](const Cause& cause) { return contains(cause.devices, device.index); };
        const auto causes = std::ranges::count_if(report.causes, shows_here);
        Row row;
        row.cells.push_back({device.name});
        row.cells.push_back({device.verdict.brief, device.verdict.whole.tone});
        row.cells.push_back({causes == 0 ? "none" : cat(causes)});
        table.blocks.push_back({cat(device.index), {row}});
    }
    add_table(page, table);
}

void write_gpu_heading(Page& page, const DeviceView& device) {
    const std::string lead = cat("GPU ", device.index, "  ");
    const std::string name_and_driver = join_present({device.name, device.driver}, ", ");
    page.add_gap();
    if (device.driver.empty() || lead.size() + display_width(name_and_driver) <= page.width()) {
        page.add_text({lead}, {name_and_driver}, lead.size());
        return;
    }
    page.add_text({lead}, {device.name}, lead.size());
    page.add_paragraph(lead.size(), {device.driver});
}

void write_outcomes(Page& page, const DeviceView& device) {
    const Line& verdict = device.verdict.whole;
    page.add_text({"Present scaling: "}, {page.symbol(verdict.tone) + verdict.text, verdict.tone}, 2);
    add_table(page, device.modes);
    for (const Matrix& matrix : device.matrices) write_matrix(page, matrix);
    page.add_gap();
    const auto legend = mapped(device.legend, [](const Mark& mark) { return cat(mark.text, " = ", mark.meaning); });
    if (!legend.empty()) page.add_list(2, {join(legend, "; "), Tone::quiet});
    add_table_in_parts(page, device.lifecycle);
    add_table(page, device.timings);
    page.add_gap();
    for (const Line& remark : device.remarks) page.add_text(2, remark);
}

// The tag stands at the right edge if there is room for it, and otherwise below.
void write_cause_heading(Page& page, const Cause& cause, size_t indent) {
    const Line label{padded(cause.label.text, indent), cause.label.tone};
    const std::string headline = printable(cause.headline);
    const std::string tag = printable(cause.tag);
    const size_t needed = indent + display_width(headline) + 2 + display_width(tag);
    if (needed > page.width()) {
        page.add_text(label, {cause.headline}, indent);
        page.add_paragraph(indent, {cause.tag, Tone::quiet});
        return;
    }
    const size_t edge = std::max(needed, std::min(page.width(), Style{}.width));
    const size_t headline_width = edge - indent - display_width(tag);
    page.add_line(page.paint(label.text, label.tone) + padded(headline, headline_width) + page.paint(tag, Tone::quiet));
}

void write_cause(Page& page, const Cause& cause, bool with_command) {
    const size_t indent = cause.label.text.size() + 2;
    write_cause_heading(page, cause, indent);
    if (!cause.example.empty()) page.add_paragraph(indent, {cause.example});
    for (const std::string& paragraph : cause.paragraphs) page.add_paragraph(indent, {paragraph});
    if (with_command && !cause.first.command_parts.empty()) page.add_command(indent, cause.first.command_parts);
}

// A fault that its maker knows of is no news, so unless it is wanted `in_full` it leaves the screen to the others.
// Returns whether one was cut short.
bool write_causes(Page& page, const std::vector<Cause>& causes, bool in_full) {
    bool has_brief = false;
    bool last_was_brief = false;
    for (const Cause& cause : causes) {
        const bool is_brief = !in_full && !cause.brief_status.empty();
        if (!is_brief || !last_was_brief) page.add_gap();
        last_was_brief = is_brief;
        if (!is_brief) {
            write_cause(page, cause, true);
            continue;
        }
        const size_t indent = cause.label.text.size() + 2;
        page.add_text({padded(cause.label.text, indent), cause.label.tone}, {cause.brief_headline}, indent);
        page.add_paragraph(indent, {cause.brief_status, Tone::quiet});
        has_brief = true;
    }
    return has_brief;
}

// Without scaling there is no matrix, and a newcomer would not learn what the tool is for.
void suggest_example(Page& page, const Assessment& run, const std::string& own_command) {
    const auto has_matrix = [&](const Device& device) { return run.verdict_of(device).offers_a_method(); };
    const auto said_no = [&](const Device& device) {
        return run.verdict_of(device).scaling == ScalingVerdict::not_offered;
    };
    const Report& report = run.report();
    const bool has_checks = report.run.thorough || report.run.picture || report.run.lifecycle;
    const bool is_whole_probe = report.source == Source::probe && report.run.filters.empty() && !report.partial;
    const bool is_plain_run = is_whole_probe && !has_checks;
    if (!is_plain_run || run.summary().surfaces_probed == 0) return;
    if (std::ranges::any_of(report.devices, has_matrix) || !std::ranges::all_of(report.devices, said_no)) return;
    page.add_text(0, {"No GPU here offers scaling. To see a matrix from example data, run:"});
    page.add_command(2, {own_command, "--replay full-scaling"});
}

bool has_window_to_read_back(const Report& report) {
    for (const Device& device : report.devices) {
        for (const Surface& surface : device.surfaces) {
            if (surface.status == SurfaceStatus::probed && facts_of(host_of(surface)).can_be_read_back) return true;
        }
    }
    return false;
}

// What else the tool can tell someone who has no finding to read.
std::string suggest_more(const Assessment& run, bool has_details) {
    if (!run.findings().empty() || run.summary().surfaces_probed == 0) return "";
    const Report& report = run.report();
    std::vector<std::string> hints;
    if (!has_details) hints.emplace_back("--details shows the capabilities");
    if (!report.run.query_only) {
        const bool can_check_pixels = report.source != Source::example && has_window_to_read_back(report);
        if (can_check_pixels && !report.run.picture) hints.emplace_back("--picture checks the pixels");
        if (report.source == Source::probe && !report.run.lifecycle)
            hints.emplace_back("--lifecycle uses the swapchains");
    }
    return hints.empty() ? "" : cat(" ", join(hints, "; "), ".");
}

// Two long lists that are nearly the same are easier to read as their difference.
std::string describe_old_and_new(const Change& change) {
    constexpr size_t long_list = 36;
    std::vector<std::string> difference;
    for (const std::string& item : change.added) difference.push_back("+" + item);
    for (const std::string& item : change.removed) difference.push_back("-" + item);
    const bool are_long = std::min(change.before.size(), change.after.size()) > long_list;
    if (are_long && !difference.empty()) return join(difference);
    return cat(change.before, " -> ", change.after);
}

void write_section(Page& page, const ChangeSection& section, std::string_view title_suffix) {
    page.add_gap();
    page.add_text(0, {cat(section.title.text, title_suffix), section.title.tone});
    std::string last_gpu;
    for (const ChangeGroup& group : section.groups) {
        const Change& change = group.change;
        const std::string gpu = change.device ? cat("GPU ", *change.device, " ", change.gpu) : change.gpu;
        if (!change.gpu.empty() && gpu != last_gpu) page.add_text(2, {gpu});
        last_gpu = gpu;

        page.add_text(4, {cat(change.subject, ": ", describe_old_and_new(change))});
        if (!group.where.empty()) page.add_text(8, {"in " + group.where, Tone::quiet});
        const std::string explanation = explain_change(change);
        if (!explanation.empty()) page.add_paragraph(8, {explanation});
    }
}

// The rows are never wrapped, so that they can be copied.
void write_rows_to_accept(Page& page, const std::vector<std::string>& rows, bool all_of_them) {
    constexpr size_t most_rows = 20;
    if (rows.empty()) return;
    const size_t shown = all_of_them ? rows.size() : std::min(rows.size(), most_rows);
    page.add_gap();
    page.add_text(0, {std::string(accept_heading)});
    for (size_t i = 0; i < shown; ++i) page.add_line("  " + printable(rows[i]));
    if (shown == rows.size()) return;
    page.add_text(2, {cat("# and ", rows.size() - shown, " more, which --details prints"), Tone::quiet});
}

void write_first_gpus(Page& page, const ManyReports& many, const OverviewView& overview) {
    for (size_t i = 0; i < many.answers.size(); ++i) {
        if (!many.answers[i].first) continue;
        page.add_gap();
        page.add_text(0, {overview.first_gpus[i]});
        write_outcomes(page, *many.answers[i].first);
    }
}

// A cause that every machine has is kept short, which leaves the screen to the odd ones.
void write_shared_causes(Page& page, const ManyReports& many, const OverviewView& overview, bool in_full) {
    bool last_was_brief = false;
    for (size_t i = 0; i < overview.causes.size(); ++i) {
        const bool is_everywhere = many.overview.causes[i].reports.size() == many.overview.reports.size();
        const bool is_brief = is_everywhere && !in_full;
        if (!is_brief || !last_was_brief) page.add_gap();
        write_cause(page, overview.causes[i], !is_brief);
        last_was_brief = is_brief;
    }
}

}  // namespace

std::string render_table(const Presentation& shown, const Style& style) {
    const Report& report = shown.report();
    const ReportView all = view(shown);
    const bool has_details = style.details || (report.run.query_only && report.source != Source::vulkaninfo);

    Page page(style);
    for (const Line& banner : all.banners) page.add_text(0, banner);
    if (all.devices.size() > 1) write_gpu_list(page, all);
    for (size_t i = 0; i < all.devices.size(); ++i) {
        write_gpu_heading(page, all.devices[i]);
        write_outcomes(page, all.devices[i]);
        if (!has_details) continue;
        for (const Table& table : describe_in_detail(report.devices[i])) add_table_in_parts(page, table);
    }
    if (has_details) add_table_in_parts(page, tabulate_system(report));
    const bool has_brief_causes = write_causes(page, all.causes, has_details);
    for (const ChangeSection& section : all.baseline) write_section(page, section, " against the baseline");
    write_rows_to_accept(page, all.accept, has_details);
    page.add_gap();
    const std::string more = has_brief_causes ? " --details says more." : suggest_more(shown.run, has_details);
    page.add_text(0, {all.total.text + more, all.total.tone});
    if (all.gate) {
        page.add_text(0, *all.gate);
    } else if (!style.own_command.empty()) {
        suggest_example(page, shown.run, style.own_command);
    }
    return page.text();
}

std::string render_table(const ManyReports& many, const Style& style) {
    const OverviewView all = view(many, style.details);
    Page page(style);
    page.add_text(0, all.title);
    for (const Line& banner : all.banners) page.add_text(0, banner);
    if (style.details) {
        for (const Line& note : all.notes) page.add_text(0, note);
    }
    add_table(page, all.common.offer);
    page.add_gap();
    for (const Line& advice : all.common.advice) page.add_text(0, advice);
    add_table(page, all.answers);
    if (style.details) write_first_gpus(page, many, all);
    write_shared_causes(page, many, all, style.details);
    if (!all.problems.empty() || all.gate) page.add_gap();
    for (const Line& problem : all.problems) page.add_text(0, problem);
    if (all.gate) page.add_text(0, *all.gate);
    return page.text();
}

std::string render_table(const Diff& diff, const Style& style) {
    Page page(style);
    for (const NamedValue& side : describe_sides(diff)) {
        page.add_text({cat(side.name, "  ")}, {side.value}, side.name.size() + 2);
    }
    for (const ChangeSection& section : group_changes(diff.changes)) write_section(page, section, "");
    if (diff.changes.empty()) {
        page.add_gap();
        page.add_text(0, {"No changes.", Tone::good});
    }
    return page.text();
}

}  // namespace vksi

#include "render/digest.hpp"
#include "render/render.hpp"
#include "spec/geometry.hpp"

namespace vksi {
namespace {

constexpr std::string_view head = R"(<!DOCTYPE html>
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
a { color: var(--link); } code { font-size: .9em; } img { max-width: 100%; } summary { cursor: pointer; }
details details { margin-left: 1rem; }
.good { color: var(--good); } .bad { color: var(--bad); } .warning { color: var(--warning); } .quiet { color: var(--quiet); }
.banner { border: 1px solid; border-radius: 4px; padding: .4rem .7rem; }
td.good { background: var(--good-fill); } td.bad { background: var(--bad-fill); font-weight: bold; }
td.warning, .banner.warning { background: var(--warning-fill); }
.scroll { overflow-x: auto; margin: .5rem 0; } table { border-collapse: collapse; }
th, td { border: 1px solid var(--rule); padding: .2rem .5rem; text-align: left; font-size: .9rem; }
.matrix th, .matrix td { text-align: center; white-space: nowrap; } .matrix th:first-child { text-align: right; }
svg { display: block; margin: .15rem auto 0; } svg rect { fill: currentColor; fill-opacity: .4; }
svg .window { fill: none; stroke: currentColor; }
</style>
)";

std::string element(std::string_view tag, const Line& line, std::string_view extra_class = "") {
    constexpr std::string_view classes[] = {"plain", "good", "warning", "bad", "quiet"};
    return cat("<", tag, " class=\"", classes[static_cast<size_t>(line.tone)], extra_class, "\">",
               escape_markup(line.text), "</", tag, ">\n");
}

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

std::string write_matrix(const Matrix& matrix) {
    std::string across = "<tr><th>gravity X</th><th>none</th>";
    std::string down = "<tr><th>gravity Y</th><th>none</th>";
    for (const Gravity x : matrix.gravity_x) {
        across += cat("<th colspan=\"", matrix.gravity_y.size(), "\">", x, "</th>");
        for (const Gravity y : matrix.gravity_y) down += cat("<th>", y, "</th>");
    }
    std::string table = cat("<div class=\"scroll\"><table class=\"matrix\">\n", across, "</tr>\n", down, "</tr>\n");
    for (const Scaling scaling : matrix.rows) {
        table += cat("<tr><th scope=\"row\">", scaling, "</th>\n");
        for (const Combination& cell : matrix.row(scaling)) {
            const Mark mark = matrix.mark(cell);
            std::string html = element("td", {std::string(mark.text), mark.tone});
            html.insert(html.find('>') + 1, diagram(cell));
            table += html.insert(html.find('>'), cat(" title=\"", cell, ": ", mark.meaning, "\""));
        }
        table += "</tr>\n";
    }
    return table + "</table></div>\n";
}

std::string write_pictures(const SurfaceGroup& surfaces, const ModeGroup& modes) {
    std::string figures;
    size_t count = 0;
    bool opened = false;
    for (const Surface* surface : surfaces.surfaces) {
        for (const Mode& mode : surface->present_modes) {
            for (const Attempt& attempt : mode.attempts) {
                if (!contains(modes.modes, mode.mode) || !attempt.picture || attempt.picture->png.empty()) continue;
                const std::string name = cat(case_of(*surface, mode, attempt), ": ", attempt.picture->verdict,
                                             attempt.picture->simulated ? " (simulated)" : "");
                const bool open = went_wrong(attempt) && !opened;
                opened = opened || open;
                ++count;
                figures +=
                    cat(open ? "<details open>" : "<details>", element("summary", {name, mark_of(&attempt).tone}),
                        "<img alt=\"expected and seen for ", name, "\" src=\"data:image/png;base64,",
                        escape_markup(attempt.picture->png), "\"></details>\n");
            }
        }
    }
    return count == 0 ? ""
                      : cat(opened ? "<details open>" : "<details>", "<summary>", counted(count, "captured picture"),
                            "</summary>\n", figures, "</details>\n");
}

std::string write_device(const DeviceDigest& digest) {
    std::string html = element("h2", {cat("GPU ", digest.device->index, ": ", digest.device->name)});
    html += element("p", {describe_driver(*digest.device), Tone::quiet});
    html += cat("<p>Present scaling: ", element("strong", digest.verdict), "</p>\n");
    for (const SurfaceGroup& surfaces : digest.surface_groups) {
        html += cat("<h3>", surfaces.kinds, " ", element("span", surfaces.summary), "</h3>\n");
        for (const Line& detail : surfaces.details) html += element("p", detail);
        for (const ModeGroup& modes : surfaces.mode_groups) {
            html += element("p", modes.heading);
            if (modes.matrix) html += write_matrix(*modes.matrix);
            for (const Line& remark : modes.remarks) html += element("p", remark);
            html += write_pictures(surfaces, modes);
        }
    }
    return html;
}

std::string write_legend(const std::vector<Mark>& legend) {
    if (legend.empty()) return "";
    std::string html = "<h2>Reading the matrix</h2>\n<p>";
    for (const Mark& mark : legend)
        html += cat(element("strong", {std::string(mark.text), mark.tone}), mark.meaning,
                    mark == legend.back() ? "." : "; ");
    return html +
           "</p>\n<p>Each diagram shows where the specification puts the image in its window; for "
           "aspect_ratio_stretch, a wide and a "
           "tall image. A question mark means that the position, or without scaling everything, is up to the "
           "platform.</p>\n";
}

std::string write_findings(const FindingGroup& group) {
    const std::string& spec = group.causes.front().first->spec;
    std::string html =
        cat("<h3>", element("strong", group.label), escape_markup(group.title),
            is_spec_link(spec) ? cat(" <span><a href=\"", spec, "\">specification</a></span>") : "", "</h3>\n");
    if (const std::string& explanation = group.causes.front().first->explanation; !explanation.empty())
        html += element("p", {explanation});
    for (const Cause& cause : group.causes) {
        const Finding& first = *cause.first;
        html += cat(group.causes.size() == 1 ? "<details open>" : "<details>", element("summary", {first.message}));
        if (first.name.kind) html += element("p", {"In " + describe_cases(cause.cases), Tone::quiet});
        html += cat(element("p", {"Seen: " + first.seen, Tone::quiet}),
                    element("p", {"Expected: " + first.expected, Tone::quiet}), "<p>",
                    element("code", {first.reproduce}), "</p></details>\n");
    }
    return html;
}

std::string write_changes(const ChangeSection& section) {
    std::string html = element("h2", {section.title.text + " against the baseline", section.title.tone});
    if (section.groups.empty()) return html;
    html += "<div class=\"scroll\"><table><tr><th>GPU</th><th>Where</th><th>What</th><th>Old</th><th>New</th></tr>\n";
    for (const ChangeGroup& group : section.groups) {
        html += "<tr>";
        for (const std::string& text :
             {group.first->gpu, group.where, group.first->subject, group.first->before, with_explanation(*group.first)})
            html += element("td", {text});
        html += "</tr>\n";
    }
    return html + "</table></div>\n";
}

}  // namespace

std::string render_html(const Report& report) {
    const Digest all = digest(report);
    std::string html = cat(head, "<title>vkscaleinfo: ", escape_markup(all.total.text),
                           "</title>\n</head>\n<body>\n<h1>vkscaleinfo: ", element("span", all.total), "</h1>\n");
    for (const Line& banner : all.banners) html += element("p", banner, " banner");
    if (!all.findings.empty()) html += "<h2>Findings</h2>\n";
    for (const FindingGroup& group : all.findings) html += write_findings(group);
    for (const ChangeSection& section : all.baseline) html += write_changes(section);
    for (const DeviceDigest& device : all.devices) html += write_device(device);
    html += write_legend(all.legend) + "<h2>System</h2>\n";
    for (const NamedValue& value : all.system) html += element("p", {cat(value.name, ": ", value.value), Tone::quiet});
    return html + "</body>\n</html>\n";
}

}  // namespace vksi

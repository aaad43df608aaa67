// The parts of a view that concern the whole report: banners, the total and changes.

#include "render/report_view.hpp"

#include "analysis/gate.hpp"
#include "analysis/origin.hpp"
#include "analysis/selection.hpp"

namespace vksi {
namespace {

// "1 error, 2 warnings; 1 caused by a layer"
std::string count_findings(const Report& report, const std::vector<Cause>& causes) {
    size_t errors = 0, known = 0, of_layers = 0;
    for (const Cause& cause : causes) {
        if (cause.first->severity == Severity::error) ++errors;
        if (is_excused(report, *cause.first)) ++known;
        if (cause.first->origin == Origin::layer) ++of_layers;
    }
    return cat(counted(errors, "error"), ", ", counted(causes.size() - errors, "warning"),
               of_layers > 0 ? cat("; ", of_layers, " caused by a layer") : "",
               known > 0 ? cat("; ", known, " known from the baseline") : "");
}

Line total_of(const Report& report, const std::vector<Cause>& causes) {
    std::string validation;
    if (report.validation && report.validation->empty() && !report.devices.empty())
        validation = "; the validation layer reported nothing";
    if (causes.empty() && report.summary.surfaces_probed == 0)
        return {report.source == Source::vulkaninfo ? "Nothing to judge." : "Nothing could be probed.", Tone::warning};
    const std::string gaps = report.partial ? "" : join(unchecked_requests(report), "; ");
    if (!causes.empty()) {
        return {cat(count_findings(report, causes), gaps.empty() ? "" : "; ", gaps, validation, "."),
                report.summary.errors > 0 ? Tone::bad : Tone::warning};
    }
    const std::string but = report.partial ? " in the part that is there" : gaps.empty() ? "" : ", but " + gaps;
    return {cat("No findings", but, validation, "."), gaps.empty() ? Tone::good : Tone::warning};
}

bool has_any_attempt(const Report& report, bool (*holds)(const Attempt*)) {
    return std::ranges::any_of(attempts_in(report), holds, &Located::attempt);
}

std::string source_label(Source source) {
    switch (source) {
        case Source::replay: return "REPLAY: these answers come from a saved report, not from the GPU that is named";
        case Source::example: return "EXAMPLE: this data is made up, and was not measured";
        case Source::vulkaninfo: return "FROM VULKANINFO: only what the driver claims; no swapchain was tried";
        case Source::probe: break;
    }
    return "";
}

}  // namespace

Line describe_gate(const Gate& gate) {
    constexpr std::pair<std::string_view, Tone> by_status[] = {
        {"passes", Tone::good}, {"fails", Tone::bad}, {"has no verdict", Tone::warning}};
    const auto [words, tone] = by_status[static_cast<size_t>(gate.status)];
    std::vector<std::string> fail_on = gate.rules;
    if (gate.fail_on) fail_on.insert(fail_on.begin(), to_text(*gate.fail_on));
    const auto reasons = mapped(gate.reasons, &GateReason::text);
    return {cat("The gate (", gate.baseline ? "--baseline, " : "", "--fail-on ", join(fail_on, ","),
                gate.only_in.empty() ? "" : " --only-in ", gate.only_in, ") ", words, reasons.empty() ? "" : ": ",
                join(reasons, "; "), "."),
            tone};
}

std::string origin_label(const Finding& finding) {
    if (finding.origin == Origin::layer) return "layer " + join(finding.layers);
    if (finding.intermittent) return "intermittent";
    return finding.origin == Origin::unclear && !finding.layers.empty() ? "origin unclear" : "";
}

std::string explain_change(const Change& change) {
    const std::string unchecked =
        change.unchecked_cases == 0 || !change.severity
            ? ""
            : cat("It kept ", counted(change.unchecked_cases, "more case"), " from being checked. ");
    return std::string(trim(unchecked + change.explanation));
}

std::string to_text(const DifferentGpus& gpus) {
    return cat("DIFFERENT GPUS: ", gpus.before, " is compared with ", gpus.after);
}

std::string contents_of(const Block& block) {
    std::string text = block.remark.text;
    for (const Row& row : block.rows) {
        for (const Line& cell : row.cells) text += "\n" + cell.text;
    }
    return text;
}

std::string capitalised(std::string_view text) {
    return text.empty() ? "" : cat(upper(text.substr(0, 1)), text.substr(1));
}

std::string name_surface(const Surface& surface) {
    return cat(surface.kind, surface.host ? cat(" (on ", *surface.host, ")") : "");
}

std::string describe_cases(const std::vector<CaseId>& cases) {
    constexpr size_t most_listed = 6;
    std::map<SurfaceKind, std::vector<std::string>> by_kind;
    for (const CaseId& name : cases) {
        if (!name.kind) continue;
        std::vector<std::string>& rest = by_kind[*name.kind];
        if (name.mode) rest.push_back(to_text(name).substr(to_text(*name.kind).size() + 1));
    }
    std::vector<std::string> parts;
    while (!by_kind.empty()) {
        std::vector<std::string> rest = by_kind.begin()->second;
        std::vector<SurfaceKind> kinds;
        for (const auto& [kind, theirs] : by_kind) {
            if (theirs == rest) kinds.push_back(kind);
        }
        for (const SurfaceKind kind : kinds) by_kind.erase(kind);
        const size_t count = rest.size();
        if (count > most_listed) rest.resize(2);
        parts.push_back(cat(join(kinds), rest.empty() ? "" : ": ", join(rest),
                            count > most_listed ? cat(" and ", count - rest.size(), " more") : ""));
    }
    return join(parts, "; ");
}

std::vector<ChangeSection> group_changes(const std::vector<Change>& changes) {
    const Line titles[] = {{"Regressions", Tone::bad},
                           {"Fixes", Tone::good},
                           {"Newly examined", Tone::warning},
                           {"Not checked this time", Tone::warning},
                           {"Changed capabilities", Tone::plain}};
    std::vector<ChangeSection> sections;
    const auto title_of = [&](const Change& it) {
        return &titles[it.kind != ChangeKind::changed ? static_cast<size_t>(it.kind)
                       : it.newly_examined            ? 2
                       : it.unchecked_cases > 0       ? 3
                                                      : 4];
    };
    for (const Line& title : titles) {
        const auto members = filtered(changes, [&](const Change& it) { return title_of(it) == &title; });
        if (members.empty()) continue;
        sections.push_back({{cat(title.text, " (", count_causes(members), ")"), title.tone}, {}});
        // Lines that would read the same are printed once.
        const auto key = [](const Change& it) {
            return std::tuple(it.device, it.gpu, it.subject, it.before, it.after, it.explanation);
        };
        for (const std::vector<Change>& alike : group_equal(members, key)) {
            ChangeGroup group{alike.front(), describe_cases(mapped(alike, &Change::name))};
            for (const Change& change : std::span(alike).subspan(1))
                group.change.unchecked_cases += change.unchecked_cases;
            sections.back().groups.push_back(group);
        }
    }
    return sections;
}

std::vector<NamedValue> describe_sides(const Diff& diff) {
    std::vector<NamedValue> lines;
    for (const auto& [name, side] : {std::pair{"Old", &diff.before}, {"New", &diff.after}}) {
        if (side->source != Source::probe) lines.push_back({name, source_label(side->source)});
        if (side->partial) lines.push_back({name, "PARTIAL: the report is incomplete"});
        for (const std::string& gpu : side->gpus) lines.push_back({name, gpu});
        if (side->gpus.empty()) lines.push_back({name, "no GPU"});
    }
    for (const DifferentGpus& gpus : diff.different_gpus) lines.push_back({"Note", to_text(gpus)});
    return lines;
}

std::vector<Line> banners_of(const Report& report) {
    std::vector<Line> banners;
    if (report.source != Source::probe) banners.push_back({source_label(report.source), Tone::warning});
    if (has_any_attempt(report, [](const Attempt* it) { return it->picture && it->picture->simulated; })) {
        banners.push_back(
            {"SIMULATED: where the saved report has no measured picture, the replay shows what was asked for",
             Tone::warning});
    }
    if (has_any_attempt(report, [](const Attempt* it) { return it->simulated && !is_scenario(it->variant); }))
        banners.push_back(
            {"SIMULATED: a swapchain that the saved report did not try is always created in a replay", Tone::warning});
    if (has_any_attempt(report, [](const Attempt* it) { return it->simulated && is_scenario(it->variant); }))
        banners.push_back(
            {"SIMULATED: a scenario that the saved report did not check always passes in a replay", Tone::warning});
    if (report.partial) banners.push_back({"PARTIAL: this report is incomplete", Tone::warning});
    for (const std::string& note : report.notes) banners.push_back({"Note: " + note});
    if (!goes_by_baseline(report)) return banners;
    for (const DifferentGpus& gpus : report.different_gpus) banners.push_back({to_text(gpus), Tone::warning});
    return banners;
}

ReportView view(const Report& report) {
    ReportView all{.causes = find_causes(report)};
    all.total = total_of(report, all.causes);
    all.banners = banners_of(report);
    for (const Device& device : report.devices) all.devices.push_back(view_device(report, device));
    if (report.gate) all.gate = describe_gate(*report.gate);
    if (!goes_by_baseline(report)) return all;
    all.baseline = group_changes(*report.baseline_changes);
    if (std::ranges::none_of(*report.baseline_changes, counts_against_baseline))
        all.baseline.insert(all.baseline.begin(), ChangeSection{{"No regressions", Tone::good}, {}});
    return all;
}

}  // namespace vksi

// The parts of a digest that concern the whole report: banners, findings and changes.

#include "render/digest.hpp"

#include <map>

#include "spec/coverage.hpp"

namespace vksi {
namespace {

// Keeps groups in the order in which they first appear.
template <class Group>
Group& group_for(const std::string& key, std::map<std::string, size_t>& index, std::vector<Group>& groups) {
    const auto [entry, is_new] = index.emplace(key, groups.size());
    if (is_new) groups.emplace_back();
    return groups[entry->second];
}

std::vector<FindingGroup> group_findings(const Report& report) {
    std::vector<const Finding*> ordered;
    ordered.reserve(report.findings.size());
    for (const Finding& finding : report.findings) ordered.push_back(&finding);
    const auto rank = [](const Finding* it) { return it->known ? 2 : it->severity == Severity::error ? 0 : 1; };
    std::stable_sort(ordered.begin(), ordered.end(),
                     [&](const Finding* a, const Finding* b) { return rank(a) < rank(b); });

    std::vector<FindingGroup> groups;
    std::map<std::string, size_t> group_index;
    std::map<std::string, std::map<std::string, size_t>> cause_index;
    for (const Finding* finding : ordered) {
        const std::string key = cat(rank(finding), " ", finding->device ? cat(*finding->device) : "", " ",
                                    finding->rule, " ", origin_label(*finding), " ", finding->explanation);
        FindingGroup& group = group_for(key, group_index, groups);
        group.label = finding->known ? Line{"known", Tone::quiet}
                                     : Line{to_text(finding->severity),
                                            finding->severity == Severity::error ? Tone::bad : Tone::warning};
        Cause& cause = group_for(finding->message, cause_index[key], group.causes);
        if (cause.cases.empty()) cause.first = finding;
        cause.cases.push_back(finding->name);
    }
    for (FindingGroup& group : groups) {
        const Finding& first = *group.causes.front().first;
        size_t count = 0;
        for (const Cause& cause : group.causes) count += cause.cases.size();
        group.title = cat(first.rule, " (", first.device ? cat("GPU ", *first.device, ", ") : "",
                          counted(count, "case"), ")", origin_label(first).empty() ? "" : ": ", origin_label(first));
    }
    return groups;
}

Line total_of(const Report& report) {
    const Summary& summary = report.summary;
    const auto known =
        std::count_if(report.findings.begin(), report.findings.end(), [](const Finding& it) { return it.known; });
    std::string validation;
    if (report.validation && report.validation->empty() && !report.devices.empty())
        validation = "; the validation layer reported nothing";
    if (report.findings.empty() && summary.surfaces_probed == 0) return {"Nothing could be probed.", Tone::warning};
    const std::vector<std::string> gaps = report.partial ? std::vector<std::string>{} : unchecked_requests(report);
    const std::string but = gaps.empty() ? "" : ", but " + join(gaps, "; ");
    if (report.findings.empty())
        return {cat("No findings", report.partial ? " in the part that is there" : but, validation, "."),
                gaps.empty() ? Tone::good : Tone::warning};
    const auto of_layers = std::count_if(report.findings.begin(), report.findings.end(),
                                         [](const Finding& it) { return it.origin == Origin::layer; });
    return {cat(counted(summary.errors, "error"), ", ", counted(summary.warnings, "warning"),
                of_layers > 0 ? cat("; ", of_layers, " caused by a layer") : "", gaps.empty() ? "" : "; ",
                join(gaps, "; "), known > 0 ? cat("; ", known, " known from the baseline") : "", validation, "."),
            summary.errors > 0 ? Tone::bad : Tone::warning};
}

bool has_simulated_picture(const Report& report) {
    for (const Device& device : report.devices) {
        for (const Surface& surface : device.surfaces) {
            for (const Mode& mode : surface.present_modes) {
                for (const Attempt& attempt : mode.attempts) {
                    if (attempt.picture && attempt.picture->simulated) return true;
                }
            }
        }
    }
    return false;
}

std::vector<NamedValue> describe_system(const Report& report) {
    const System& system = report.system;
    std::vector<NamedValue> values{{"Tool", cat(report.tool.name, " ", report.tool.version)},
                                   {"System", system.os},
                                   {"Session", system.session_type},
                                   {"Loader", system.loader_version},
                                   {"Active layers", join(system.active_layers)},
                                   {"Installed layers", join(system.layers)},
                                   {"Environment", join(system.environment, " ")}};
    std::erase_if(values, [](const NamedValue& it) { return trim(it.value).empty(); });
    return values;
}

}  // namespace

std::string source_label(Source source) {
    switch (source) {
        case Source::replay: return "REPLAY: these answers come from a saved report, not from the GPU that is named";
        case Source::example: return "EXAMPLE: this data was written by way of illustration, and not measured";
        case Source::vulkaninfo: return "FROM VULKANINFO: only what the driver claims; no swapchain was tried";
        case Source::probe: break;
    }
    return "";
}

std::string origin_label(const Finding& finding) {
    if (finding.origin == Origin::layer) return "layer " + join(finding.layers);
    if (finding.intermittent) return "intermittent";
    return finding.origin == Origin::unclear && !finding.layers.empty() ? "origin unclear" : "";
}

std::string describe_cases(const std::vector<Case>& cases) {
    constexpr size_t most_listed = 6;
    std::map<SurfaceKind, std::vector<std::string>> by_kind;
    for (const Case& name : cases) {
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
                           {"Changed capabilities", Tone::plain}};
    std::vector<ChangeSection> sections;
    const auto title_of = [&](const Change& it) {
        return &titles[it.kind != ChangeKind::changed ? static_cast<size_t>(it.kind) : it.newly_examined ? 2 : 3];
    };
    for (const Line& title : titles) {
        std::vector<std::vector<Case>> places;
        ChangeSection section{title, {}};
        std::map<std::string, size_t> index;
        size_t count = 0;
        for (const Change& change : changes) {
            if (title_of(change) != &title) continue;
            const std::string key = cat(change.device.value_or(0), "\n", change.gpu, "\n", change.subject, "\n",
                                        change.before, "\n", change.after, "\n", change.explanation);
            std::vector<Case>& place = group_for(key, index, places);
            if (place.empty()) section.groups.push_back({&change, ""});
            place.push_back(change.name);
            ++count;
        }
        for (size_t i = 0; i < places.size(); ++i) {
            section.groups[i].where = describe_cases(places[i]);
        }
        section.title.text += cat(" (", count, ")");
        if (count > 0) sections.push_back(section);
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
    return lines;
}

Digest digest(const Report& report) {
    Digest all{.findings = group_findings(report), .total = total_of(report), .system = describe_system(report)};
    if (report.source != Source::probe) all.banners.push_back({source_label(report.source), Tone::warning});
    if (has_simulated_picture(report)) {
        all.banners.push_back(
            {"SIMULATED: where the saved report has no measured picture, the replay shows what was asked for",
             Tone::warning});
    }
    if (report.partial) all.banners.push_back({"PARTIAL: this report is incomplete", Tone::warning});
    for (const std::string& note : report.notes) all.banners.push_back({"Note: " + note});
    for (const Device& device : report.devices) all.devices.push_back(digest_device(report, device, all.legend));
    if (report.baseline_changes) {
        all.baseline = group_changes(*report.baseline_changes);
        if (std::none_of(report.baseline_changes->begin(), report.baseline_changes->end(), fails_baseline)) {
            all.baseline.insert(all.baseline.begin(), ChangeSection{{"No regressions", Tone::good}, {}});
        }
    }
    return all;
}

}  // namespace vksi

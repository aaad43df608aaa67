// Words the findings of each cause as one.

#include <set>

#include "analysis/origin.hpp"
#include "analysis/rules.hpp"
#include "render/report_view.hpp"

namespace vksi {
namespace {

std::string headline_of(const std::vector<const Finding*>& findings) {
    const Finding& first = *findings.front();
    if (first.headline.of_one.empty()) return first.message;
    std::vector<std::string> culprits;
    std::set<std::string_view> listed;
    for (const Finding* finding : findings) {
        if (listed.insert(finding->headline.culprit).second) culprits.push_back(finding->headline.culprit);
    }
    constexpr size_t most_named = 5;
    if (culprits.size() > most_named) {
        culprits.resize(2);
        culprits.push_back(cat(listed.size() - 2, " more"));
    }
    return cat(join_with_and(culprits), " ", culprits.size() == 1 ? first.headline.of_one : first.headline.of_many,
               describe_doubt(first.doubt));
}

std::string example_of(const Finding& first, const std::vector<CaseId>& cases) {
    std::string values =
        first.remark.value_or(first.seen.empty() ? "" : cat("saw ", first.seen, "; expected ", first.expected));
    if (!first.name.kind) return values;
    std::vector<std::string> names;
    for (const CaseId& name : cases) {
        if (names.size() < 3 && name.kind) names.push_back(to_text(name));
    }
    if (names.size() < cases.size() || first.name.combination) names.resize(1);
    if (names.size() < cases.size()) names.push_back(cat(cases.size() - names.size(), " more"));
    return cat("On ", join_with_and(names), values.empty() ? "" : ": ", values);
}

std::string describe_upstream(const Finding& finding, const Cause* above) {
    if (!finding.upstream) return "";
    const bool told = above && above->first->upstream == finding.upstream;
    return told ? "Known upstream, like the one above."
                : cat(finding.layers.empty() ? "Known upstream: " : "But it matches what is known upstream: ",
                      finding.upstream->note, " (", finding.upstream->source, ").");
}

}  // namespace

Cause describe_cause(const Report& report, const std::vector<const Finding*>& findings, const Cause* above) {
    const Finding& first = *findings.front();
    std::vector<CaseId> cases;
    std::set<std::string> listed;
    std::vector<std::string> gpus;
    for (const Finding* finding : findings) {
        if (listed.insert(to_text(finding->name)).second) cases.push_back(finding->name);
        if (finding->device) add_once(gpus, cat(*finding->device));
    }
    std::vector<std::string> tag{first.rule};
    if (report.devices.size() > 1 && !gpus.empty()) tag.push_back("GPU " + join_with_and(gpus));
    if (first.name.kind) tag.push_back(counted(cases.size(), "case") + (gpus.size() > 1 ? " each" : ""));
    if (!origin_label(first).empty()) tag.push_back(origin_label(first));

    // The words of a rule that this release lacks are the file's, and must not pass for ours, or for a command.
    const bool is_quoted = !find_rule(first.rule) && !first.consequence.empty();
    std::vector<std::string> paragraphs{cat(is_quoted ? "The report says: " : "", first.consequence), first.explanation,
                                        describe_upstream(first, above)};
    std::erase(paragraphs, "");
    const Line label = is_excused(report, first) ? Line{"known", Tone::quiet}
                                                 : Line{to_text(first.severity),
                                                        first.severity == Severity::error ? Tone::bad : Tone::warning};
    const std::string headline = headline_of(findings);
    std::string example = example_of(first, cases);
    if (!example.empty()) example = cat(capitalised(example), example.ends_with('.') ? "" : ".");
    return {&first, findings, label, headline, join(tag), example, paragraphs};
}

std::vector<Cause> find_causes(const Report& report) {
    std::vector<Cause> causes;
    for (const std::vector<const Finding*>& findings : group_by_cause(report))
        causes.push_back(describe_cause(report, findings, causes.empty() ? nullptr : &causes.back()));
    return causes;
}

}  // namespace vksi

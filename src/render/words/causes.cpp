#include "render/words/causes.hpp"

#include <set>

#include "assess/rules/rules.hpp"

namespace vksi {
namespace {

using Findings = std::vector<const ReportedFinding*>;

// Names up to `most_named` culprits. Of more, it names the first few and counts the rest.
std::string headline_of(const Findings& findings, size_t most_named) {
    const Finding& first = *findings.front();
    if (first.headline.of_one.empty()) return first.message;
    std::vector<std::string> culprits;
    std::set<std::string_view> listed;
    for (const Finding* finding : findings) {
        if (listed.insert(finding->headline.culprit).second) culprits.push_back(finding->headline.culprit);
    }
    const std::string& verb = culprits.size() == 1 ? first.headline.of_one : first.headline.of_many;
    if (const size_t all = culprits.size(); all > most_named) {
        culprits.resize(std::min<size_t>(most_named, 2));
        culprits.push_back(cat(all - culprits.size(), " more"));
    }
    return cat(join_with_and(culprits), " ", verb, describe_doubt(first.doubt));
}

std::vector<CaseId> cases_of(const Findings& findings) {
    std::vector<CaseId> cases;
    std::set<CaseId> listed;
    for (const Finding* finding : findings) {
        if (listed.insert(finding->name).second) cases.push_back(finding->name);
    }
    return cases;
}

// Names up to three surfaces or modes. The values that follow are those of one case, so only that is named.
std::string name_places(const std::vector<CaseId>& cases) {
    const bool names_all = cases.size() <= 3 && !is_single_case(cases.front()) && !contains(cases, CaseId{});
    if (names_all || cases.size() == 1) return join_with_and(texts_of(cases));
    return cat(cases.front(), " and ", cases.size() - 1, " more");
}

std::string example_of(const Finding& first, const std::vector<CaseId>& cases) {
    std::string values;
    if (!first.seen.empty()) values = cat("saw ", first.seen, "; expected ", first.expected);
    if (first.remark) values = *first.remark;
    std::string example = values;
    if (first.name.kind) example = join_present({"On " + name_places(cases), values}, ": ");
    if (!example.empty() && !example.ends_with('.')) example += ".";
    return capitalised(example);
}

std::string tag_of(const Report& report, const Finding& first, size_t cases, const std::vector<uint32_t>& devices) {
    std::vector<std::string> parts{first.rule};
    if (report.devices.size() > 1 && !devices.empty()) parts.push_back("GPU " + join_with_and(texts_of(devices)));
    if (first.name.kind) parts.push_back(counted(cases, "test case") + (devices.size() > 1 ? " each" : ""));
    parts.push_back(origin_label(first));
    return join_present(parts, ", ");
}

Line label_of(const Finding& first, bool is_known) {
    if (is_known) return {"known", Tone::quiet};
    return {to_text(first.severity), first.severity == Severity::error ? Tone::bad : Tone::warning};
}

// The words of a rule that this release lacks are the file's, and must not pass for ours, or for a command.
std::string consequence_of(const Finding& finding) {
    if (find_rule(finding.rule) || finding.consequence.empty()) return finding.consequence;
    return "The report says: " + finding.consequence;
}

std::string describe_upstream(const Finding& finding, const Cause* above) {
    if (!finding.upstream) return "";
    if (above && above->first.upstream == finding.upstream) return "Known upstream, like the one above.";
    const std::string_view lead =
        finding.layers.empty() ? "Known upstream: " : "But it matches what is known upstream: ";
    return cat(lead, finding.upstream->note, " (", finding.upstream->source, ").");
}

std::string name_library(const Stack& stack) {
    const std::string library = library_at_fault(stack);
    return library.empty() ? "" : cat("It crashed in ", library, ".");
}

void add_brief_words(Cause& cause, const Findings& findings, const Report& report) {
    const ReportedFinding& first = cause.first;
    cause.brief_headline = headline_of(findings, 1);
    const std::string library = library_at_fault(first.stack);
    if (!library.empty()) cause.brief_headline += " in " + library;
    const std::string gpus = report.devices.size() > 1 ? "GPU " + join(texts_of(cause.devices)) : "";
    const std::string tag = join_present({first.rule, gpus}, ", ");
    cause.brief_status = cat("Known upstream: ", first.upstream.value().in_short, " (", tag, ")");
}

}  // namespace

Cause describe_cause(const Presentation& shown, const CauseFindings& positions, const Cause* above) {
    const Findings findings = mapped(positions, [&](size_t i) { return &shown.findings[i]; });
    const std::vector<CaseId> cases = cases_of(findings);
    Cause cause{.first = *findings.front()};
    cause.first.known = cause.first.known && shown.gate.baseline;
    const ReportedFinding& first = cause.first;
    for (const Finding* finding : findings) {
        if (finding->device) add_once(cause.devices, *finding->device);
    }
    cause.label = label_of(first, first.known);
    cause.headline = headline_of(findings, 5);
    cause.tag = tag_of(shown.report(), first, cases.size(), cause.devices);
    cause.example = example_of(first, cases);
    cause.example = join_present({cause.example, name_library(first.stack)}, " ");
    cause.stack = texts_of(first.stack);
    cause.paragraphs = {consequence_of(first), first.explanation, describe_upstream(first, above)};
    std::erase(cause.paragraphs, "");
    if (first.upstream && !first.upstream->in_short.empty() && first.layers.empty())
        add_brief_words(cause, findings, shown.report());
    return cause;
}

std::vector<Cause> describe_causes(const Presentation& shown) {
    std::vector<Cause> causes;
    for (const CauseFindings& findings : group_by_cause(shown.run, shown.shown_as_known())) {
        const Cause* const above = causes.empty() ? nullptr : &causes.back();
        causes.push_back(describe_cause(shown, findings, above));
    }
    return causes;
}

}  // namespace vksi

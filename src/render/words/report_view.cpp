#include "render/words/report_view.hpp"

#include "render/words/gate_words.hpp"

namespace vksi {
namespace {

// "1 error, 2 warnings; 1 caused by a layer"
std::string count_findings(const std::vector<Cause>& causes) {
    size_t errors = 0;
    size_t known = 0;
    size_t of_layers = 0;
    for (const Cause& cause : causes) {
        if (cause.first.severity == Severity::error) ++errors;
        if (cause.first.known) ++known;
        if (cause.first.origin == Origin::layer) ++of_layers;
    }
    std::string text = cat(counted(errors, "error"), ", ", counted(causes.size() - errors, "warning"));
    if (of_layers > 0) text += cat("; ", of_layers, " caused by a layer");
    if (known > 0) text += cat("; ", known, " known from the baseline");
    return text;
}

// What was asked for and not checked. The widest gaps have a banner or a note, and a fault speaks for what it hides.
std::string describe_gaps(const Assessment& run) {
    if (run.has_gap(Gap::partial)) return "";
    std::vector<std::string> gaps;
    size_t unchecked = 0;
    for (const CaseResult& result : run.results()) {
        if (contains({Gap::nothing_probed, Gap::nothing_selected, Gap::no_swapchain_tried}, result.gap)) continue;
        if (result.gap != Gap::none) {
            gaps.push_back(describe_gap(run, result));
        } else if (result.status == CaseStatus::unchecked && !result.finding && result.hidden_by.empty()) {
            ++unchecked;
        }
    }
    if (unchecked > 0) gaps.push_back(counted(unchecked, "test case") + " could not be checked");
    return join(gaps, "; ");
}

Line total_of(const Assessment& run, const std::vector<Cause>& causes) {
    const Report& report = run.report();
    if (causes.empty() && run.summary().surfaces_probed == 0) {
        return {report.source == Source::vulkaninfo ? "Nothing to judge." : "Nothing could be probed.", Tone::warning};
    }
    const std::string gaps = describe_gaps(run);
    Line total;
    if (!causes.empty()) {
        total = {join_present({count_findings(causes), gaps}, "; "),
                 run.summary().errors > 0 ? Tone::bad : Tone::warning};
    } else if (report.partial) {
        total = {"No problems found in the part that is there", Tone::good};
    } else if (!gaps.empty()) {
        total = {"No problems found, but " + gaps, Tone::warning};
    } else {
        total = {"No problems found", Tone::good};
    }
    if (report.validation && report.validation->empty() && !report.devices.empty()) {
        total.text += "; the validation layer reported nothing";
    }
    total.text += ".";
    return total;
}

void add_simulation_banners(std::vector<Line>& banners, const Assessment& run) {
    bool has_pictures = false;
    bool has_swapchains = false;
    bool has_scenarios = false;
    for (const CaseResult& result : run.results()) {
        if (result.picture && result.picture->simulated) has_pictures = true;
        if (result.status != CaseStatus::simulated || result.picture) continue;
        if (is_scenario(result.name.variant)) {
            has_scenarios = true;
        } else {
            has_swapchains = true;
        }
    }
    const auto add = [&](std::string_view text) { banners.push_back({cat("SIMULATED: ", text), Tone::warning}); };
    if (has_pictures) add("where the saved report has no measured picture, the replay shows what was asked for");
    if (has_swapchains) add("a swapchain that the saved report did not try is always created in a replay");
    if (has_scenarios) add("a scenario that the saved report did not check always passes in a replay");
}

std::vector<ChangeSection> describe_baseline(const Presentation& shown) {
    std::vector<ChangeSection> sections = group_changes(shown.baseline_changes.value());
    // Of a GPU that has replaced the baseline's, nothing is known.
    if (std::ranges::none_of(*shown.baseline_changes, counts_against_baseline) && shown.different_gpus.empty()) {
        sections.insert(sections.begin(), ChangeSection{{"No regressions", Tone::good}, {}});
    }
    return sections;
}

}  // namespace

std::vector<Line> banners_of(const Presentation& shown) {
    const Report& report = shown.report();
    std::vector<Line> banners;
    if (report.source != Source::probe) banners.push_back({source_label(report.source), Tone::warning});
    add_simulation_banners(banners, shown.run);
    if (report.partial) banners.push_back({"PARTIAL: this report is incomplete", Tone::warning});
    for (const std::string& note : notes_of(shown.run)) banners.push_back({"Note: " + note});
    if (!shown.goes_by_baseline()) return banners;
    for (const DifferentGpus& gpus : shown.different_gpus)
        banners.push_back({describe_replacement(gpus), Tone::warning});
    return banners;
}

ReportView view(const Presentation& shown) {
    ReportView all{.banners = banners_of(shown), .causes = describe_causes(shown)};
    for (const Device& device : shown.report().devices) all.devices.push_back(view_device(shown.run, device));
    all.total = total_of(shown.run, all.causes);
    if (shown.review.gate_source != GateSource::nobody) all.gate = describe_gate(shown.gate);
    if (shown.goes_by_baseline()) all.baseline = describe_baseline(shown);
    // The rows of a saved gate are a file's own text, and nobody should be told to copy that.
    if (!shown.review.is_as_saved) all.accept = shown.gate.accept;
    return all;
}

}  // namespace vksi

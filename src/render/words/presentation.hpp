#pragma once

// A report with all that was decided about it, and the words that every format shares.

#include "compare/review.hpp"
#include "render/words/advice.hpp"

namespace vksi {

struct Presentation {
    const Assessment& run;
    const Review& review;
    std::vector<ReportedFinding> findings{};  // in the order of the assessment's
    std::optional<std::vector<Change>> baseline_changes{};
    std::vector<DifferentGpus> different_gpus{};
    Gate gate{};  // also if nobody asked for one; see GateSource
    std::vector<ForeignKey> foreign_keys{};

    const Report& report() const { return run.report(); }
    // Whether the outputs tell of a baseline. A gate without --baseline ignores one that the report was saved under.
    bool goes_by_baseline() const { return baseline_changes && gate.baseline; }
    // For each finding, whether the outputs show it as a known failure.
    std::vector<bool> shown_as_known() const;
};

// `saved` is what the report was saved with. Its gate and its changes are shown again if there is no new baseline.
Presentation present(const Assessment& run, const Review& review, const Conclusions& saved, const AdviceStyle& style);

// What the JSON holds besides the measurements.
Conclusions conclusions_of(const Presentation& shown);
std::vector<ResultRow> result_rows(const Assessment& run);

}  // namespace vksi

#pragma once

// The path that a live run and a saved report share, from the measurements to the outputs and the exit status.

#include "cli/baseline_files.hpp"
#include "cli/exit_status.hpp"
#include "compare/review.hpp"

namespace vksi {

// A report with all that was decided about it. It points into the baseline.
struct ReviewedReport {
    std::shared_ptr<const Assessment> run;
    Review review;
    // What the report was saved with. Both are empty for a live run.
    Conclusions saved;
    std::vector<ForeignKey> foreign_keys;
};

// Takes a report that has been narrowed down already.
ReviewedReport assess_and_review(SavedReport saved, const Options& options, const BaselineFiles& baselines);
// Writes every output, and returns the exit status.
ExitStatus deliver(const ReviewedReport& report, const Options& options, const BaselineFiles& baselines);
// If there is no verdict, it also says why on standard error.
ExitStatus exit_status_of(const Gate& gate);

}  // namespace vksi

#pragma once

// What differs between two runs, in words.

#include "compare/review.hpp"
#include "render/words/advice.hpp"
#include "render/words/text_blocks.hpp"

namespace vksi {

// `findings` are the run's, with their explanations.
std::vector<Change> describe_differences(const std::vector<Difference>& differences, const Assessment& run,
                                         const std::vector<ReportedFinding>& findings);
Diff describe_diff(const ReportPair& pair, const Assessment& after, const AdviceStyle& style);

// Changes that read the same but for their case.
struct ChangeGroup {
    Change change;  // the first, with the unchecked cases of all
    std::string where{};
};

struct ChangeSection {
    Line title;  // "Regressions (3)"
    std::vector<ChangeGroup> groups;
};
std::vector<ChangeSection> group_changes(const std::vector<Change>& changes);

// Whether a baseline's gate may fail on it. A baseline excuses only what it knows, so a new finding where it never
// looked counts too.
bool counts_against_baseline(const Change& change);
// What follows from it, and whose fault it is. Empty if there is nothing to say.
std::string explain_change(const Change& change);
// Its new side, and then that explanation.
std::string with_explanation(const Change& change);
// The GPUs of both sides of a diff, and what kind of data they are.
std::vector<NamedValue> describe_sides(const Diff& diff);
// The banner for a GPU that has replaced one of the baseline's.
std::string describe_replacement(const DifferentGpus& gpus);

}  // namespace vksi

#pragma once

// A run's results held against a baseline's rows. The gate and diff both read this, and neither compares on its own.

#include "compare/baseline/baseline.hpp"

namespace vksi {

// What became, in this run, of a case that the baseline's run was offered.
enum class Fate {
    checked,
    unchecked,     // a result of this run says why
    left_out,      // on purpose: by a filter, --skip or --query-only, or because this is a dump
    check_is_off,  // the report was made without the option that makes such cases
    lost,          // it is no longer offered
    other_gpu,     // its GPU has been replaced by one that the baseline does not know
};

struct CaseFate {
    Fate fate = Fate::checked;
    const CaseResult* why = nullptr;  // the result that says why it was not run, if there is one
    CaseId lost_part{};               // the widest part around it that was not run; empty for the whole GPU
};

struct BaselineCase : CaseFate {
    std::string gpu{};
    CaseId name{};                     // empty for a pattern
    const BaselineRow* row = nullptr;  // its first
    bool had_passed = false;
    bool had_run = false;
};

struct GpuReplacement {
    std::string missing{};           // the name of the baseline's GPU
    const Device* before = nullptr;  // that GPU, if the baseline is a report
    const Device* now = nullptr;     // which no row names
};

struct Comparison {
    std::vector<bool> is_excused{};  // for each of the run's results; see can_be_excused()
    std::vector<BaselineCase> cases{};
    std::vector<const BaselineRow*> fixed{};  // rows of failures that this run checked for, and did not find
    std::vector<GpuReplacement> replacements{};

    // Whether this GPU has taken the place of one of the baseline's, so that its results have nothing to be held
    // against.
    bool is_replacement(std::optional<uint32_t> device) const;
    std::vector<const BaselineCase*> cases_with(Fate fate) const;
    // How many swapchains, pictures and scenarios that the baseline ran were left out on purpose.
    size_t count_left_out() const;
};

// What a GPU that the baseline lacks is taken for, if one of the baseline's is missing.
enum class NewGpus { are_replacements, are_additions };

// The result points into the baseline and the run.
Comparison compare_results(const Baseline& baseline, const Assessment& run,
                           NewGpus new_gpus = NewGpus::are_replacements);

// The comparison that a report was saved with, as far as its marks on the findings and its list of changes tell.
Comparison comparison_as_saved(const Assessment& run, const Conclusions& saved);

}  // namespace vksi

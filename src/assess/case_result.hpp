#pragma once

// What became of one case. assess() makes these, and everything after it reads them.

#include "report/conclusions/conclusions.hpp"

namespace vksi {

// What was wrong with a case's last try, in as few kinds as the outputs tell apart.
enum class Defect {
    none,
    rejected,
    crashed,
    timed_out,
    too_few_images,
    wrong_picture,
    out_of_date,
    failed_in_use,  // a call of a scenario or of the picture check failed, or never made progress
    late,
    leaked,
};

// Something that the run as a whole was asked for and did not do.
VKSI_ENUM(Gap, none, partial, nothing_probed, nothing_selected, no_swapchain_tried, named_but_unchecked, no_picture,
          no_thorough_case, no_scenario, not_validated, layer_not_loaded)

// What a picture that was read back showed.
struct PictureSeen {
    PictureVerdict verdict = PictureVerdict::observed;
    std::optional<ObservedPlacement> placement{};
    std::optional<AfterResize> after_resize{};
    bool simulated = false;
};

// A case has one result for each of its findings, and one that says why if it was not checked. Without either, it has
// one that says that it passed. The queries of a surface, and of a mode, count as a case each.
struct CaseResult {
    std::optional<uint32_t> device{};  // empty for the run as a whole
    CaseId name{};
    CaseStatus status = CaseStatus::unchecked;

    // The fault. A case that was left out after too many long waits has the rule and the call of its neighbours' fault.
    std::string rule{};
    std::string call{};
    // Codes for what exactly is wrong, or for why the case was not checked. compare/baseline/excuses.cpp weighs them.
    std::vector<std::string> detail{};
    // A position in the assessment's findings. A swapchain that is rejected where even the plain one fails has no
    // finding of its own, and points to the plain one's.
    std::optional<size_t> finding{};
    bool follows_plain = false;

    // The last try. These are equal in all results of one case.
    Defect defect = Defect::none;
    std::optional<AttemptEnding> ending{};  // of a swapchain or a scenario
    CallId last_call{};                     // in which a case with a defect ended
    std::optional<PictureSeen> picture{};

    // Why it was not checked.
    Reason reason{};
    std::vector<size_t> hidden_by{};  // the findings that kept it from being checked
    Gap gap = Gap::none;
    std::string subject{};  // of a gap: the name or pattern that the user gave, or the layer that was not loaded

    bool is_plain = false;        // it is its mode's plain swapchain, whichever name it has
    bool is_only_beside = false;  // --case brought it along without naming it
};

inline bool is_failure(CaseStatus status) { return status == CaseStatus::fail || status == CaseStatus::flaky; }
inline bool is_failure(const CaseResult& result) { return is_failure(result.status); }
// Whether the case was run, if only in a simulation.
inline bool was_run(CaseStatus status) { return status != CaseStatus::unchecked && status != CaseStatus::skip; }
inline bool was_run(const CaseResult& result) { return was_run(result.status); }
// Whether a fault elsewhere made it impossible to check the case. Its `hidden_by` names that fault.
inline bool is_blocked_by_a_fault(const CaseResult& result) {
    using enum ReasonCode;
    return contains({call_failed, no_swapchain, no_answer}, result.reason.code);
}
// Whether the probe gave up on the case to save time, after many hangs or flakes. It could have been checked, so no
// known fault excuses that.
inline bool was_given_up(const CaseResult& result) {
    return result.reason.code == ReasonCode::too_many_timeouts || result.reason.code == ReasonCode::intermittent;
}
// Whether it is the result that reports its finding, and not one that merely follows from it.
inline bool owns_finding(const CaseResult& result) { return result.finding && !result.follows_plain; }

}  // namespace vksi

#pragma once

// The tool's main answer, as data: does present scaling work on this GPU?

#include "assess/case_result.hpp"

namespace vksi {

class Assessment;

// How many cases of one kind ended in each way.
struct CaseCounts {
    size_t all = 0;
    size_t passed = 0;  // also those with a finding that is no defect, such as a validation message
    size_t simulated = 0;
    size_t flaky = 0;
    size_t unchecked = 0;
    size_t skipped = 0;
    std::map<Defect, size_t> defects{};

    // Takes the gravest result of a case.
    void add(const CaseResult& result);
    size_t failed() const;
};

// Surfaces that offer the same, and have the same verdict.
struct SurfaceGroup {
    std::vector<SurfaceKind> kinds{};
    ScalingSupport offer{};  // all that any of their modes offers
    ScalingVerdict scaling = ScalingVerdict::unknown;
};

// The layers that a verdict must name, so that it leaves with the driver neither what one did nor what one may hide.
struct LayersBehindVerdict {
    std::vector<std::string> guilty{};
    bool others_are_guilty_too = false;
    std::vector<std::string> in_between{};
};

struct GpuVerdict {
    ScalingVerdict scaling = ScalingVerdict::unknown;
    std::vector<SurfaceGroup> groups{};
    std::vector<CaseId> unanswered{};  // the surfaces and modes that did not say what they offer
    Reason why_unanswered{};           // of the last such mode
    bool lacks_extension = false;
    bool lacks_selected_modes = false;  // it has modes, but none that the filters name
    bool lacks_windows = false;         // a window was wanted, and none could be opened
    LayersBehindVerdict layers{};

    CaseCounts cells{};     // of the modes that offer a method, and any other cell that failed
    CaseCounts pictures{};  // of the scaled cells, and any other picture that failed
    CaseCounts plain{};
    CaseCounts thorough{};
    CaseCounts scenarios{};

    bool offers_a_method() const;
    // Also counts what has nothing to do with scaling.
    bool has_faults() const;
};

// Whether the mode said if it offers scaling, and whether it does.
bool is_answered(const Mode& mode);
bool offers_methods(const Mode& mode);

// Needs the assessment's findings and results.
GpuVerdict decide_verdict(const Assessment& assessment, const Device& device);

}  // namespace vksi

#pragma once

// What differs between a baseline and a run, as data. diff prints this, and so does a run under --baseline.

#include "compare/baseline/comparison.hpp"
#include "compare/diff/capabilities.hpp"
#include "compare/diff/pairing.hpp"

namespace vksi {

// What it is that differs.
enum class Subject {
    finding,  // a fault is new, worse or gone
    outcome,  // a swapchain or a scenario ends otherwise
    picture,
    part,               // a GPU, surface, mode or case is gone or new
    software_fallback,  // a software driver stands where a hardware GPU did
    scaling,            // a mode answers about scaling where it did not, or the reverse
    value,              // a queried value
};

struct Difference {
    ChangeKind kind = ChangeKind::changed;
    Subject subject = Subject::finding;
    std::string gpu{};  // its name in results
    CaseId name{};
    std::optional<SurfaceKind> old_kind{};  // of the surface that this one was compared with, if that is another

    // Each is null where that side has nothing.
    const BaselineRow* before = nullptr;
    const CaseResult* after = nullptr;
    GpuPair devices{};
    std::optional<ValueChange> value{};

    bool newly_examined = false;   // the old run never looked here
    uint32_t unchecked_cases = 0;  // that the old run checked, and that this kept the new one from checking
    uint32_t cause = 0;            // equal in differences that have one cause, and numbered from 1

    // The surface and the mode on the old side.
    Located old_part() const { return locate(devices.before, {old_kind ? old_kind : name.kind, name.mode}); }
};

// A gate holds a run to all that its baseline had, while diff may be given two machines of different kinds.
enum class Purpose { gate, diff };

// Lists regressions, then fixes, then the rest. Queried values and new parts are compared only for the `pairs` of GPUs,
// which are those of the baseline's one report and the run. The result points into all arguments.
std::vector<Difference> find_differences(const Baseline& baseline, const Assessment& run, const Comparison& comparison,
                                         const std::vector<GpuPair>& pairs, Purpose purpose);

}  // namespace vksi

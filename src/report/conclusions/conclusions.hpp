#pragma once

// What the JSON holds besides the measurements. schemas/report.schema.json and diff.schema.json describe each field.

#include "report/conclusions/finding.hpp"
#include "report/report.hpp"

namespace vksi {

VKSI_ENUM(CaseStatus, pass, fail, flaky, unchecked, simulated, skip)

// One line of the CSV, and one item of the JSON's `results`. Each field holds codes, and never a driver's text.
struct ResultRow {
    std::string gpu{};   // see gpu_names(); empty for the run as a whole
    std::string name{};  // of a case, mode or surface; empty for the GPU as a whole
    CaseStatus status = CaseStatus::unchecked;
    std::string rule{};
    std::string call{};
    std::string detail{};              // codes, with blanks between them
    std::optional<uint32_t> device{};  // only in the JSON
    bool operator==(const ResultRow&) const = default;
};

VKSI_ENUM(ScalingVerdict, not_offered, works, faulty, untested, unknown)

struct Verdict {
    ScalingVerdict scaling = ScalingVerdict::unknown;
    std::string text{};
    bool operator==(const Verdict&) const = default;
};

struct TimingStats {
    uint32_t samples = 0;
    uint32_t median_us = 0;
    uint32_t worst_us = 0;
    bool operator==(const TimingStats&) const = default;
};
using Timings = Timed<std::optional<TimingStats>>;

struct ScenarioCounts {
    uint32_t passed = 0;
    uint32_t failed = 0;
    uint32_t skipped = 0;
    uint32_t crashed = 0;    // among those that failed
    uint32_t timed_out = 0;  // among those that failed
    bool operator==(const ScenarioCounts&) const = default;
};

struct Summary {
    uint32_t devices = 0;
    uint32_t surfaces_probed = 0;
    uint32_t attempts = 0;  // the cells of all matrices, which the next five members divide up
    uint32_t created = 0;
    uint32_t rejected = 0;
    uint32_t crashed = 0;
    uint32_t timed_out = 0;
    uint32_t skipped = 0;
    uint32_t errors = 0;
    uint32_t warnings = 0;
    ScenarioCounts lifecycle{};
    bool operator==(const Summary&) const = default;
};

VKSI_ENUM(ChangeKind, regression, fix, changed)

// A difference between two runs, in words.
struct Change {
    ChangeKind kind = ChangeKind::changed;
    std::string gpu{};
    std::optional<uint32_t> device{};
    CaseId name{};
    std::string subject{};
    std::string before{};
    std::string after{};
    std::optional<Severity> severity{};  // set if it stands for a finding
    bool newly_examined = false;
    std::string explanation{};         // of the finding behind it
    std::vector<std::string> added{};  // to a list
    std::vector<std::string> removed{};
    std::optional<uint32_t> cause{};  // equal in changes that have one cause
    uint32_t unchecked_cases = 0;     // that the old run checked, and this change kept the new one from checking
    bool operator==(const Change&) const = default;

    // Whether something that passed is gone. Any other regression stands for a finding.
    bool is_loss() const { return kind == ChangeKind::regression && !severity; }
};

// A GPU of the old run, and another that stands in its place in the new run.
struct DifferentSurfaces {
    SurfaceKind before = SurfaceKind::unknown;
    SurfaceKind after = SurfaceKind::unknown;
    bool operator==(const DifferentSurfaces&) const = default;
};

struct DifferentGpus {
    std::string before{};
    std::string after{};
    bool operator==(const DifferentGpus&) const = default;
};

// What --fail-on, --only-in and --baseline ask for.
struct GateSettings {
    std::optional<Severity> fail_on{};  // empty if only rules are named
    bool baseline = false;
    std::vector<std::string> rules{};
    std::string only_in{};
    bool fail_on_fix = false;
    bool operator==(const GateSettings&) const = default;
};

VKSI_ENUM(GateStatus, pass, fail, inconclusive)
VKSI_ENUM(GateCode, finding, regression, fix, partial, nothing_probed, nothing_selected, no_swapchain_tried,
          request_unchecked, disturbed, in_doubt, hidden, other_gpu, unreadable)

struct GateReason {
    GateCode code = GateCode::finding;
    std::string text{};
    bool operator==(const GateReason&) const = default;
};

// The settings of a gate, and its answer.
struct Gate : GateSettings {
    GateStatus status = GateStatus::pass;
    std::vector<GateReason> reasons{};
    std::vector<std::string> accept{};  // lines that a baseline would need to accept what fails
    uint32_t left_out = 0;              // cases of the baseline that filters, --skip or --query-only left out
    bool operator==(const Gate&) const = default;
};

// The conclusions that the JSON puts inside a GPU.
struct DeviceConclusions {
    Verdict verdict{};
    std::map<CaseId, Timings> timings{};  // by mode
    std::vector<CaseId> pictures_that_do_not_apply{};
    bool operator==(const DeviceConclusions&) const = default;
};

struct Conclusions {
    std::vector<ReportedFinding> findings{};
    std::optional<std::vector<Change>> baseline_changes{};
    std::vector<DifferentGpus> different_gpus{};  // between the baseline and this run
    std::optional<Gate> gate{};

    // The members from here on follow from the measurements alone, so they are written and never read.
    std::vector<DeviceConclusions> devices{};  // in the order of the report's
    std::vector<ResultRow> results{};
    Summary summary{};
    bool operator==(const Conclusions&) const = default;
};

// A key that this release does not know, kept so that saving the report again loses nothing.
struct ForeignKey {
    std::string parent{};  // JSON pointer
    std::string key{};
    std::string json{};
    bool operator==(const ForeignKey&) const = default;
};

// All that a JSON report holds. A dump and a fresh probe have only the measurements.
struct SavedReport {
    Report report{};
    Conclusions conclusions{};
    std::vector<ForeignKey> foreign_keys{};
    bool operator==(const SavedReport&) const = default;
};

struct DiffSide {
    Source source = Source::probe;
    bool partial = false;
    std::vector<std::string> gpus{};
};

struct Diff {
    uint32_t schema_version = current_schema_version;
    Tool tool{};
    DiffSide before{};
    DiffSide after{};
    std::vector<DifferentSurfaces> different_surfaces{};
    std::vector<DifferentGpus> different_gpus{};
    std::vector<Change> changes{};
};

}  // namespace vksi

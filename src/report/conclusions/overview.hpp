#pragma once

// What `show` makes of several reports. schemas/overview.schema.json describes each field.

#include "report/conclusions/conclusions.hpp"

namespace vksi {

struct OverviewReport {
    std::string file{};
    Source source = Source::probe;
    bool partial = false;
    std::optional<Gate> gate{};
};

struct UnreadableFile {
    std::string file{};
    std::string error{};
};

struct AnsweringGpu {
    std::string file{};
    std::optional<uint32_t> device{};  // empty for a report without a GPU
    std::string name{};
    std::string driver{};
};

struct SurfaceOffer {
    std::vector<SurfaceKind> surfaces{};
    ScalingSupport scaling{};  // all that any mode offers
};

struct FoundFault {
    std::string rule{};
    CaseId name{};
};

// One row: the GPUs that offer the same, and on which every case ended alike.
struct OverviewAnswer {
    std::vector<AnsweringGpu> gpus{};
    Source source = Source::probe;
    ScalingVerdict scaling = ScalingVerdict::unknown;
    std::vector<SurfaceOffer> offered{};
    std::vector<CaseId> unanswered{};
    std::string result{};
    std::vector<FoundFault> findings{};
    bool lacks_selected_modes = false;  // not saved
};

struct Occurrence {
    std::string file{};
    Origin origin = Origin::unclear;
    std::string reproduce{};
};

struct OverviewCause {
    ReportedFinding finding{};  // the first; `known` only if this run's baseline excuses it
    std::string headline{};
    std::vector<Occurrence> reports{};
};

// Something that each of these reports says of itself.
struct OverviewNote {
    std::string text{};
    std::vector<std::string> files{};
    bool limits_the_data = false;  // as the label of a replay does; not saved
};

// What the GPUs that offer scaling have in common, over all their modes that offer it.
struct CommonScaling {
    uint32_t gpus = 0;     // that offer it
    uint32_t in_part = 0;  // of those, the ones that offer it only in some modes or on some surfaces
    uint32_t unknown = 0;  // that gave no answer
    uint32_t of = 0;
    Flags<Scaling> methods{};
    Flags<Gravity> gravity_x{};
    Flags<Gravity> gravity_y{};
    std::optional<Extent> min_extent{};
    std::optional<Extent> max_extent{};
    // On some GPU the bound is the window's size, so no number holds for all.
    bool min_extent_is_window = false;
    bool max_extent_is_window = false;
};

// What all GPUs offer. A member is empty if none of them told.
struct CommonOffer {
    uint32_t unknown = 0;  // GPUs that did not tell all of this
    std::optional<std::vector<PresentMode>> present_modes{};
    std::optional<std::vector<SurfaceFormat>> formats{};
    std::optional<std::vector<CompositeAlpha>> composite_alpha{};
    std::optional<uint32_t> min_image_count{};
    std::optional<uint32_t> max_image_count{};
    CommonScaling scaling{};
    std::vector<OverviewNote> known_failures{};
};

struct Overview {
    uint32_t schema_version = current_schema_version;
    Tool tool{};
    std::vector<OverviewReport> reports{};
    std::vector<UnreadableFile> unreadable{};
    std::vector<std::string> passed_over{};
    std::vector<OverviewNote> notes{};
    CommonOffer common{};
    std::vector<OverviewAnswer> answers{};
    std::vector<OverviewCause> causes{};
    std::vector<OverviewNote> regressions{};  // that are no finding
    std::optional<Gate> gate{};
};

}  // namespace vksi

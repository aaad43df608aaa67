#pragma once

// The measurements: what the probe saw, or what a dump says. Nothing here is a conclusion; assess() draws those.
// schemas/report.schema.json describes each field.
// An empty optional means "not asked or not answered", and is never judged.

#include "base/shapes.hpp"
#include "report/fault.hpp"
#include "report/machine.hpp"

namespace vksi {

inline constexpr uint32_t current_schema_version = 1;

VKSI_ENUM(Source, probe, replay, vulkaninfo, example)
VKSI_ENUM(SurfaceStatus, probed, unavailable, cannot_present, failed, crashed, timed_out, skipped)
VKSI_ENUM(CapabilityQuery, khr, _2khr, _2ext)
VKSI_ENUM(ScalingStatus, reported, no_extension, not_written, not_queried, failed)

VKSI_ENUM(PictureVerdict, match, mismatch, observed, unavailable)
VKSI_ENUM(AfterResize, success, suboptimal, out_of_date)  // from best to worst
VKSI_ENUM(ObservedScaling, one_to_one, aspect_ratio_stretch, stretch, aspect_ratio_fill, other)
VKSI_ENUM(MismatchSource, created, resized)
VKSI_ENUM(FailureKind, failed, crashed, timed_out, display_lost)
VKSI_ENUM(Recurrence, again, gone, varies, not_offered, unchecked)

// Why a run could not go on, if neither the driver nor the user ended it.
VKSI_ENUM(EarlyEnd, none, worker_not_started, worker_paused, out_of_resources, internal_error)

// Vulkan's special value: the swapchain decides the surface's size.
inline constexpr Extent undetermined_extent{0xFFFFFFFF, 0xFFFFFFFF};

struct Capabilities {
    CapabilityQuery query = CapabilityQuery::khr;
    uint32_t min_image_count = 0;
    uint32_t max_image_count = 0;
    Extent current_extent{};
    Extent min_image_extent{};
    Extent max_image_extent{};
    uint32_t max_image_array_layers = 0;
    Flags<Transform> supported_transforms{};
    Transform current_transform = Transform::identity;
    Flags<CompositeAlpha> supported_composite_alpha{};
    Flags<Usage> supported_usage_flags{};
    std::optional<Flags<Counter>> supported_surface_counters{};
    std::optional<Flags<Usage>> shared_present_usage_flags{};
    bool operator==(const Capabilities&) const = default;
};

struct SurfaceFormat {
    std::string format{};
    std::string color_space{};
    bool operator==(const SurfaceFormat&) const = default;
};

// Old versions of vulkaninfo print none.
inline constexpr std::string_view color_space_not_given = "not_given";

// A yes-or-no member that an extension adds to a surface's capabilities, such as supportsProtected. Never judged.
struct ExtensionFlag {
    std::string name{};
    bool value = false;
    bool operator==(const ExtensionFlag&) const = default;
};

// A mask that an extension adds to a surface's capabilities, such as swapchainSupportedFlags. Never judged.
struct ExtensionMask {
    std::string name{};
    std::vector<std::string> bits{};  // stay text, since a dump can name ones that have no value here
    bool operator==(const ExtensionMask&) const = default;
};

// What a query did with an array of a given size.
struct ArrayAnswer {
    uint32_t capacity = 0;
    uint32_t count = 0;
    uint32_t written = 0;
    Result result = Result::success;
    std::optional<PresentMode> first{};
    bool operator==(const ArrayAnswer&) const = default;
};

struct ObservedPlacement {
    ObservedScaling scaling = ObservedScaling::other;
    Gravity gravity_x = Gravity::none;
    Gravity gravity_y = Gravity::none;
    std::optional<Offset> offset{};
    bool operator==(const ObservedPlacement&) const = default;
};

struct Frame {
    MismatchSource route = MismatchSource::created;
    Extent image{};
    Extent window{};
    std::optional<Rect> seen{};
    bool intact = true;
    bool operator==(const Frame&) const = default;
};

struct Picture {
    PictureVerdict verdict = PictureVerdict::unavailable;
    Reason reason{};
    std::optional<AfterResize> after_resize{};
    std::optional<ObservedPlacement> seen{};
    std::vector<Frame> frames{};
    std::string png{};       // base64
    bool simulated = false;  // by a replay whose recording has no measurement
    bool operator==(const Picture&) const = default;
};

struct CreateInfo {
    SurfaceFormat format{};
    Extent extent{};
    uint32_t min_image_count = 0;
    Flags<Usage> usage{};
    Transform transform = Transform::identity;
    CompositeAlpha composite_alpha = CompositeAlpha::opaque;
    bool operator==(const CreateInfo&) const = default;
};

// How far a scenario had got.
struct Progress {
    uint32_t swapchains = 0;  // created
    uint32_t frames = 0;      // presented
    uint32_t held = 0;        // images of the swapchain that the call was on
    bool retired = false;
    bool operator==(const Progress&) const = default;
};

// At each re-creation. Rounded, so that two runs agree.
struct Growth {
    uint32_t kib = 0;
    uint32_t handles = 0;
    bool operator==(const Growth&) const = default;
};

// What --timings measures.
template <class Value>
struct Timed {
    Value create{};
    Value recreate{};
    Value first_present{};
    bool operator==(const Timed&) const = default;
};
using Samples = Timed<std::vector<uint32_t>>;

struct Attempt {
    Combination combination{};
    CaseKind variant = CaseKind::matrix;
    ListedValue listed{};
    std::vector<PresentMode> mode_list{};
    Outcome outcome = Outcome::skipped;
    std::optional<Result> result{};
    std::optional<Extent> extent{};
    std::optional<uint32_t> requested_images{};
    std::optional<uint32_t> images{};
    CallId call{};
    Signal signal{};
    Reason reason{};
    std::string note{};
    std::optional<CreateInfo> create_info{};
    std::optional<Picture> picture{};
    std::optional<Symptom> symptom{};  // of a scenario that failed
    std::optional<Progress> progress{};
    std::optional<Growth> growth{};
    bool simulated = false;  // it went well in a replay whose recording did not try it
    Samples microseconds{};
    bool operator==(const Attempt&) const = default;
};

struct ScalingSupport {
    ScalingStatus status = ScalingStatus::not_queried;
    Reason reason{};
    Flags<Scaling> methods{};
    Flags<Gravity> gravity_x{};
    Flags<Gravity> gravity_y{};
    std::optional<Extent> min_extent{};
    std::optional<Extent> max_extent{};
    bool operator==(const ScalingSupport&) const = default;
};

// How `not_written` names the struct that holds the list of compatible modes.
inline constexpr std::string_view compatibility_struct = "VkSurfacePresentModeCompatibilityKHR";

struct Mode {
    PresentMode mode = PresentMode::fifo;
    std::optional<uint32_t> min_image_count{};
    std::optional<uint32_t> max_image_count{};
    std::optional<Extent> min_image_extent{};
    std::optional<Extent> max_image_extent{};
    std::optional<std::vector<PresentMode>> compatible_modes{};
    std::optional<ArrayAnswer> compatible_roomy_array{};
    std::optional<ArrayAnswer> compatible_short_array{};
    std::vector<std::string> not_written{};
    ScalingSupport scaling{};
    // Absent where no scaling struct may be chained: the none/none/none attempt is then the plain swapchain.
    std::optional<Attempt> control{};
    std::vector<Attempt> attempts{};
    std::vector<Attempt> thorough{};
    std::vector<Attempt> listed{};  // only in listed_mode
    std::vector<Attempt> lifecycle{};
    // First tries whose fault did not happen again. The cells above hold the second.
    std::vector<Attempt> intermittent{};
    bool operator==(const Mode&) const = default;
};

struct Surface {
    SurfaceKind kind = SurfaceKind::xcb;
    SurfaceStatus status = SurfaceStatus::skipped;
    Reason reason{};
    std::optional<SurfaceKind> host{};  // the kind that it runs on, if not its own
    std::optional<Extent> window{};
    bool unsteady = false;
    std::optional<std::vector<uint32_t>> present_queue_families{};
    std::optional<Capabilities> capabilities{};
    std::vector<Capabilities> other_capabilities{};
    std::vector<ExtensionFlag> abilities{};
    std::vector<ExtensionMask> extension_masks{};
    std::vector<std::string> partly_read{};  // masks and lists of a dump that hold a name which this tool lacks
    std::vector<std::string> not_written{};
    std::vector<std::string> damaged_chains{};
    std::optional<std::vector<SurfaceFormat>> formats{};
    std::optional<std::vector<SurfaceFormat>> formats_2khr{};
    std::vector<std::string> unlisted_renderable_twins{};
    std::optional<ArrayAnswer> formats_short_array{};
    std::optional<std::vector<PresentMode>> listed_modes{};
    std::optional<std::vector<PresentMode>> listed_modes_2ext{};
    std::optional<ArrayAnswer> modes_short_array{};
    std::vector<Mode> present_modes{};
    bool operator==(const Surface&) const = default;
};

struct Support {
    bool extension = false;
    std::optional<bool> feature{};
    bool usable() const { return extension && feature.value_or(true); }
    bool operator==(const Support&) const = default;
};

struct Device {
    uint32_t index = 0;
    std::string name{};
    std::optional<uint32_t> vendor_id{};
    std::optional<uint32_t> device_id{};
    std::optional<DeviceType> type{};
    std::string api_version{};
    std::string driver_name{};
    std::string driver_info{};
    std::string driver_version{};
    std::optional<uint32_t> queue_family_count{};
    std::vector<std::string> extensions{};
    std::optional<uint32_t> extension_set{};  // which ones were looked for; see extension::of_presenting
    std::optional<Support> swapchain_maintenance1{};
    std::optional<Support> fifo_latest_ready{};
    std::vector<Surface> surfaces{};
    std::vector<std::string> implemented_by{};  // layers that present in the driver's place
    bool operator==(const Device&) const = default;
};

// A call that went wrong. What happens while an attempt creates its swapchain is in the Attempt instead.
struct Failure {
    Place place{};
    CallId call{};
    FailureKind outcome = FailureKind::failed;
    std::optional<Result> result{};
    Signal signal{};
    std::string driver{};
    bool foreign_surface = false;
    bool avoided = false;  // the rest of the report comes from a run that got around it
    bool operator==(const Failure&) const = default;
};

// Whether it came before any GPU was known, as opposed to a window system's failure or a teardown's.
inline bool is_startup_failure(const Failure& failure) {
    return failure.place == Place{} && !failure.call.is_teardown();
}

struct ValidationMessage {
    Place place{};
    Severity severity = Severity::error;
    std::string id{};
    std::string text{};
    bool operator==(const ValidationMessage&) const = default;
};

// One case, run alone in a fresh worker.
struct Trial {
    Recurrence result = Recurrence::unchecked;
    bool needed_extensions_only = false;
    std::vector<std::string> without_layers{};
    std::vector<std::string> stuck_layers{};  // were to be off too, but stayed
    bool operator==(const Trial&) const = default;
};

// What was done to confirm one fault, on behalf of others like it.
struct Rerun : Fault {
    std::vector<CaseId> cases{};  // that it speaks for
    std::vector<std::string> suspects{};
    std::vector<Trial> trials{};  // the first changes nothing; the last is the one that decided
    bool layers_unknown = false;  // the report does not say which were active
    bool unrecorded = false;      // in a replay: the recording does not hold this fault
    Variables variables{};        // that a run needs to reproduce it
    Variables turn_off{};         // the layers at fault or in doubt
    bool operator==(const Rerun&) const = default;
};

// The filters of a run or of `show`. An empty member selects everything.
struct Selection {
    std::string gpu{};
    std::vector<SurfaceKind> surfaces{};
    std::vector<PresentMode> present_modes{};
    std::vector<CaseId> cases{};
    std::vector<std::string> patterns{};  // the values of --case that hold a *
    bool operator==(const Selection&) const = default;
};

struct RunSettings {
    std::vector<Selection> filters{};  // each one narrows the report further
    std::vector<CasePattern> skipped{};
    // The gpu_names() of the GPUs that the machine has and the filters dropped. Empty if that was not recorded.
    std::optional<std::vector<std::string>> left_out_gpus{};
    bool query_only = false;
    bool thorough = false;
    bool picture = false;
    bool lifecycle = false;
    // Those of the three above that the user asked for by name. --all and a baseline ask only for what applies.
    std::optional<std::vector<Check>> named_checks{};
    bool timings = false;
    bool validate = false;
    std::optional<uint32_t> timeout_ms{};  // if --timeout was given
    std::string replay{};
    Variables variables{};       // that choose the driver, the GPU or the layers
    std::string watched_call{};  // the code of the call that --only-in names
    bool operator==(const RunSettings&) const = default;

    bool makes(Check check) const;
    void turn_on(Check check);
};

struct Tool {
    std::string name{};
    std::string version{};
    bool operator==(const Tool&) const = default;
};

struct Report {
    uint32_t schema_version = current_schema_version;
    Tool tool{};
    Source source = Source::probe;
    bool partial = false;
    EarlyEnd ended_by = EarlyEnd::none;
    std::vector<std::string> notes{};
    RunSettings run{};
    System system{};
    std::vector<Device> devices{};
    std::vector<Failure> failures{};
    std::optional<std::vector<ValidationMessage>> validation{};
    bool made_watched_call = false;
    std::vector<Rerun> reruns{};
    bool operator==(const Report&) const = default;
};

}  // namespace vksi

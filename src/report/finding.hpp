#pragma once

// What is concluded from a report's data, and from two reports.

#include <chrono>

#include "report/case.hpp"
#include "report/codes.hpp"

namespace vksi {

VKSI_ENUM(Severity, warning, error)
VKSI_ENUM(Origin, driver, layer, unclear)
// Why the driver may be innocent of what would be an error.
VKSI_ENUM(Doubt, none, validation_objected, display_lost, outside_driver_call, killed, protocol_error, foreign_surface,
          loader_call, no_valid_extent, unrecorded)

// The identity of a fault. Baselines, reruns and replays all take two faults to be the same if these are equal.
struct Fault : Place {
    std::string rule{};
    CallId call{};
    std::string topic{};  // made of codes; tells apart the faults that one rule can find in one call
    auto operator<=>(const Fault&) const = default;  // NOLINT(modernize-use-nullptr): wrong in version 14
};

// That a fault is known to those who make the driver.
struct Upstream {
    std::string note{};
    std::string source{};
    bool operator==(const Upstream&) const = default;
};

// How the findings of one cause share a headline: "stretch" and "one_to_one", then "are rejected".
struct GroupHeadline {
    std::string culprit{};
    std::string of_one{};  // empty if the message itself is the headline
    std::string of_many{};
    bool operator==(const GroupHeadline&) const = default;
};

// A scenario has the last two in place of the first two.
VKSI_ENUM(Outcome, created, rejected, crashed, timed_out, skipped, passed, failed)
VKSI_ENUM(Symptom, call_failed, too_few_images, wrong_image, acquire_stalled, acquire_unsignalled, out_of_date,
          no_recovery, fence_unsignalled, fence_order, image_lost, spare_image_lost, growth, acquire_late,
          acquire_overran, fence_late)

// A little over the second to which desktops slow the frames of a hidden window.
inline constexpr std::chrono::milliseconds late_after{1200};

// What the scenario waited for did come, which is all that the specification promises.
inline bool is_late(std::optional<Symptom> symptom) {
    return contains({Symptom::acquire_late, Symptom::acquire_overran, Symptom::fence_late}, symptom);
}

// How an attempt ended, whatever call it was in.
struct Ending {
    Outcome outcome = Outcome::skipped;
    std::optional<Symptom> symptom{};
    std::optional<Result> error{};
    bool operator==(const Ending&) const = default;
};

struct Finding : Fault {
    Severity severity = Severity::error;
    Doubt doubt = Doubt::none;
    Origin origin = Origin::unclear;
    std::vector<std::string> layers{};  // at fault or in doubt
    bool intermittent = false;
    bool known = false;
    std::optional<Upstream> upstream{};
    std::string message{};
    std::string seen{};
    std::string expected{};
    std::string consequence{};  // for a program
    std::string spec{};
    std::string explanation{};  // of the origin, and how to turn the layers off
    std::string reproduce{};

    // The rest is not saved.
    std::optional<Ending> ending{};       // of the attempt, if the finding is about one
    uint64_t degree = 0;                  // of two findings of one fault, the higher is worse
    std::vector<std::string> symptoms{};  // what exactly is wrong, as names and values
    std::string cause_key{};              // made of codes; equal where one bug accounts for findings of one rule
    GroupHeadline headline{};
    std::string statement{};                   // the message without its doubt
    std::optional<std::string> remark{};       // said of the first case, in place of what was seen and expected
    std::vector<std::string> command_parts{};  // `reproduce`, cut where a line may be broken
    bool operator==(const Finding&) const = default;
};

VKSI_ENUM(ChangeKind, regression, fix, changed)

struct Change {
    ChangeKind kind = ChangeKind::changed;
    std::string gpu{};
    std::optional<uint32_t> device{};
    CaseId name{};
    std::string subject{};
    std::string before{};
    std::string after{};
    std::optional<Severity> severity{};
    bool newly_examined = false;
    std::string explanation{};         // of the finding behind it
    std::vector<std::string> added{};  // to a list
    std::vector<std::string> removed{};
    std::optional<uint32_t> cause{};  // equal in changes that have one cause
    uint32_t unchecked_cases = 0;     // that the old run checked, and this fault kept the new one from
    bool operator==(const Change&) const = default;
};

// Two GPUs that were compared although they are not the same.
struct DifferentGpus {
    std::string before{};
    std::string after{};
    bool operator==(const DifferentGpus&) const = default;
};

VKSI_ENUM(ScalingVerdict, not_offered, works, faulty, untested, unknown)

struct Verdict {
    ScalingVerdict scaling = ScalingVerdict::unknown;
    std::string text{};
    bool operator==(const Verdict&) const = default;
};

VKSI_ENUM(GateStatus, pass, fail, inconclusive)
VKSI_ENUM(GateCode, finding, regression, partial, nothing_probed, nothing_selected, no_swapchain_tried,
          request_unchecked, disturbed, in_doubt, hidden, unreadable)

struct GateReason {
    GateCode code = GateCode::finding;
    std::string text{};
    bool operator==(const GateReason&) const = default;
};

// What --fail-on and --baseline ask for, and their answer.
struct Gate {
    std::optional<Severity> fail_on{};  // empty if only rules are named
    bool baseline = false;
    std::vector<std::string> rules{};
    std::string only_in{};
    GateStatus status = GateStatus::pass;
    std::vector<GateReason> reasons{};
    bool operator==(const Gate&) const = default;
};

}  // namespace vksi

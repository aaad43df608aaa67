#pragma once

// How an attempt can end, and what makes two faults the same.

#include <chrono>

#include "report/case.hpp"
#include "report/names/codes.hpp"

namespace vksi {

VKSI_ENUM(Severity, warning, error)

// A scenario ends as `passed` or `failed`, and any other attempt as `created` or `rejected`.
VKSI_ENUM(Outcome, created, rejected, crashed, timed_out, skipped, passed, failed)

// Why a scenario failed.
VKSI_ENUM(Symptom, call_failed, too_few_images, wrong_image, acquire_stalled, acquire_unsignalled, out_of_date,
          no_recovery, fence_unsignalled, fence_order, image_lost, spare_image_lost, growth, acquire_late,
          acquire_overran, fence_late, wrong_timeout_result, fence_touched, presented_out_of_date)

// A little over the second to which desktops slow the frames of a hidden window.
inline constexpr std::chrono::milliseconds late_after{1200};

// Whether what the scenario waited for did come in the end, which is all that the specification promises.
inline bool is_late(std::optional<Symptom> symptom) {
    return contains({Symptom::acquire_late, Symptom::acquire_overran, Symptom::fence_late}, symptom);
}

// How an attempt ended, whatever call it was in.
struct AttemptEnding {
    Outcome outcome = Outcome::skipped;
    std::optional<Symptom> symptom{};
    std::optional<Result> error{};
    bool operator==(const AttemptEnding&) const = default;
};

// The identity of a fault within one run. Reruns and replays take two faults to be the same if these are equal.
struct Fault : Place {
    std::string rule{};
    CallId call{};
    std::string topic{};  // made of codes; tells apart the faults that one rule can find in one call
    auto operator<=>(const Fault&) const = default;  // NOLINT(modernize-use-nullptr): wrong in version 14
};

}  // namespace vksi

#pragma once

// The tool's main answer, as data: does present scaling work on this GPU?

#include "report/lookup.hpp"

namespace vksi {

// What became of the cells of some modes.
struct Tally {
    size_t all = 0, created = 0, rejected = 0, lost = 0, misshown = 0, misbehaving = 0, thorough_wrong = 0;
    size_t simulated_cells = 0;
    size_t matching = 0, unjudged = 0, simulated = 0;  // scaled pictures
    bool pictures_asked = false;
    bool filtered = false;
    bool operator==(const Tally&) const = default;

    void add(const Mode& mode);
    bool has_faults() const { return rejected + lost + misshown + misbehaving + thorough_wrong > 0; }
    bool is_complete() const { return created > 0 && created == all && unjudged + simulated_cells == 0; }
};

// Surfaces that offer the same, and either all fail or all do not.
struct SurfaceGroup {
    ScalingSupport offer{};  // all that any mode offers
    std::vector<SurfaceKind> kinds{};
    bool some_modes_lack_it = false;
    // Of the modes that offer a method.
    std::vector<PresentMode> plain_fails_in{};
    std::vector<const Mode*> counted_modes{};  // those in which any swapchain could be created
    Tally tally{};

    bool is_faulty() const { return tally.has_faults() || !plain_fails_in.empty(); }
};

struct ScalingAnswer {
    ScalingVerdict verdict = ScalingVerdict::unknown;
    std::vector<SurfaceGroup> groups{};
    std::vector<CaseId> unanswered{};
    const Reason* why_unanswered = nullptr;
    bool lacks_extension = false;
    // Of the modes without a method.
    size_t plain_modes = 0, plain_created = 0, plain_failed = 0, plain_simulated = 0;
    size_t listed_failed = 0;
    size_t picture_failures = 0;
    ScenarioCounts scenarios{};

    bool offers_a_method() const;
    bool fails_in_use() const { return picture_failures > 0 || scenarios.failed > 0; }
    // Also in what has nothing to do with scaling.
    bool has_faults() const;
};

ScalingAnswer answer_for(const Report& report, const Device& device);
// The calls that failed, crashed or hung in the picture check, after their swapchain had been created.
// `scope` is a mode, or empty for the whole GPU.
std::vector<const Finding*> picture_failures(const Report& report, const Device& device, const CaseId& scope);

}  // namespace vksi

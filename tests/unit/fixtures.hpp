#pragma once

#include <doctest/doctest.h>

#include <ostream>

#include "analysis/compare.hpp"
#include "report/lookup.hpp"

namespace vksi {

std::string read_source_file(const std::string& name);

// One GPU with an xcb surface, whose fifo and mailbox offer and create all 40 combinations.
Report healthy_report();
Report judged(Report report);

// Short names for the parts of a healthy report that tests change.
struct Parts {
    explicit Parts(Report& whole) : report(whole) {}

    Report& report;
    Device& device = report.devices.front();
    Surface& surface = device.surfaces.front();
    Capabilities& capabilities = surface.capabilities.value();
    Mode& fifo = surface.present_modes.front();
    Mode& mailbox = surface.present_modes.back();
    Attempt& cell = fifo.attempts.back();  // xcb/fifo/stretch/max/max
};

using Edit = void (*)(Parts&);

inline Report edited(Edit edit) {
    Report report = healthy_report();
    Parts parts(report);
    edit(parts);
    return judged(report);
}

inline std::vector<Change> compare(const Report& before, const Report& after) {
    return make_diff(before, after).changes;
}

inline void reject(Attempt& attempt, Result result = Result::initialization_failed) {
    attempt.outcome = Outcome::rejected;
    attempt.result = result;
}

}  // namespace vksi

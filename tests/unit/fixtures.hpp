#pragma once

#include <doctest/doctest.h>

#include <ostream>

#include "render/render.hpp"
#include "render/words/presentation.hpp"
#include "report/attempt.hpp"

namespace vksi {

std::string read_source_file(const std::string& name);

// One GPU with an xcb surface, whose fifo and mailbox offer and create all 40 combinations.
Report healthy_report();

// A report beside what follows from it, so that a test can change the one and look at the other.
struct Judged : Report {
    std::vector<ReportedFinding> findings;
    Summary summary;
};
// The shell is the same on every system, so that the same commands are expected.
Judged judged(const Report& report, const Conclusions& saved = {}, const Shell& shell = {.is_windows = false});
// What `show` prints of it.
std::string shown_as(Format format, const Report& report, const Style& style = {}, const Conclusions& saved = {});
// What `diff` lists.
std::vector<Change> compare(const Report& before, const Report& after);
Baseline baseline_of(const Report& report);
GateStatus gate_status(const Report& report, GateSettings settings, const Baseline* baseline);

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

inline Judged edited(Edit edit) {
    Report report = healthy_report();
    Parts parts(report);
    edit(parts);
    return judged(report);
}

inline void reject(Attempt& attempt, Result result = Result::initialization_failed) {
    attempt.outcome = Outcome::rejected;
    attempt.result = result;
}

}  // namespace vksi

#pragma once

// What a report tells its reader to type. A report may come from a stranger, so none of its text is passed on: every
// command and variable is built from typed or checked values.

#include "assess/assessment.hpp"
#include "render/words/shell.hpp"

namespace vksi {

struct AdviceStyle {
    Shell shell{};
    // An index may mean another GPU on each machine, so a command for many machines names even a lone GPU by its ids.
    bool is_for_many_machines = false;
};

// Returns one of the run's findings, with the explanation of its origin and the command that reproduces it.
ReportedFinding with_advice(const Assessment& run, size_t position, const AdviceStyle& style);

// "layer VK_LAYER_X", "intermittent", or nothing for a plain fault of the driver.
std::string origin_label(const Finding& finding);

}  // namespace vksi

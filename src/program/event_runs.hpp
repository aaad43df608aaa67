#pragma once

// --event all and --judge: one run of the program for each event, and the further runs that confirm a failure.

#include "program/program_log.hpp"
#include "program/replay_program.hpp"

namespace vksi {

// A control run, and then one for each of the request's events. Its words are still to be added.
EventReport run_each_event(const ProgramRequest& request, const ProgramReplay& replay,
                           std::chrono::milliseconds timeout, UserLog& log,
                           const std::function<void(ProgramEvent)>& announce);

}  // namespace vksi

#pragma once

// Why a run cannot go on, although neither the driver nor the user's command is to blame.

#include <exception>

#include "report/report.hpp"

namespace vksi {

struct RunEnded : std::runtime_error {
    RunEnded(EarlyEnd its_code, const std::string& text) : std::runtime_error(text), code(its_code) {}
    EarlyEnd code;
};

// Says what an exception that nothing expected means: the system has refused something, or the tool has a bug.
RunEnded explain_exception(const std::exception& error);

}  // namespace vksi

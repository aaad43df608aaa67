#pragma once

// What the command line asks for, checked and typed.

#include <chrono>

#include "render/render.hpp"
#include "report/replay/program.hpp"

namespace vksi {

// `replay` is the one with a program. Without a program, it is a probe.
VKSI_ENUM(Command, probe, show, diff, replay)

VKSI_ENUM(Colour, auto_, always, never)

struct Output {
    std::string file;  // "-" is standard output
    Format format;
};

struct Options {
    Command command = Command::probe;
    std::string reply{};  // the text for --help or --version; nothing else is to be done
    std::vector<std::string> inputs{};
    ProgramRequest program{};
    Selection selection{};
    std::vector<CasePattern> skipped{};
    RunSettings run{};
    std::vector<Output> outputs{};
    std::optional<GateSettings> gate{};  // what --fail-on and --baseline ask for
    std::vector<std::string> baselines{};
    std::optional<std::string> replay{};
    std::optional<std::string> picture_dir{};
    std::chrono::milliseconds timeout{10000};
    uint32_t repeat = 1;
    Colour colour = Colour::auto_;
    bool list = false;
    bool details = false;
    bool verbose = false;

    bool writes(Format format) const { return find_by(outputs, &Output::format, format) != nullptr; }
};

// Throws a UserError that names the mistake, and what may have been meant.
Options parse_options(std::vector<std::string> words);

}  // namespace vksi

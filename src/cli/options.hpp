#pragma once

#include <chrono>

#include "render/render.hpp"

namespace vksi {

// `replay` is the one with a program. Without, it is a probe.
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
    RunSettings run{};
    std::vector<Output> outputs{};
    std::optional<Gate> gate{};  // what --fail-on and --baseline ask for
    std::optional<std::string> baseline{};
    std::optional<std::string> replay{};
    std::optional<std::string> picture_dir{};
    std::chrono::milliseconds timeout{10000};
    Colour colour = Colour::auto_;
    bool list = false;
    bool details = false;
    bool verbose = false;
};

// Throws a UserError that names the mistake, and what may have been meant.
Options parse_options(std::vector<std::string> arguments);

}  // namespace vksi

#pragma once

// The options that each command has, and their values as they were typed.

#include "cli/options/options.hpp"

namespace vksi {

struct Arguments {
    // The words that no option took, in their order: files, unknown options and "--".
    std::vector<std::string> rest{};

    std::vector<std::string> baselines{};
    std::vector<std::string> cases{};
    std::vector<std::string> events{};
    std::vector<std::string> fail_on{};
    std::vector<std::string> modes{};
    std::vector<std::string> outputs{};
    std::vector<std::string> skipped{};
    std::vector<std::string> skipped_events{};
    std::vector<std::string> surfaces{};

    std::optional<std::string> colour{};
    std::optional<std::string> format{};
    std::optional<std::string> gpu{};
    std::optional<std::string> log{};
    std::optional<std::string> only_in{};
    std::optional<std::string> picture_dir{};
    std::optional<std::string> repeat{};
    std::optional<std::string> replay{};
    std::optional<std::string> timeout{};

    bool all = false;
    bool details = false;
    bool help = false;
    bool json = false;
    bool judge = false;
    bool lenient = false;
    bool lifecycle = false;
    bool list = false;
    bool no_validate = false;
    bool picture = false;
    bool query_only = false;
    bool thorough = false;
    bool timings = false;
    bool validate = false;
    bool verbose = false;
    bool version = false;
};

// Takes the words after the subcommand. Throws a UserError if an option lacks its value, or has one too many.
Arguments read_arguments(std::vector<std::string> words, Command command);
// Their long names, with the dashes.
std::vector<std::string> options_of(Command command);
std::string help_text(Command command);

}  // namespace vksi

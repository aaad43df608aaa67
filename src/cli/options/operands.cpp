#include "cli/options/operands.hpp"

#include "base/os/system.hpp"

namespace vksi {
namespace {

// The format that an option such as --html may have meant.
std::optional<Format> format_meant_by(const std::string& option, Command command) {
    const size_t start = std::min(option.find_first_not_of('-'), option.size());
    const std::optional<Format> format = from_text<Format>(typed_name(option.substr(start)));
    if (!format || command == Command::replay) return std::nullopt;
    if (command == Command::diff && !contains(diff_formats, *format)) return std::nullopt;
    return format;
}

std::string explain_unknown_option(const std::string& word, Command command) {
    const std::string name = word.substr(0, word.find('='));
    if (command != Command::probe && contains(options_of(Command::probe), name)) {
        const std::string_view form = command == Command::replay ? " with a command" : "";
        return cat("unknown option '", name, "' for ", command, form, "; see vkscaleinfo ", command, " --help");
    }
    if (contains(options_of(Command::replay), name))
        return name + " is for a program: vkscaleinfo replay ... -- COMMAND";

    std::string hint = did_you_mean(name, options_of(command));
    if (const std::optional<Format> format = format_meant_by(name, command))
        hint = cat("did you mean '--format ", *format, "'?");
    if (hint.empty()) hint = "see --help";
    return cat("unknown option '", name, "'; ", hint);
}

// Empty if there is no good guess.
std::string guess_what_was_meant(const std::string& word) {
    std::vector<std::string> choices{"show", "diff", "replay"};
    if (contains(choices, word)) return "";
    std::error_code ignored;
    if (std::filesystem::is_regular_file(to_path(word), ignored)) return cat("did you mean 'show ", word, "'?");
    append(choices, options_of(Command::probe));
    return did_you_mean(word, choices);
}

std::string explain_unexpected_word(const std::string& word) {
    std::string hint = guess_what_was_meant(word);
    if (hint.empty()) hint = "a subcommand comes first, and is show, diff or replay";
    return cat("unexpected argument '", word, "'; ", hint);
}

}  // namespace

std::vector<std::string> find_files(const std::vector<std::string>& rest, Command named, Command command) {
    std::vector<std::string> files;
    bool may_be_option = true;
    for (const std::string& word : rest) {
        if (word == "--" && may_be_option) {
            may_be_option = false;
            continue;
        }
        // The second word and all after it are then a program's, whose -- was forgotten.
        if (named == Command::replay && files.size() > 1) break;
        if (may_be_option && word.size() > 1 && word.starts_with('-'))
            throw UserError(explain_unknown_option(word, command));
        if (named == Command::probe) throw UserError(explain_unexpected_word(word));
        files.push_back(word);
    }
    return files;
}

}  // namespace vksi

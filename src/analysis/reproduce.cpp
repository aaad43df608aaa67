#include "analysis/reproduce.hpp"

#include "analysis/layers.hpp"

namespace vksi {
namespace {

bool is_windows(const Report& report) { return report.system.os.starts_with("Windows"); }

std::string shell_word(const std::string& word, bool windows) {
    constexpr std::string_view safe = "abcdefghijklmnopqrstuvwxyz0123456789_-./:,";
    if (word.starts_with("~/")) return "~/" + shell_word(word.substr(2), windows);
    if (lower(word).find_first_not_of(safe) == std::string::npos) return word;
    if (windows) return cat("\"", word, "\"");
    std::string quoted = "'";
    for (const char letter : word) quoted += letter == '\'' ? std::string("'\\''") : std::string(1, letter);
    return quoted + "'";
}

std::string case_alone(const Finding& finding) {
    std::string options;
    if (finding.name.combination) {
        options = cat(" --case ", finding.name);
    } else if (finding.name.kind) {
        options = cat(" --surface ", *finding.name.kind);
        // Naming a display surface allows swapchains on it, which a query finding does not need.
        if (finding.name.kind == SurfaceKind::display) options += " --query-only";
    }
    if (finding.phase == Phase::lifecycle && !finding.name.combination) options += " --lifecycle";
    return finding.phase == Phase::picture ? options + " --picture" : options;
}

// The first filter is the run's own; any others only narrowed the report afterwards.
std::string whole_run(const RunSettings& run) {
    const Selection filter = run.filters.empty() ? Selection{} : run.filters.front();
    const auto option = [](std::string_view name, const auto& items) {
        return items.empty() ? "" : cat(" ", name, " ", join(items, ","));
    };
    return cat(option("--surface", filter.surfaces), option("--present-mode", filter.present_modes),
               option("--case", filter.cases), run.query_only ? " --query-only" : "", run.thorough ? " --thorough" : "",
               run.picture ? " --picture" : "", run.lifecycle ? " --lifecycle" : "");
}

}  // namespace

std::vector<std::string> as_shell_words(const Report& report, const Variables& variables) {
    std::vector<std::string> words;
    for (const std::string& variable : variables) {
        const size_t end = lower(variable).find_first_not_of("abcdefghijklmnopqrstuvwxyz0123456789_");
        if (end == 0 || end == std::string::npos || variable[end] != '=' || has_text(variable, "\"")) continue;
        words.push_back(is_windows(report) ? cat("\"", variable, "\"")
                                           : variable.substr(0, end + 1) + shell_word(variable.substr(end + 1), false));
    }
    return words;
}

std::string reproducing_command(const Report& report, const Finding& finding, const Attribution& blame, bool validate) {
    std::string command;
    for (const std::string& word :
         as_shell_words(report, blame.rerun ? blame.rerun->variables : report.run.variables)) {
        command += is_windows(report) ? cat("set ", word, " && ") : word + " ";
    }
    command += "vkscaleinfo";
    if (!report.run.replay.empty()) command += " --replay " + shell_word(report.run.replay, is_windows(report));
    if (finding.device) command += cat(" --gpu ", *finding.device);
    // These faults are known not to show in their case alone.
    command += blame.intermittent || blame.needs_more_extensions ? whole_run(report.run) : case_alone(finding);
    const bool of_validation = blame.rerun && report.run.validate && contains(blame.layers, validation_layer_name);
    return validate || of_validation ? command + " --validate" : command;
}

}  // namespace vksi

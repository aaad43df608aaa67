// What a report tells its reader to type. A report may come from a stranger, so none of its text is passed on: every
// command and variable is built from typed or checked values.

#include "render/render.hpp"

#include "analysis/compare.hpp"
#include "analysis/named_rules.hpp"
#include "analysis/origin.hpp"
#include "analysis/rules.hpp"
#include "analysis/selection.hpp"
#include "base/environment.hpp"

namespace vksi {
namespace {

using Words = std::vector<std::string>;

std::string quoted_for_posix(std::string_view word) {
    if (is_made_of(word, word.starts_with('=') ? "" : "-./:,=")) return std::string(word);
    std::string quoted = "'";
    // Outside the quotes, since fish gives a backslash a meaning within them.
    for (const char letter : word)
        quoted += letter == '\'' || letter == '\\' ? cat("'\\", std::string(1, letter), "'") : std::string(1, letter);
    return quoted + "'";
}

// One that cannot be quoted safely is left for the reader to fill in.
std::string shell_word(const std::string& word, const Shell& shell, std::string_view placeholder) {
    // No quoting hides these from both of Windows' shells; PowerShell also takes typographic quotes for real ones.
    const bool unsafe_on_windows =
        word.find_first_of("\"%!$`") != std::string::npos || has_text(word, "\xE2\x80") || word.ends_with('\\');
    if (printable(word) != word || (shell.is_windows && unsafe_on_windows)) return std::string(placeholder);
    if (word.empty()) return "\"\"";
    if (shell.is_windows) return is_made_of(word, "-./:") ? word : cat("\"", word, "\"");
    return word.starts_with("~/") ? "~/" + quoted_for_posix(word.substr(2)) : quoted_for_posix(word);
}

std::string path_word(const std::string& path, const Shell& shell) {
    return path.starts_with('-') && path != "-" ? "FILE" : shell_word(path, shell, "FILE");
}

bool may_be_printed(const std::string& variable, const Shell& shell) {
    const std::string name = name_in(variable);
    // The loader's lists and patterns, and Mesa's mark for "this GPU only".
    if (name.empty() || name == variable || !is_made_of(name, "") ||
        !is_made_of(variable.substr(name.size() + 1), "-.:;,*~!"))
        return false;
    return contains(choosing_variable_names, name) || contains(layer_enabling_variable_names, name) ||
           (shell.is_layer_switch && shell.is_layer_switch(variable));
}

// If one may not be printed, the loader's own `filter` stands in for it, as far as the layers' names allow.
Words as_words(Variables variables, const char* filter, Words layers, const Shell& shell) {
    const bool dropped =
        std::erase_if(variables, [&](const std::string& it) { return !may_be_printed(it, shell); }) > 0;
    std::erase_if(layers, [](const std::string& it) { return !is_made_of(it, "-."); });
    if (dropped && !layers.empty()) variables = merged(variables, {cat(filter, "=", join(layers, ","))});
    for (std::string& it : variables)
        it = shell.is_windows ? cat("\"", it, "\"")
                              : cat(name_in(it), "=", quoted_for_posix(it.substr(name_in(it).size() + 1)));
    return variables;
}

// Where the plain swapchain fails too, only another value of the same list shows that this one is to blame.
std::optional<CaseId> working_value_beside(const Mode* mode, CaseId name) {
    if (name.variant != CaseKind::listed || !mode || !nothing_works(*mode)) return std::nullopt;
    for (const Attempt& it : mode->listed) {
        if (it.outcome != Outcome::created || it.listed.list() != name.listed.list()) continue;
        name.listed = it.listed;
        return name;
    }
    return std::nullopt;
}

Words case_alone(const Report& report, const Finding& finding) {
    Words options;
    const Mode* const mode = locate(report, finding.device, finding.name).mode;
    if (finding.name.combination) {
        options.push_back(cat("--case ", finding.name));
        if (const std::optional<CaseId> other = working_value_beside(mode, finding.name))
            options.push_back(cat("--case ", *other));
    } else if (finding.name.kind) {
        // Another mode's wrong answer is another fault.
        const bool is_of_one_mode =
            finding.name.mode && has_trait(finding, on_mode) && !has_trait(finding, compares_modes);
        options.push_back(is_of_one_mode ? cat("--case ", finding.name) : cat("--surface ", *finding.name.kind));
        // Naming a display surface allows swapchains on it, which a query finding does not need.
        if (finding.name.kind == SurfaceKind::display) options.emplace_back("--query-only");
    }
    if (finding.phase == Phase::lifecycle && !finding.name.combination) options.emplace_back("--lifecycle");
    if (finding.phase == Phase::picture) options.emplace_back("--picture");
    return options;
}

// The first filter is the run's own; any others only narrowed the report afterwards.
Words whole_run(const RunSettings& run, const CaseId& at_fault) {
    Selection filter = run.filters.empty() ? Selection{} : run.filters.front();
    // A case that merely ran beside the named ones would not fail the command.
    if (!filter.cases.empty() && at_fault.combination && !contains(filter.cases, CaseId{at_fault.kind}) &&
        !contains(filter.cases, CaseId{at_fault.kind, at_fault.mode}))
        add_once(filter.cases, at_fault);
    const auto option = [](std::string_view name, const auto& items) {
        return items.empty() ? "" : cat(name, " ", join(items, ","));
    };
    Words options{option("--surface", filter.surfaces), option("--present-mode", filter.present_modes),
                  option("--case", filter.cases),       run.query_only ? "--query-only" : "",
                  run.thorough ? "--thorough" : "",     run.picture ? "--picture" : "",
                  run.lifecycle ? "--lifecycle" : ""};
    std::erase(options, "");
    return options;
}

// Among several, by its ids: if its driver failed to load, its index would be another GPU's.
std::string name_gpu(const Report& report, uint32_t index) {
    const Device* const gpu = locate(report, index, {}).device;
    if (!gpu || !gpu->vendor_id || !gpu->device_id || report.devices.size() < 2) return cat(index);
    const auto twins = std::ranges::count_if(report.devices, [&](const Device& it) { return is_same_gpu(it, *gpu); });
    return twins > 1 ? cat(index) : ids_of(*gpu);
}

std::string as_seconds(uint32_t milliseconds) {
    std::string fraction = cat(1000 + milliseconds % 1000).substr(1);
    fraction.erase(fraction.find_last_not_of('0') + 1);
    return cat(milliseconds / 1000, fraction.empty() ? "" : ".", fraction);
}

Words reproducing_command(const Report& report, const Finding& finding, const Attribution& blame, const Shell& shell) {
    Words parts = as_words(blame.rerun ? blame.rerun->variables : report.run.variables, "VK_LOADER_LAYERS_ENABLE",
                           finding.layers, shell);
    for (std::string& part : parts) part = shell.is_windows ? cat("set ", part, " &&") : part;
    parts.emplace_back("vkscaleinfo");
    if (!report.run.replay.empty()) parts.push_back("--replay " + path_word(report.run.replay, shell));
    if (finding.device) parts.push_back("--gpu " + name_gpu(report, *finding.device));
    // These faults are known not to show in their case alone.
    append(parts, blame.intermittent || blame.needs_more_extensions ? whole_run(report.run, finding.name)
                                                                    : case_alone(report, finding));
    const bool is_its_message = has_trait(finding, on_validation) && !finding.ending;
    if (is_its_message || (blame.rerun && report.run.validate && contains(finding.layers, validation_layer_name)))
        parts.emplace_back("--validate");
    if (report.run.timeout_ms) parts.push_back("--timeout " + as_seconds(*report.run.timeout_ms));
    if (find_rule(finding.rule)) parts.push_back("--fail-on " + finding.rule);
    if (const std::string only_in = only_in_for(finding); !only_in.empty()) parts.push_back("--only-in " + only_in);
    return parts;
}

std::string the_layers(const Words& layers) {
    return cat(layers.size() == 1 ? "the layer " : "the layers ", join(layers));
}

std::string how_to_turn_off(const Report& report, const Finding& finding, const Rerun* rerun, const Shell& shell) {
    if (rerun && !rerun->trials.empty() && !rerun->trials.back().stuck_layers.empty()) {
        return cat("No variable turns off ", the_layers(rerun->trials.back().stuck_layers),
                   "; look at the loader's settings, which vkconfig writes.");
    }
    Words others = finding.layers;
    const bool by_option = report.run.validate && std::erase(others, validation_layer_name) > 0;
    constexpr const char* filter = "VK_LOADER_LAYERS_DISABLE";
    Variables saved = rerun ? rerun->turn_off : Variables{};
    if (saved.empty() && !others.empty()) saved = {cat(filter, "=", join(others, ","))};
    const Words variables = as_words(saved, filter, others, shell);
    Words steps;
    if (!variables.empty()) steps.push_back("set " + join(variables, " "));
    if (by_option) steps.emplace_back("leave out --validate");
    return steps.empty()
               ? ""
               : cat("To turn ", finding.layers.size() == 1 ? "it" : "them", " off, ", join(steps, " and "), ".");
}

std::string describe_origin(const Report& report, const Finding& finding, const Attribution& blame) {
    const std::string layers = the_layers(finding.layers);
    if (finding.origin == Origin::layer) {
        const Device* const device = locate(report, finding.device, {}).device;
        const bool implements =
            blame.only_with_layer || (device && std::ranges::any_of(finding.layers, [&](const auto& it) {
                                          return contains(device->implemented_by, it);
                                      }));
        return cat(implements ? "This feature is implemented by " : "Caused by ", layers,
                   blame.only_with_layer
                       ? ": the driver alone does not offer it."
                       : cat(": it does not happen without ", finding.layers.size() == 1 ? "it." : "them."));
    }
    if (!finding.layers.empty()) return cat("It is not known whether the driver or ", layers, " caused it.");
    if (blame.layers_unknown) return "The file does not say whether any of the installed layers was active.";
    if (finding.origin != Origin::driver || !blame.rerun || blame.rerun->trials.empty()) return "";
    return cat("Confirmed: it happens again when run alone", blame.rerun->suspects.empty() ? "." : ", with no layer.");
}

// Empty for a fault of the driver that was never in doubt.
std::string explain(const Report& report, const Finding& finding, const Attribution& blame, const Shell& shell) {
    Words sentences{
        finding.intermittent ? "Intermittent: it did not happen each time that its case was run alone." : "",
        blame.needs_more_extensions ? "It happens only when more extensions are enabled than this case needs." : "",
        describe_origin(report, finding, blame),
        finding.layers.empty() ? "" : how_to_turn_off(report, finding, blame.rerun, shell)};
    std::erase(sentences, "");
    return join(sentences, " ");
}

}  // namespace

void add_advice(Report& report, const Shell& shell) {
    std::map<Place, const Finding*> by_case;
    for (Finding& finding : report.findings) {
        const Attribution blame = attribute(report, finding);
        finding.explanation = explain(report, finding, blame, shell);
        finding.command_parts = reproducing_command(report, finding, blame, shell);
        finding.reproduce = join(finding.command_parts, " ");
        by_case.emplace(Place{finding.device, finding.name}, &finding);
    }
    if (!report.baseline_changes) return;
    // A saved change repeats its finding's explanation.
    for (Change& change : *report.baseline_changes) {
        const auto found = by_case.find({change.device, change.name});
        if (!change.explanation.empty()) change.explanation = found == by_case.end() ? "" : found->second->explanation;
    }
}

void add_advice(EventReport& report, const ProgramRequest& request, const Shell& shell) {
    const auto advise = [&](EventResult& it) {
        add_words(it);
        Words& parts = it.command_parts = {"vkscaleinfo replay"};
        if (!request.file.empty()) parts.push_back(path_word(request.file, shell));
        if (!request.gpu.empty()) parts.push_back("--gpu " + shell_word(request.gpu, shell, "GPU"));
        if (request.lenient) parts.emplace_back("--lenient");
        parts.push_back(cat("--event ", it.event, scheduled(it.event).frame == it.frame ? "" : cat("@", it.frame)));
        parts.emplace_back("--");
        for (const std::string& word : request.command) parts.push_back(shell_word(word, shell, "ARGUMENT"));
        it.reproduce = join(parts, " ");
    };
    advise(report.control);
    std::ranges::for_each(report.events, advise);
}

}  // namespace vksi

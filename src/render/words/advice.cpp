#include "render/words/advice.hpp"

#include "assess/origin.hpp"
#include "assess/rules/rules.hpp"
#include "base/os/environment.hpp"
#include "compare/diff/pairing.hpp"
#include "compare/gate/only_in.hpp"
#include "phrases/phrases.hpp"
#include "render/words/text_blocks.hpp"
#include "report/names/gpu_names.hpp"
#include "spec/case_pattern.hpp"

namespace vksi {
namespace {

using Words = std::vector<std::string>;

// A fault that strikes in every second run stays away from all of these once in a million times.
constexpr int runs_to_meet_a_flake = 20;

bool may_be_printed(const std::string& variable, const Shell& shell) {
    const std::string name = name_in(variable);
    if (name.empty() || name == variable || !is_made_of(name, "")) return false;
    // These are the letters of the loader's lists and patterns, and Mesa's mark for "this GPU only".
    if (!is_made_of(variable.substr(name.size() + 1), "-.:;,*~!")) return false;
    if (contains(choosing_variable_names, name) || contains(layer_enabling_variable_names, name)) return true;
    return shell.is_layer_switch && shell.is_layer_switch(variable);
}

// If a variable may not be printed, the loader's own `filter` stands in for it, as far as the layers' names allow.
Words variable_words(Variables variables, const char* filter, Words layers, const Shell& shell) {
    const size_t dropped =
        std::erase_if(variables, [&](const std::string& variable) { return !may_be_printed(variable, shell); });
    std::erase_if(layers, [](const std::string& layer) { return !is_made_of(layer, "-."); });
    if (dropped > 0 && !layers.empty()) variables = merged(variables, {cat(filter, "=", join(layers, ","))});
    return mapped(variables, [&](const std::string& variable) { return variable_word(variable, shell); });
}

// Where the plain swapchain fails too, only another value of the same list shows that this one is to blame.
std::optional<CaseId> working_value_beside(const Assessment& run, const Finding& finding) {
    const CaseId& name = finding.name;
    if (name.variant != CaseKind::listed || !finding.device) return std::nullopt;
    const CaseResult* const plain = run.result_of(finding.device, plain_case_of(name));
    if (!plain || plain->defect == Defect::none) return std::nullopt;
    for (const CaseResult* other : run.cases_in(*finding.device, {name.kind, name.mode})) {
        const bool is_of_same_list =
            other->name.variant == CaseKind::listed && other->name.listed.list() == name.listed.list();
        if (is_of_same_list && was_run(*other) && other->defect == Defect::none) return other->name;
    }
    return std::nullopt;
}

Words options_for_case_alone(const Assessment& run, const Finding& finding) {
    const CaseId& name = finding.name;
    Words options;
    if (is_single_case(name)) {
        options.push_back(cat("--case ", name));
        if (const std::optional<CaseId> other = working_value_beside(run, finding)) {
            options.push_back(cat("--case ", *other));
        }
    } else if (name.kind) {
        // Another mode's wrong answer is another fault.
        const bool is_of_one_mode = name.mode && has_trait(finding, on_mode) && !has_trait(finding, compares_modes);
        options.push_back(is_of_one_mode ? cat("--case ", name) : cat("--surface ", *name.kind));
        // Naming a display surface allows swapchains on it, which a finding of the queries does not need.
        if (name.kind == SurfaceKind::display) options.emplace_back("--query-only");
    }
    if (finding.phase == Phase::lifecycle && !is_single_case(name)) options.emplace_back("--lifecycle");
    if (finding.phase == Phase::picture) options.emplace_back("--picture");
    return options;
}

void add_list_option(Words& options, std::string_view option, const auto& items) {
    if (!items.empty()) options.push_back(cat(option, " ", join(items, ",")));
}

void add_pattern_option(Words& options, std::string_view option, const std::string& pattern, const Shell& shell) {
    if (is_made_of(pattern, "/*")) options.push_back(cat(option, " ", shell_word(pattern, shell, "PATTERN")));
}

Words options_for_whole_run(const Assessment& run, const Finding& finding, const Shell& shell) {
    const RunSettings& settings = run.report().run;
    // The first filter is the run's own. Any others only narrowed the report afterwards.
    Selection filter = settings.filters.empty() ? Selection{} : settings.filters.front();
    // A case that merely ran beside the named ones would not fail the command.
    const CaseResult* const result = run.result_of(finding.device, finding.name);
    if (result && result->is_only_beside) add_once(filter.cases, finding.name);

    Words options;
    add_list_option(options, "--surface", filter.surfaces);
    add_list_option(options, "--present-mode", filter.present_modes);
    add_list_option(options, "--case", filter.cases);
    for (const std::string& pattern : filter.patterns) add_pattern_option(options, "--case", pattern, shell);
    for (const CasePattern& skipped : settings.skipped) {
        if (matches(skipped.gpu, run.gpu_name(finding.device)))
            add_pattern_option(options, "--skip", skipped.cases, shell);
    }
    if (settings.query_only) options.emplace_back("--query-only");
    // Unlike --picture by name, --all does not mind if no picture applies.
    const std::vector<Check> checks = filtered(every<Check>(), [&](Check check) { return settings.makes(check); });
    if (checks == every<Check>()) {
        options.emplace_back("--all");
    } else {
        for (const Check check : checks) options.push_back(cat("--", check));
    }
    return options;
}

// Among several, a GPU goes by its ids: if its driver failed to load, its index would be another GPU's.
std::string gpu_word(const Report& report, uint32_t index, const AdviceStyle& style) {
    const Device* const gpu = locate(report, index, {}).device;
    if (!gpu || !gpu->vendor_id || !gpu->device_id) return cat(index);
    const bool is_alone =
        report.devices.size() == 1 && report.system.drivers_not_loaded.empty() && !style.is_for_many_machines;
    const bool has_twin = std::ranges::any_of(
        report.devices, [&](const Device& other) { return &other != gpu && is_same_gpu(other, *gpu); });
    return is_alone || has_twin ? cat(index) : ids_of(*gpu);
}

std::string as_seconds(uint32_t milliseconds) {
    std::string fraction = cat(1000 + milliseconds % 1000).substr(1);
    fraction.erase(fraction.find_last_not_of('0') + 1);
    return join_present({cat(milliseconds / 1000), fraction}, ".");
}

bool needs_validation(const Report& report, const Finding& finding, const Attribution& blame) {
    const bool is_its_message = has_trait(finding, on_validation) && !finding.ending;
    return is_its_message || (blame.rerun && report.run.validate && contains(finding.layers, validation_layer_name));
}

Words reproducing_command(const Assessment& run, const Finding& finding, const Attribution& blame,
                          const AdviceStyle& style) {
    const Report& report = run.report();
    const Shell& shell = style.shell;
    const Variables& variables = blame.rerun ? blame.rerun->variables : report.run.variables;
    Words parts;
    for (const std::string& word : variable_words(variables, "VK_LOADER_LAYERS_ENABLE", finding.layers, shell)) {
        parts.push_back(shell.is_windows ? cat("set ", word, " &&") : word);
    }
    parts.emplace_back("vkscaleinfo");
    if (!report.run.replay.empty()) parts.push_back("--replay " + path_word(report.run.replay, shell));
    if (finding.device) parts.push_back("--gpu " + gpu_word(report, *finding.device, style));

    const bool shows_only_in_whole_run = (blame.intermittent && !blame.seen_alone) || blame.needs_more_extensions;
    append(parts,
           shows_only_in_whole_run ? options_for_whole_run(run, finding, shell) : options_for_case_alone(run, finding));
    if (blame.intermittent) parts.push_back(cat("--repeat ", runs_to_meet_a_flake));
    if (needs_validation(report, finding, blame)) parts.emplace_back("--validate");
    if (report.run.timeout_ms) parts.push_back("--timeout " + as_seconds(*report.run.timeout_ms));
    if (find_rule(finding.rule)) parts.push_back("--fail-on " + finding.rule);
    if (const std::string only_in = only_in_for(finding); !only_in.empty()) parts.push_back("--only-in " + only_in);
    return parts;
}

std::string the_layers(const Words& layers) {
    return cat(layers.size() == 1 ? "the layer " : "the layers ", join(layers));
}

std::string_view it_or_them(const Words& layers) { return layers.size() == 1 ? "it" : "them"; }

std::string how_to_turn_off(const Report& report, const Finding& finding, const Rerun* rerun, const Shell& shell) {
    if (finding.layers.empty()) return "";
    if (rerun && !rerun->trials.empty() && !rerun->trials.back().stuck_layers.empty()) {
        return cat("No variable turns off ", the_layers(rerun->trials.back().stuck_layers),
                   "; look at the loader's settings, which vkconfig writes.");
    }
    Words layers = finding.layers;
    const bool came_by_option = report.run.validate && std::erase(layers, validation_layer_name) > 0;
    constexpr const char* filter = "VK_LOADER_LAYERS_DISABLE";
    Variables variables = rerun ? rerun->turn_off : Variables{};
    if (variables.empty() && !layers.empty()) variables = {cat(filter, "=", join(layers, ","))};

    Words steps;
    const Words words = variable_words(variables, filter, layers, shell);
    if (!words.empty()) steps.push_back("set " + join(words, " "));
    if (came_by_option) steps.emplace_back("leave out --validate");
    if (steps.empty()) return "";
    return cat("To turn ", it_or_them(finding.layers), " off, ", join(steps, " and "), ".");
}

std::string describe_guilty_layers(const Report& report, const Finding& finding, const Attribution& blame) {
    const std::string layers = the_layers(finding.layers);
    if (blame.only_with_layer)
        return cat("This feature is implemented by ", layers, ": the driver alone does not offer it.");
    const Device* const device = locate(report, finding.device, {}).device;
    const auto presents = [&](const std::string& layer) { return device && contains(device->implemented_by, layer); };
    const std::string_view lead =
        std::ranges::any_of(finding.layers, presents) ? "This feature is implemented by " : "Caused by ";
    return cat(lead, layers, ": it does not happen without ", it_or_them(finding.layers), ".");
}

std::string describe_origin(const Report& report, const Finding& finding, const Attribution& blame) {
    if (finding.origin == Origin::layer) return describe_guilty_layers(report, finding, blame);
    if (!finding.layers.empty()) {
        return cat("It is not known whether the driver or ", the_layers(finding.layers), " caused it.");
    }
    if (blame.layers_unknown) return "The file does not say whether any of the installed layers was active.";
    if (finding.origin != Origin::driver || !blame.rerun || blame.rerun->trials.empty()) return "";
    if (blame.rerun->suspects.empty()) return "Confirmed: it happens again when run alone.";
    return "Confirmed: it happens again when run alone, with no layer.";
}

// What to do about a finding that says nothing of the driver.
std::string describe_remedy(const System& system, const Finding& finding) {
    const bool is_of_loading = finding.rule == driver_not_loaded_rule;
    if (finding.doubt == Doubt::low_limit || (is_of_loading && !system.low_limits.empty())) {
        return capitalised(advise_on_limits(system.low_limits)) + ".";
    }
    if (is_of_loading) {
        return "Install what it needs. If it is not wanted, remove it, or name the other drivers in VK_DRIVER_FILES.";
    }
    switch (finding.doubt) {
        case Doubt::no_gpu_buffers:
            return "Run again on a desktop that renders with the GPU. Xvfb and Weston's pixman renderer do not.";
        case Doubt::unusable_device:
            return cat("Give this user access to ", nvidia_modeset_device, ", or pass it into the container.");
        case Doubt::own_code: return "Please report it to vkscaleinfo, with this report as JSON.";
        default: return "";
    }
}

// Empty for a fault of the driver that was never in doubt.
std::string explain(const Report& report, const Finding& finding, const Attribution& blame, const Shell& shell) {
    Words sentences{describe_remedy(report.system, finding)};
    if (finding.intermittent)
        sentences.emplace_back("Intermittent: it did not happen each time that its case was run alone.");
    if (blame.needs_more_extensions) {
        sentences.emplace_back("It happens only when more extensions are enabled than this case needs.");
    }
    sentences.push_back(describe_origin(report, finding, blame));
    sentences.push_back(how_to_turn_off(report, finding, blame.rerun, shell));
    return join_present(sentences, " ");
}

}  // namespace

ReportedFinding with_advice(const Assessment& run, size_t position, const AdviceStyle& style) {
    const Finding& finding = run.findings().at(position);
    const Attribution& blame = run.attribution_of(position);
    ReportedFinding reported{finding};
    reported.explanation = explain(run.report(), finding, blame, style.shell);
    reported.command_parts = reproducing_command(run, finding, blame, style);
    reported.reproduce = join(reported.command_parts, " ");
    return reported;
}

std::string origin_label(const Finding& finding) {
    if (finding.origin == Origin::layer) return "layer " + join(finding.layers);
    if (finding.intermittent) return "intermittent";
    if (finding.origin == Origin::unclear && !finding.layers.empty()) return "origin unclear";
    return "";
}

}  // namespace vksi

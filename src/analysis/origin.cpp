#include "analysis/origin.hpp"

#include "analysis/rules.hpp"
#include "report/recording.hpp"

namespace vksi {
namespace {

// By their beginnings, since many names end in an architecture.
bool is_one_of(std::string_view layer, std::initializer_list<std::string_view> names) {
    return std::ranges::any_of(names, [&](std::string_view name) { return layer.starts_with(name); });
}

// Installed on many machines, and off until somebody asks for them.
bool is_developer_tool(std::string_view layer) {
    return layer != "VK_LAYER_LUNARG_override" &&
           is_one_of(layer, {"VK_LAYER_KHRONOS_", "VK_LAYER_LUNARG_", "VK_LAYER_MESA_overlay",
                             "VK_LAYER_MESA_screenshot", "VK_LAYER_MESA_vram_report_limit", "VK_LAYER_INTEL_nullhw"});
}

// Such a layer can crash or hide a GPU, but does not touch what a surface reports.
bool only_orders_gpus(std::string_view layer) {
    return is_one_of(layer, {"VK_LAYER_MESA_device_select", "VK_LAYER_NV_optimus", "VK_LAYER_AMD_switchable_graphics"});
}

// vulkaninfo lists only the installed layers, and without a GPU there is nothing to ask for the active ones.
bool may_have_had_layers(const Report& report, const Finding& finding) {
    if (report.source != Source::vulkaninfo && !report.devices.empty()) return false;
    return std::ranges::any_of(suspects_for(finding, report.system.layers), [](const std::string& it) {
        return !it.starts_with(replay_layer_name) && !is_developer_tool(it);
    });
}

}  // namespace

bool is_known_to_present(std::string_view layer) { return is_one_of(layer, {"VK_LAYER_FROG_gamescope_wsi"}); }

std::vector<std::string> layers_in_play(const Report& report) {
    return filtered(report.system.active_layers,
                    [](const std::string& it) { return !it.starts_with(replay_layer_name); });
}

std::vector<std::string> beyond_ordering(std::vector<std::string> layers) {
    std::erase_if(layers, only_orders_gpus);
    return layers;
}

Fault on_its_surface(Fault fault) {
    fault.name = {fault.name.kind};
    return fault;
}

const Rerun* find_rerun(const Report& report, const Finding& finding) {
    for (const Rerun& rerun : report.reruns) {
        if (contains(rerun.cases, finding.name) && on_its_surface(rerun) == on_its_surface(finding)) return &rerun;
    }
    return nullptr;
}

std::vector<std::string> suspects_for(const Finding& finding, std::vector<std::string> layers) {
    if (has_trait(finding, never_rerun)) return {};
    return has_trait(finding, always_rerun) ? layers : beyond_ordering(std::move(layers));
}

Attribution conclude(const Rerun& rerun) {
    Attribution blame{.layers = rerun.suspects, .layers_unknown = rerun.layers_unknown};
    for (const Trial& trial : rerun.trials) {
        const bool unchanged = !trial.needed_extensions_only && trial.without_layers.empty();
        blame.intermittent |= trial.result == Recurrence::varies || (unchanged && trial.result == Recurrence::gone);
        blame.needs_more_extensions |= trial.needed_extensions_only && trial.result == Recurrence::gone;
        // A layer without which it still happens is cleared, unless the search went on among those.
        if (&trial == &rerun.trials.back() && (trial.result == Recurrence::again || trial.result == Recurrence::varies))
            std::erase_if(blame.layers, [&](const std::string& it) { return contains(trial.without_layers, it); });
    }
    const bool recurs = rerun.trials.empty() || rerun.trials.front().result == Recurrence::again;
    const Trial last = rerun.trials.empty() ? Trial{} : rerun.trials.back();
    if (recurs && !blame.intermittent && is_absent(last.result) && !last.without_layers.empty()) {
        blame.origin = Origin::layer;
        blame.layers = last.without_layers;
        blame.only_with_layer = last.result == Recurrence::not_offered;
    } else if (recurs && blame.layers.empty() && !blame.layers_unknown && !blame.needs_more_extensions) {
        blame.origin = Origin::driver;
    }
    blame.of_replaying_machine = rerun.unrecorded && blame.origin != Origin::layer;
    return blame;
}

Attribution attribute(const Report& report, const Finding& finding) {
    if (has_trait(finding, never_rerun)) return {};
    const Rerun* const rerun = find_rerun(report, finding);
    Rerun untried;
    if (!rerun) {
        untried.suspects = suspects_for(finding, layers_in_play(report));
        untried.layers_unknown = may_have_had_layers(report, finding);
    }
    Attribution blame = conclude(rerun ? *rerun : untried);
    blame.rerun = rerun;
    return blame;
}

std::vector<CauseFindings> group_by_cause(const Report& report) {
    const auto rank = [&](const Finding* it) {
        return is_excused(report, *it) ? 2 : it->severity == Severity::error ? 0 : 1;
    };
    CauseFindings ordered = mapped(report.findings, [](const Finding& it) { return &it; });
    std::ranges::stable_sort(ordered, {}, rank);
    // Neither the surface nor the mode makes another cause, nor the GPU if drivers are known to share the code.
    return group_equal(ordered, [&](const Finding* it) {
        const Attribution blame = attribute(report, *it);
        const bool confirmed = it->origin == Origin::driver && blame.rerun && !blame.rerun->trials.empty();
        return std::tuple(rank(it), it->severity, it->upstream ? it->upstream->source : "",
                          it->upstream ? std::nullopt : it->device, it->rule, it->cause_key, it->doubt, it->origin,
                          it->layers, it->intermittent, confirmed, blame.needs_more_extensions, blame.only_with_layer);
    });
}

std::string cause_across_reports(const Report& report, const Finding& finding) {
    return cat(is_excused(report, finding), finding.severity, " ", finding.rule, " ", finding.doubt,
               finding.intermittent, finding.layers.empty(), " ",
               finding.origin == Origin::layer ? join(finding.layers) : "", "\n",
               finding.upstream ? finding.upstream->source : "", "\n", finding.cause_key);
}

}  // namespace vksi

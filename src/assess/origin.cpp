#include "assess/origin.hpp"

#include "assess/rules/rules.hpp"

namespace vksi {
namespace {

// vulkaninfo lists only the installed layers, and without a GPU there is nothing to ask for the active ones.
bool may_have_had_layers(const Report& report, const Finding& finding) {
    if (report.source != Source::vulkaninfo && !report.devices.empty()) return false;
    return std::ranges::any_of(suspects_for(finding, report.system.layers), [](const std::string& layer) {
        return !layer.starts_with(replay_layer_name) && !is_developer_tool(layer);
    });
}

bool showed_the_fault(const Trial& trial) {
    return trial.result == Recurrence::again || trial.result == Recurrence::varies;
}

bool shows_a_flake(const Trial& trial) {
    const bool changed_nothing = !trial.needed_extensions_only && trial.without_layers.empty();
    return trial.result == Recurrence::varies || (changed_nothing && trial.result == Recurrence::gone);
}

bool is_gone_with_fewer_extensions(const Trial& trial) {
    return trial.needed_extensions_only && trial.result == Recurrence::gone;
}

}  // namespace

Fault on_its_surface(Fault fault) {
    fault.name = {fault.name.kind};
    return fault;
}

std::vector<std::string> suspects_for(const Finding& finding, std::vector<std::string> layers) {
    if (has_trait(finding, never_rerun)) return {};
    if (has_trait(finding, always_rerun)) return layers;
    return beyond_ordering(std::move(layers));
}

Attribution conclude(const Rerun& rerun) {
    const std::vector<Trial>& trials = rerun.trials;
    Attribution blame{.layers = rerun.suspects, .layers_unknown = rerun.layers_unknown};
    blame.intermittent = std::ranges::any_of(trials, shows_a_flake);
    blame.seen_alone = !trials.empty() && showed_the_fault(trials.front());
    blame.needs_more_extensions = std::ranges::any_of(trials, is_gone_with_fewer_extensions);

    // The last trial decides. If the fault was still there, the layers that it left out are cleared.
    const Trial last = trials.empty() ? Trial{} : trials.back();
    if (showed_the_fault(last)) {
        std::erase_if(blame.layers, [&](const std::string& layer) { return contains(last.without_layers, layer); });
    }
    const bool recurs = trials.empty() || trials.front().result == Recurrence::again;
    const bool goes_with_layers = is_absent(last.result) && !last.without_layers.empty();
    const bool has_other_suspects = !blame.layers.empty() || blame.layers_unknown || blame.needs_more_extensions;
    if (recurs && goes_with_layers && !blame.intermittent) {
        blame.origin = Origin::layer;
        blame.layers = last.without_layers;
        blame.only_with_layer = last.result == Recurrence::not_offered;
    } else if (recurs && !has_other_suspects) {
        blame.origin = Origin::driver;
    }
    blame.of_replaying_machine = rerun.unrecorded && blame.origin != Origin::layer;
    return blame;
}

Attributor::Attributor(const Report& report) : report_(report) {
    for (const Rerun& rerun : report.reruns) {
        for (const CaseId& name : rerun.cases) {
            if (name.kind != rerun.name.kind) continue;
            Fault fault = rerun;
            fault.name = name;
            reruns_.emplace(fault, &rerun);
        }
    }
}

const Rerun* Attributor::find_rerun(const Finding& finding) const {
    const auto found = reruns_.find(finding);
    return found == reruns_.end() ? nullptr : found->second;
}

Attribution Attributor::attribute(const Finding& finding) const {
    if (has_trait(finding, never_rerun)) return {};
    if (const Rerun* const rerun = find_rerun(finding)) {
        Attribution blame = conclude(*rerun);
        blame.rerun = rerun;
        return blame;
    }
    Rerun untried;
    untried.suspects = suspects_for(finding, layers_in_play(report_));
    untried.layers_unknown = may_have_had_layers(report_, finding);
    return conclude(untried);
}

}  // namespace vksi

#include "analysis/origin.hpp"

#include "analysis/layers.hpp"
#include "analysis/reproduce.hpp"
#include "analysis/rules.hpp"

namespace vksi {
namespace {

std::string the_layers(const std::vector<std::string>& layers) {
    return cat(layers.size() == 1 ? "the layer " : "the layers ", join(layers));
}

std::string how_to_turn_off(const Report& report, const Attribution& blame) {
    if (blame.rerun && !blame.rerun->trials.empty() && !blame.rerun->trials.back().stuck_layers.empty()) {
        return cat("No variable turns off ", the_layers(blame.rerun->trials.back().stuck_layers),
                   "; look at the loader's settings, which vkconfig writes.");
    }
    std::vector<std::string> others = blame.layers;
    const bool by_option = report.run.validate && std::erase(others, validation_layer_name) > 0;
    Variables variables = blame.rerun ? blame.rerun->turn_off : Variables{};
    if (variables.empty() && !others.empty()) variables = {"VK_LOADER_LAYERS_DISABLE=" + join(others, ",")};
    std::vector<std::string> steps;
    if (!variables.empty()) steps.push_back("set " + join(as_shell_words(report, variables), " "));
    if (by_option) steps.emplace_back("leave out --validate");
    return cat("To turn ", blame.layers.size() == 1 ? "it" : "them", " off, ", join(steps, " and "), ".");
}

std::string describe_origin(const Report& report, const Finding& finding, const Attribution& blame) {
    const std::string layers = the_layers(blame.layers);
    if (finding.origin == Origin::layer) {
        const Device* const device = locate(report, finding.device, {}).device;
        const bool implements = blame.only_with_layer ||
                                (device && std::any_of(blame.layers.begin(), blame.layers.end(), [&](const auto& it) {
                                     return contains(device->implemented_by, it);
                                 }));
        return cat(implements ? "This feature is implemented by " : "Caused by ", layers,
                   blame.only_with_layer
                       ? ": the driver alone does not offer it."
                       : cat(": it does not happen without ", blame.layers.size() == 1 ? "it." : "them."));
    }
    if (!blame.layers.empty()) return cat("It is not known whether the driver or ", layers, " caused it.");
    if (finding.origin != Origin::driver || !blame.rerun || blame.rerun->trials.empty()) return "";
    return cat("Confirmed: it happens again when run alone", blame.rerun->suspects.empty() ? "." : ", with no layer.");
}

}  // namespace

bool same_cause(const Finding& a, const Finding& b) {
    return a.rule == b.rule && a.device == b.device && a.name.kind == b.name.kind && a.phase == b.phase &&
           a.call == b.call && a.topic == b.topic;
}

const Rerun* find_rerun(const Report& report, const Finding& finding) {
    for (const Rerun& rerun : report.reruns) {
        const Finding run{.rule = rerun.rule,
                          .device = rerun.place.device,
                          .name = rerun.place.name,
                          .call = rerun.call,
                          .phase = rerun.place.phase,
                          .topic = rerun.topic};
        if (same_cause(run, finding) && contains(rerun.cases, finding.name)) return &rerun;
    }
    return nullptr;
}

std::vector<std::string> suspects_for(const Finding& finding, std::vector<std::string> layers) {
    switch (recheck_of(finding)) {
        case Recheck::under_layers: return beyond_ordering(std::move(layers));
        case Recheck::always: return layers;
        case Recheck::never: break;
    }
    return {};
}

Attribution conclude(const Rerun& rerun) {
    Attribution blame{.layers = rerun.suspects};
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
    } else if (recurs && blame.layers.empty() && !blame.needs_more_extensions) {
        blame.origin = Origin::driver;
    }
    blame.of_replaying_machine = rerun.unrecorded && blame.origin != Origin::layer;
    return blame;
}

Attribution attribute(const Report& report, const Finding& finding) {
    if (recheck_of(finding) == Recheck::never) return {};
    const Rerun* const rerun = find_rerun(report, finding);
    Attribution blame =
        rerun ? conclude(*rerun) : conclude({.suspects = suspects_for(finding, layers_in_play(report))});
    blame.rerun = rerun;
    return blame;
}

std::string explain(const Report& report, const Finding& finding, const Attribution& blame) {
    std::vector<std::string> sentences{
        blame.intermittent ? "Intermittent: it did not happen each time that its case was run alone." : "",
        blame.needs_more_extensions ? "It happens only with extensions enabled that its case does not need." : "",
        describe_origin(report, finding, blame), blame.layers.empty() ? "" : how_to_turn_off(report, blame)};
    std::erase(sentences, "");
    return join(sentences, " ");
}

}  // namespace vksi

#include "diagnose/trials.hpp"

#include "analysis/origin.hpp"
#include "analysis/rules.hpp"
#include "base/environment.hpp"
#include "base/vulkan.hpp"

namespace vksi {
namespace {

using Layers = std::vector<std::string>;

// A fault that comes and goes must not be pinned on whatever was taken away when it stayed away.
constexpr int rounds_to_stay_away = 3;
// If this many cases of one fault go well alone, the others are taken to be like them.
constexpr size_t most_not_reproduced = 8;

bool has_spare_extensions(const Report& report, const Finding& finding) {
    const std::vector<SurfaceKind> kinds = every<SurfaceKind>();
    const auto surfaces = std::ranges::count_if(
        kinds, [&](SurfaceKind kind) { return contains(report.system.instance_extensions, facts_of(kind).extension); });
    const Device* const device = locate(report, finding.device, {}).device;
    const std::vector<std::string> offered = device ? device->extensions : std::vector<std::string>{};
    return surfaces > 1 || contains(offered, extension::shared_presentable_image) ||
           extension::lists(offered, extension::fifo_latest_ready);
}

// The trials for one fault that has happened twice.
class LayerIsolation {
  public:
    LayerIsolation(Trials& trials, const Finding& finding, Rerun& rerun)
        : trials_(trials), finding_(finding), rerun_(rerun) {}

    void try_needed_extensions() { insist({.needed_extensions_only = true}); }

    void narrow_down_layers() {
        const Layers& all = rerun_.suspects;
        if (all.empty() || conclude(rerun_).intermittent || !is_absent(run({.without_layers = all}))) return;
        // Each alone first: that meets a hang only once.
        Layers guilty;
        Layers harmful;  // also those with another fault, which hides whether this one is gone
        for (const std::string& layer : all.size() > 1 ? all : Layers{}) {
            const Recurrence result = run({.without_layers = all_but(layer)});
            if (result == Recurrence::again) guilty.push_back(layer);
            if (!is_absent(result)) harmful.push_back(layer);
        }
        if (guilty.empty()) {
            if (run({}, 1) != Recurrence::again) return;
            guilty = needed_together();
        }
        for (const Layers& layers : {guilty, harmful, all}) {
            if (layers.empty()) continue;
            const Recurrence result = insist({.without_layers = layers});
            if (is_absent(result) || result == Recurrence::varies) return;
        }
    }

  private:
    Recurrence run(const Trial& conditions, int round = 0) {
        return rerun_.trials.emplace_back(trials_.run(finding_, conditions, round)).result;
    }

    Recurrence insist(const Trial& conditions) {
        Trial trial = trials_.run(finding_, conditions);
        for (int round = 1; round < rounds_to_stay_away && trial.result == Recurrence::gone; ++round) {
            if (trials_.run(finding_, conditions, round).result == Recurrence::again) trial.result = Recurrence::varies;
        }
        std::erase_if(rerun_.trials, [&](const Trial& it) {
            return !trial.without_layers.empty() && it.without_layers == trial.without_layers;
        });
        return rerun_.trials.emplace_back(trial).result;
    }

    Layers all_but(const std::string& layer) const {
        return filtered(rerun_.suspects, [&](const std::string& it) { return it != layer; });
    }

    // A layer that merely provides the case is named only if no other can be done without.
    Layers needed_together() {
        Layers providers;
        const Layers needed = filtered(rerun_.suspects, [&](const std::string& it) {
            const Recurrence result = run({.without_layers = {it}});
            if (result == Recurrence::not_offered) providers.push_back(it);
            return result == Recurrence::gone;
        });
        return needed.empty() ? providers : needed;
    }

    Trials& trials_;
    const Finding& finding_;
    Rerun& rerun_;
};

class Confirmation {
  public:
    Confirmation(Report& report, ProbeRunner& runner, const RunConditions& setup)
        : report_(report), runner_(runner), setup_(setup), trials_(report, runner, setup) {}

    // A replay keeps a record even without a suspect, to say that the fault is not the recorded GPU's.
    bool is_open(const Finding& finding) const {
        if (has_trait(finding, never_rerun) || find_rerun(report_, finding)) return false;
        return has_trait(finding, always_rerun) || report_.source == Source::replay ||
               !attribute(report_, finding).layers.empty();
    }

    // One case speaks for the fault's other cases on that surface, unless it goes well alone.
    void settle(const std::vector<Finding>& group) {
        for (size_t i = 0; i < group.size(); ++i) {
            Rerun rerun = isolate(group[i]);
            if (interrupted()) return;
            const bool not_reproduced = !rerun.trials.empty() && rerun.trials.front().result == Recurrence::gone;
            const size_t end = not_reproduced && i + 1 < most_not_reproduced ? i + 1 : group.size();
            for (size_t spoken = i; spoken < end; ++spoken) {
                add_once(rerun.cases, group[spoken].name);
                if (not_reproduced)
                    replace_first_try(group[spoken], spoken == i ? trials_.second_try(group[i]) : nullptr);
            }
            report_.reruns.push_back(rerun);
            if (end == group.size()) return;
        }
    }

  private:
    Rerun isolate(const Finding& finding) {
        const LayerSwitches& switches = runner_.switches();
        Rerun rerun{Fault(finding)};
        rerun.suspects = suspects_for(finding, switches.suspects(report_));
        rerun.unrecorded = report_.source == Source::replay;
        std::erase_if(rerun.suspects, [&](const std::string& it) { return contains(setup_.without_layers, it); });
        const bool in_doubt = has_trait(finding, always_rerun) || !rerun.suspects.empty();
        if (in_doubt && rerun.trials.emplace_back(trials_.run(finding, {})).result == Recurrence::again) {
            LayerIsolation isolation(trials_, finding, rerun);
            if (!setup_.minimal_extensions && has_spare_extensions(report_, finding)) isolation.try_needed_extensions();
            isolation.narrow_down_layers();
        }
        const Layers named = conclude(rerun).layers;
        rerun.variables = merged(switches.turning_on(named), report_.run.variables);
        rerun.turn_off = switches.turning_off(named, report_);
        return rerun;
    }

    // What does not happen again is no property of its cell, so the cell gets the second try.
    void replace_first_try(const Finding& finding, const Attempt* second) {
        const Located here = locate(report_, finding.device, finding.name);
        if (!here.attempt || (second && went_wrong(*second))) return;
        Attempt& cell = *writable(here.attempt);
        const bool first_went_wrong = went_wrong(cell);
        if (first_went_wrong) writable(here.mode)->intermittent.push_back(cell);
        if (second) {
            cell = *second;
        } else if (first_went_wrong) {
            skip(cell, {ReasonCode::intermittent,
                        "it failed in the whole run, but was not rerun, since several like it passed when run alone"});
        }
    }

    Report& report_;
    ProbeRunner& runner_;
    const RunConditions& setup_;
    Trials trials_;
};

}  // namespace

void confirm(Report& report, ProbeRunner& runner, const RunConditions& setup, bool (*wanted)(const Finding&)) {
    Confirmation confirmation(report, runner, setup);

    size_t settled = 0;
    // A second try can bring findings of its own.
    for (judge(report); !interrupted(); judge(report)) {
        const auto open =
            filtered(report.findings, [&](const Finding& it) { return wanted(it) && confirmation.is_open(it); });
        const std::vector<std::vector<Finding>> groups = group_equal(open, on_its_surface);
        if (groups.empty()) break;
        runner.observer().confirming(settled + 1, settled + groups.size());
        confirmation.settle(groups.front());
        ++settled;
    }
    runner.observer().confirming(0, 0);
}

}  // namespace vksi

#include "diagnose/isolation.hpp"

#include "assess/origin.hpp"

namespace vksi {
namespace {

using Layers = std::vector<std::string>;

// A fault that comes and goes must not be pinned on whatever was taken away when it stayed away.
constexpr int rounds_to_stay_away = 3;

class Isolation {
  public:
    Isolation(Trials& trials, const Finding& finding, Rerun& rerun)
        : trials_(trials), finding_(finding), rerun_(rerun) {}

    // Runs the case until the fault is back, or has stayed away for long enough. Records that as one trial.
    Recurrence run_until_sure(const Trial& conditions) {
        Trial trial = trials_.run(finding_, conditions);
        for (int round = 1; round < rounds_to_stay_away && trial.result == Recurrence::gone; ++round) {
            if (trials_.run(finding_, conditions, round).result == Recurrence::again) trial.result = Recurrence::varies;
        }
        std::erase_if(rerun_.trials, [&](const Trial& earlier) {
            return !trial.without_layers.empty() && earlier.without_layers == trial.without_layers;
        });
        return rerun_.trials.emplace_back(trial).result;
    }

    void narrow_down_layers() {
        const Layers& suspects = rerun_.suspects;
        if (suspects.empty() || conclude(rerun_).intermittent) return;
        if (!is_absent(run_once({.without_layers = suspects}))) return;

        // Each layer alone comes first, since that meets a hang only once.
        Layers guilty;
        Layers harmful;  // also holds those with another fault, which hides whether this one is gone
        for (const std::string& layer : suspects) {
            if (suspects.size() == 1) break;
            const Recurrence result = run_once({.without_layers = all_but(layer)});
            if (result == Recurrence::again) guilty.push_back(layer);
            if (!is_absent(result)) harmful.push_back(layer);
        }
        if (guilty.empty()) {
            const bool still_happens = run_once({}, 1) == Recurrence::again;
            if (!still_happens) return;
            guilty = find_layers_needed_together();
        }
        // The smallest set without which the fault stays away is the answer.
        for (const Layers& layers : {guilty, harmful, suspects}) {
            if (layers.empty()) continue;
            const Recurrence result = run_until_sure({.without_layers = layers});
            if (is_absent(result) || result == Recurrence::varies) return;
        }
    }

  private:
    Recurrence run_once(const Trial& conditions, int round = 0) {
        return rerun_.trials.emplace_back(trials_.run(finding_, conditions, round)).result;
    }

    Layers all_but(const std::string& kept) const {
        return filtered(rerun_.suspects, [&](const std::string& layer) { return layer != kept; });
    }

    // A layer that merely provides the case is named only if no other is needed for the fault.
    Layers find_layers_needed_together() {
        Layers needed;
        Layers providers;
        for (const std::string& layer : rerun_.suspects) {
            const Recurrence result = run_once({.without_layers = {layer}});
            if (result == Recurrence::gone) needed.push_back(layer);
            if (result == Recurrence::not_offered) providers.push_back(layer);
        }
        return needed.empty() ? providers : needed;
    }

    Trials& trials_;
    const Finding& finding_;
    Rerun& rerun_;
};

}  // namespace

void isolate_extensions(Trials& trials, const Finding& finding, Rerun& rerun) {
    Isolation(trials, finding, rerun).run_until_sure({.needed_extensions_only = true});
}

void isolate_layers(Trials& trials, const Finding& finding, Rerun& rerun) {
    Isolation(trials, finding, rerun).narrow_down_layers();
}

}  // namespace vksi

#include "diagnose/confirm.hpp"

#include "assess/origin.hpp"
#include "assess/rules/rules.hpp"
#include "base/vulkan/vulkan.hpp"
#include "compare/baseline/excuses.hpp"
#include "diagnose/isolation.hpp"

namespace vksi {
namespace {

// If this many cases of one fault go well alone, the others are taken to be like them.
constexpr size_t most_not_reproduced = 8;
// A fault that strikes half the time does so in all of these runs once in a million times.
constexpr int rounds_to_call_a_flake_permanent = 20;
// A flake that shows within these runs can be hunted in its case alone, which is quicker than in the whole run.
constexpr int rounds_to_see_a_flake_alone = 6;

// Findings that one rerun may speak for.
struct FaultGroup {
    std::vector<Finding> findings;
    bool is_known_flake = false;  // the baseline excuses them if they come and go, but not if they stay
};

// What a case does alone, with nothing changed.
struct RunsAlone {
    Trial trial;
    std::optional<int> round_without_fault{};
};

// Whether the run enabled an extension that the finding's case does not need.
bool has_spare_extensions(const Report& report, const Finding& finding) {
    const auto is_offered = [&](SurfaceKind kind) {
        return contains(report.system.instance_extensions, facts_of(kind).extension);
    };
    if (std::ranges::count_if(every<SurfaceKind>(), is_offered) > 1) return true;
    const Device* const device = locate(report, finding.device, {}).device;
    if (!device) return false;
    return contains(device->extensions, extension::shared_presentable_image) ||
           extension::lists(device->extensions, extension::fifo_latest_ready);
}

class Confirmation {
  public:
    Confirmation(Report& report, ProbeRunner& runner, const RunConditions& conditions)
        : report_(report), runner_(runner), conditions_(conditions), trials_(report, runner, conditions) {}

    // Whether the finding still needs a rerun. In a replay each does, to say that it is not the recorded GPU's.
    bool is_open(const Finding& finding, const Attributor& attributor) const {
        if (has_trait(finding, never_rerun) || attributor.find_rerun(finding)) return false;
        if (has_trait(finding, always_rerun) || report_.source == Source::replay) return true;
        return !attributor.attribute(finding).layers.empty();
    }

    std::vector<FaultGroup> find_open_groups(bool (*is_wanted)(const Finding&)) const {
        const Attributor attributor(report_);
        const std::vector<Finding> open = filtered(find_faults(report_), [&](const Finding& finding) {
            return is_wanted(finding) && is_open(finding, attributor);
        });
        std::optional<Assessment> so_far;
        if (runner_.baseline() && !open.empty()) so_far = assess(report_);
        const auto is_known_flake = [&](const Finding& finding) {
            return so_far && is_known_only_as_flaky(*runner_.baseline(), *so_far, finding);
        };
        const auto key_of = [&](const Finding& finding) {
            return std::pair(on_its_surface(finding), is_known_flake(finding));
        };
        return mapped(group_equal(open, key_of), [&](const std::vector<Finding>& findings) {
            return FaultGroup{findings, is_known_flake(findings.front())};
        });
    }

    // One case speaks for the fault's other cases on that surface, unless it goes well alone.
    void settle(const FaultGroup& group) {
        const std::vector<Finding>& findings = group.findings;
        for (size_t i = 0; i < findings.size(); ++i) {
            Rerun rerun = start_rerun(findings[i]);
            std::optional<int> round_without_fault;
            if (has_trait(findings[i], always_rerun) || !rerun.suspects.empty()) {
                const RunsAlone alone = run_alone(findings[i], group.is_known_flake);
                rerun.trials.push_back(alone.trial);
                round_without_fault = alone.round_without_fault;
            }
            isolate(findings[i], rerun);
            if (runner_.has_stopped()) return;
            keep_lost_displays();

            const bool comes_and_goes = round_without_fault.has_value();
            if (comes_and_goes) replace_first_try(findings[i], trials_.try_in_round(findings[i], *round_without_fault));
            rerun.cases = {findings[i].name};
            // A permanent fault must not hide among known flakes, so each of those is run.
            const bool speaks_only_for_itself = comes_and_goes && (group.is_known_flake || i + 1 < most_not_reproduced);
            if (speaks_only_for_itself) {
                report_.reruns.push_back(rerun);
                continue;
            }
            for (const Finding& other : std::span(findings).subspan(i + 1)) {
                add_once(rerun.cases, other.name);
                if (comes_and_goes) replace_first_try(other, nullptr);
            }
            report_.reruns.push_back(rerun);
            return;
        }
    }

  private:
    // A display server that goes during a trial may be why the fault came or went.
    void keep_lost_displays() {
        for (const Failure& loss : trials_.lost_displays()) add_once(report_.failures, loss);
    }

    // Returns the first round after round 0 that has this result.
    std::optional<int> find_round(const Finding& finding, Recurrence result, int rounds) {
        for (int round = 1; round < rounds && !runner_.has_stopped(); ++round) {
            if (trials_.run(finding, {}, round).result == result) return round;
        }
        return std::nullopt;
    }

    RunsAlone run_alone(const Finding& finding, bool is_known_flake) {
        RunsAlone alone{trials_.run(finding, {})};
        if (alone.trial.result == Recurrence::gone) {
            alone.round_without_fault = 0;
            const bool comes_back =
                !is_known_flake && find_round(finding, Recurrence::again, rounds_to_see_a_flake_alone);
            if (comes_back) alone.trial.result = Recurrence::varies;
        } else if (alone.trial.result == Recurrence::again && is_known_flake) {
            alone.round_without_fault = find_round(finding, Recurrence::gone, rounds_to_call_a_flake_permanent);
            if (alone.round_without_fault) alone.trial.result = Recurrence::varies;
        }
        return alone;
    }

    Rerun start_rerun(const Finding& finding) {
        Rerun rerun{Fault(finding)};
        rerun.suspects = suspects_for(finding, runner_.switches().suspects(report_));
        rerun.unrecorded = report_.source == Source::replay;
        std::erase_if(rerun.suspects,
                      [&](const std::string& layer) { return contains(conditions_.without_layers, layer); });
        return rerun;
    }

    // Finds out which extensions and layers a fault needs that has happened again.
    void isolate(const Finding& finding, Rerun& rerun) {
        if (!rerun.trials.empty() && rerun.trials.front().result == Recurrence::again) {
            const bool may_need_fewer = !conditions_.minimal_extensions && has_spare_extensions(report_, finding);
            if (may_need_fewer) isolate_extensions(trials_, finding, rerun);
            isolate_layers(trials_, finding, rerun);
        }
        const std::vector<std::string> named = conclude(rerun).layers;
        rerun.variables = merged(runner_.switches().turning_on(named), report_.run.variables);
        rerun.turn_off = runner_.switches().turning_off(named, report_);
    }

    // A scenario is not played if its swapchain fails, which that has now done only once.
    void play_scenarios_behind(const Finding& flake, const EditableParts& cell) {
        for (Attempt& scenario : cell.mode->lifecycle) {
            if (scenario.reason.code != ReasonCode::no_swapchain || cell_of(*cell.mode, scenario) != cell.attempt)
                continue;
            Finding in_scenario = flake;
            in_scenario.name = case_of(*cell.surface, *cell.mode, scenario);
            const Attempt* const played = trials_.try_in_round(in_scenario, 0);
            if (played && played->outcome != Outcome::skipped) scenario = *played;
        }
    }

    // What does not happen again is no property of its cell, so the cell gets the second try.
    void replace_first_try(const Finding& finding, const Attempt* second) {
        const EditableParts here = locate_to_edit(report_, finding.device, finding.name);
        if (!here.attempt || (second && went_wrong(*second))) return;
        Attempt& cell = *here.attempt;
        const bool first_went_wrong = went_wrong(cell);
        if (first_went_wrong) here.mode->intermittent.push_back(cell);
        if (second) {
            cell = *second;
            play_scenarios_behind(finding, here);
        } else if (first_went_wrong) {
            skip(cell, {ReasonCode::intermittent,
                        "it failed in the whole run, but was not rerun, since several like it passed when run alone"});
        }
    }

    Report& report_;
    ProbeRunner& runner_;
    const RunConditions& conditions_;
    Trials trials_;
};

}  // namespace

void confirm(Report& report, ProbeRunner& runner, const RunConditions& conditions, bool (*is_wanted)(const Finding&)) {
    Confirmation confirmation(report, runner, conditions);

    size_t settled = 0;
    // A second try can bring findings of its own.
    while (!runner.has_stopped()) {
        const std::vector<FaultGroup> groups = confirmation.find_open_groups(is_wanted);
        if (groups.empty()) break;
        runner.observer().confirming(settled + 1, settled + groups.size());
        confirmation.settle(groups.front());
        ++settled;
    }
    runner.observer().confirming(0, 0);
}

}  // namespace vksi

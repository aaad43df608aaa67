#pragma once

// Where runs take place: this machine, or a recording on it, with layers and extensions taken away as asked.

#include <map>
#include "diagnose/layer_switches.hpp"
#include "diagnose/run.hpp"
#include "replay/replay.hpp"
#include "supervisor/supervisor.hpp"

namespace vksi {

// Turns a failure that only means "this machine has no GPU" into a note.
void explain_missing_gpus(Report& report);

// Tells the installed drivers apart when they get in each other's way.
class Drivers {
  public:
    using Work = std::function<void(Job&)>;

    // After a run with all drivers loaded: if one hid every GPU, does the job again with each alone; if one was handed
    // another's kind of surface, says so.
    void isolate_drivers(Job& job, const Work& work);
    // Sets the job up as the run was that met this fault, and returns the variables for that.
    Variables prepare(Job& job, const Report& report, const Finding& finding) const;

  private:
    void try_one_by_one(Job& job, const std::vector<std::string>& manifests, const Work& work);

    std::map<uint32_t, std::string> manifest_of_gpu_;
    std::map<std::string, std::vector<std::string>> loaded_with_;  // in which it failed
};

struct RunConditions {
    std::vector<std::string> without_layers{};
    bool minimal_extensions = false;  // each surface gets an instance with only the extensions that it needs
    bool operator==(const RunConditions&) const = default;
};

class ProbeRunner {
  public:
    ProbeRunner(const RunRequest& request, RunObserver& observer);

    const Baseline* baseline() const { return request_.baseline; }
    RunObserver& observer() const { return observer_; }

    // The whole run. `earlier` is the one in which the layers to leave out were found.
    Report probe(const RunConditions& setup, const Report& earlier);
    // The part of the run that `scope` selects, on the GPU and with the drivers of a finding in `report`.
    Report probe_part(const RunSettings& scope, const RunConditions& setup, const Report& report,
                      const Finding& finding);

    const LayerSwitches& switches();
    bool window_closed() const { return window_closed_; }

  private:
    Job make_job(const RunSettings& run, const RunConditions& setup);
    void work(Job& job, const RunConditions& setup, std::optional<uint32_t> only_gpu = {});
    void supervise_as(Job& job, const RunConditions& setup);
    bool layers_hide_gpus(const Report& report, const RunConditions& setup);

    const RunRequest& request_;
    RunObserver& observer_;
    std::optional<ReplayRun> replay_;
    Drivers drivers_;
    std::optional<LayerSwitches> switches_;  // read only when needed
    bool window_closed_ = false;
};

}  // namespace vksi

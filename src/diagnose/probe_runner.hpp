#pragma once

// Where runs take place: on this machine, or on a recording, with layers and extensions taken away as asked.

#include "diagnose/drivers.hpp"
#include "diagnose/layer_switches.hpp"
#include "diagnose/run.hpp"
#include "phrases/early_end.hpp"
#include "replay/replay.hpp"

namespace vksi {

struct RunConditions {
    std::vector<std::string> without_layers{};
    bool minimal_extensions = false;  // each surface gets an instance with only the extensions that it needs
    bool operator==(const RunConditions&) const = default;
};

class ProbeRunner {
  public:
    ProbeRunner(const RunRequest& request, RunObserver& observer);

    // Makes the whole run. `earlier` is the one in which the layers to leave out were found, or an empty report.
    Report probe(const RunConditions& conditions, const Report& earlier);
    // Makes the part of the run that `scope` selects, on the GPU and with the drivers of a finding in `report`.
    Report probe_part(const RunSettings& scope, const RunConditions& conditions, const Report& report,
                      const Finding& finding);

    // Does the work, and turns an exception into the early end of the run, so that what was measured is kept. Only a
    // UserError that comes before any measurement passes through.
    void shield(const std::function<void()>& work);
    // Whether no more workers are started, since the user has interrupted or the run has ended early.
    bool has_stopped() const { return interrupted() || early_end_; }
    const std::optional<RunEnded>& early_end() const { return early_end_; }

    // Returns null without --baseline.
    const Baseline* baseline() const { return request_.baseline; }
    RunObserver& observer() const { return observer_; }
    const LayerSwitches& switches();
    bool window_closed() const { return window_closed_; }

  private:
    Job make_job(const RunSettings& run, const RunConditions& conditions);
    void work(Job& job, const RunConditions& conditions, std::optional<uint32_t> only_gpu = {});
    void run_workers(Job& job, const RunConditions& conditions);
    void run_workers_for_each_kind(Job& job);
    void supervise_shielded(Job& job);
    bool layers_hide_gpus(const Report& report, const RunConditions& conditions);

    const RunRequest& request_;
    RunObserver& observer_;
    std::optional<ReplayRun> replay_;
    Drivers drivers_;
    std::optional<LayerSwitches> switches_;  // read only when needed
    bool window_closed_ = false;
    bool has_measured_ = false;
    std::optional<RunEnded> early_end_;
};

}  // namespace vksi

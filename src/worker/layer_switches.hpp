#pragma once

// What turns this machine's layers on and off, from their manifests and the environment.

#include "report/report.hpp"

namespace vksi {

class LayerSwitches {
  public:
    LayerSwitches();

    // Those that a worker would get without asking for them.
    std::vector<std::string> switched_on() const;
    // The layers of this report. A run that died before it could list them leaves all that may have been loaded.
    std::vector<std::string> suspects(const Report& report) const;

    // What keeps these layers out, and leaves the other suspects in.
    Variables turning_off(const std::vector<std::string>& layers, const Report& report) const;
    Variables turning_on(const std::vector<std::string>& layers) const;

    // An implicit layer; each switch is NAME=value, or empty.
    struct Manifest {
        std::string name;
        std::string on;
        std::string off;
    };

  private:
    std::vector<Manifest> manifests_;
};

}  // namespace vksi

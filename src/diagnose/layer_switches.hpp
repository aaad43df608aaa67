#pragma once

// What turns this machine's layers on and off, from their manifests and the environment.

#include "report/report.hpp"

namespace vksi {

class LayerSwitches {
  public:
    LayerSwitches();

    // Whether a worker would get a layer that stands in for the driver's VK_KHR_display.
    bool replaces_display() const;
    // The layers that were active in this report. Where it has no GPU to ask, those that are turned on here.
    std::vector<std::string> suspects(const Report& report) const;

    // What keeps these layers out, and leaves the other suspects in.
    Variables turning_off(const std::vector<std::string>& layers, const Report& report) const;
    // With the loader's own filter, which also takes them off its list of layers.
    static Variables unlisting(const std::vector<std::string>& layers);
    Variables turning_on(const std::vector<std::string>& layers) const;
    // Whether a manifest here turns its layer on or off with this NAME=value.
    bool is_switch(const std::string& variable) const;

    // An implicit layer; each switch is NAME=value, or empty.
    struct Manifest {
        std::string name;
        std::string on;
        std::string off;
        bool has_display = false;
    };

  private:
    std::vector<Manifest> manifests_;
    std::vector<std::string> on_by_settings_;
};

}  // namespace vksi

#pragma once

// The variables that turn this machine's layers on and off.

#include "diagnose/layer_manifests.hpp"
#include "report/report.hpp"

namespace vksi {

class LayerSwitches {
  public:
    using Layers = std::vector<std::string>;

    // Whether a worker would get a layer that stands in for the driver's VK_KHR_display.
    bool replaces_display() const;
    // Returns the layers that were active in this report. Where it has no GPU to ask, returns those that are on here.
    Layers suspects(const Report& report) const;

    // Returns the variables that keep these layers out, and leave the other suspects in.
    Variables turning_off(const Layers& layers, const Report& report) const;
    // Returns the loader's own filter against these layers, which also takes them off its list of installed ones.
    static Variables unlisting(const Layers& layers);
    // Returns the variables by which these layers are on here.
    Variables turning_on(const Layers& layers) const;
    // Whether a manifest here turns its layer on or off with this NAME=value.
    bool is_switch(const std::string& variable) const;

  private:
    // Returns null unless it is an implicit layer.
    const ImplicitLayer* find_implicit(const std::string& name) const;
    bool would_be_loaded(const std::string& name, const Report& report) const;

    std::vector<ImplicitLayer> implicit_ = read_implicit_layers();
    Layers forced_by_settings_ = read_layers_forced_by_settings();
};

}  // namespace vksi

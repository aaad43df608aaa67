#pragma once

// What an HTML report shows of single swapchains: their calls and their pictures.

#include "assess/assessment.hpp"

namespace vksi::html {

// Empty if the case has no saved picture.
std::string write_figure(const Assessment& run, std::optional<uint32_t> device, const CaseId& name);
std::string write_picture_key();

// Panels that stay hidden until a cell links to them, which needs no script.
class Evidence {
  public:
    // Without a run, as in an overview, nothing becomes a link.
    explicit Evidence(const Assessment* run = nullptr) : run_(run) {}

    bool has_links() const { return run_ != nullptr; }
    // The cases that follow are this GPU's.
    void start_gpu(uint32_t device) { device_ = device; }
    // Returns `content` as a link to a new panel on these cases, or as it is if the run has none of them.
    std::string link(const std::string& content, std::vector<CaseId> cases, bool with_figures);
    // Returns the panels that were made since the last call.
    std::string take_panels() { return std::exchange(panels_, {}); }
    bool has_figures() const { return has_figures_; }

  private:
    const Assessment* run_;
    uint32_t device_ = 0;
    std::string panels_;
    size_t count_ = 0;
    bool has_figures_ = false;
};

}  // namespace vksi::html

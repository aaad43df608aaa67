#pragma once

// What an HTML report shows of single swapchains: their calls and their pictures.

#include "render/report_view.hpp"

namespace vksi {

std::string_view class_of(Tone tone);
// `line` as an element whose class is its tone.
std::string element(std::string_view tag, const Line& line, std::string_view extra_class = "");

// Empty if the attempt has no saved picture.
std::string write_figure(const Located& it);
std::string write_picture_key();

// Panels that stay hidden until a cell links to them, which needs no script.
class Evidence {
  public:
    // Returns `html` as a link to a new panel on these attempts, or as it is if there are none.
    std::string link(const std::string& html, std::vector<Located> attempts, bool with_figures);
    // The panels since the last call.
    std::string take_panels() { return std::exchange(panels_, {}); }
    bool has_figures() const { return has_figures_; }

  private:
    std::string panels_;
    size_t count_ = 0;
    bool has_figures_ = false;
};

}  // namespace vksi

#pragma once

// What a program can rely on, on every GPU of many reports.

#include "assess/assessment.hpp"
#include "report/conclusions/overview.hpp"

namespace vksi {

// Returns the surfaces that a program would meet: the GPU's windows, or the other kinds if it has no window.
std::vector<const Surface*> surfaces_for_programs(const Device& device);

// Narrows the offer down with each GPU, so that no report has to be kept.
class CommonOfferFinder {
  public:
    // `asked` holds the filters of the command line, which say what the user wants to know about.
    explicit CommonOfferFinder(Selection asked) : asked_(std::move(asked)) {}

    void add(const Assessment& run, const Device& device);
    CommonOffer finish() &&;

  private:
    struct ImageCounts {
        uint32_t least = 0;
        uint32_t most = 0;  // 0 for no limit
        void narrow(ImageCounts other);
    };

    void add_surface(const Surface& surface);
    void add_scaling(const Surface& surface, const Mode& mode);

    Selection asked_;
    CommonOffer common_;
    std::optional<ImageCounts> counts_of_surfaces_;
    std::map<PresentMode, ImageCounts> counts_of_modes_;
    bool has_scaling_ = false;
};

}  // namespace vksi

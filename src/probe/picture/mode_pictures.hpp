#pragma once

#include "probe/picture/capture_window.hpp"

namespace vksi {

// Whether the cell passed its first, quick look, beside another of its method that is wrong.
bool needs_closer_look(const Mode& mode, const Attempt& cell);

// Shows and judges the pictures of one present mode. Its functions throw CallFailed, or Unavailable for anything that
// would make a verdict unsafe.
class ModePictures {
  public:
    // Makes sure that an unscaled image reads back right.
    ModePictures(CaptureWindow& window, const Surface& surface, const Mode& mode);

    // `title` is for the PNG, if pictures are kept.
    Picture check(const Combination& asked, const std::string& title);

  private:
    struct Look;
    struct CaptureSet;

    Look first_look() const;
    // Whether the specification says where the image belongs, which it does only for a scaling method.
    bool is_judged() const { return asked_.scaling != Scaling::none; }
    bool is_wrong(const CapturedFrame& captured) const;
    bool has_wrong_frame(const CaptureSet& captures) const;
    bool looks_wrong(const CaptureSet& captures) const;
    CaptureSet capture_and_confirm();

    std::optional<SwapchainRequest> request(std::optional<Combination> scaling, Extent image);
    std::unique_ptr<Swapchain> create(const SwapchainRequest& asked);
    void require_control(Extent size);
    void require_controls(const CaptureSet& captures);

    AfterResize settle(const Swapchain& swapchain, const CreateInfo& info, CapturedFrame& captured, int least_frames);
    void capture_created(const Look& look, CaptureSet& captures);
    void capture_resized(const Look& look, CaptureSet& captures);
    CaptureSet capture_all(const Look& look);

    CaptureWindow& window_;
    const Mode& mode_;
    Planner planner_;
    Combination asked_;
    bool gives_grace_ = false;  // a wrong picture gets time to come right
};

}  // namespace vksi

#pragma once

// The overview of several reports. It keeps a little of each report, so that only one is in memory at a time.

#include "compare/common_offer.hpp"
#include "render/words/causes.hpp"
#include "render/words/device/device_view.hpp"
#include "render/words/overview/answer_words.hpp"

namespace vksi {

// What the layouts need of an answer besides its data.
struct AnswerView {
    AnswerWords words{};
    std::unique_ptr<DeviceView> first{};  // of its first GPU, if that was asked for
};

struct ManyReports {
    Overview overview{};
    // These are in the order of the overview's answers and causes.
    std::vector<AnswerView> answers{};
    std::vector<Cause> causes{};
};

class OverviewBuilder {
  public:
    OverviewBuilder(const std::optional<GateSettings>& gate, const Selection& asked, bool keeps_matrices);

    void add(const std::string& file, const Presentation& shown);
    void add_unreadable(const std::string& file, const std::string& error);
    void pass_over(const std::string& file);
    ManyReports finish() &&;

  private:
    struct Answer {
        OverviewAnswer data;
        AnswerView view;
    };
    struct SharedCause {
        Cause words;
        std::vector<Occurrence> reports;
    };

    // Returns the overview's number for each finding's cause.
    std::vector<size_t> add_causes(const std::string& file, const Presentation& shown);
    void add_gpu(const std::string& file, const Presentation& shown, const Device* device,
                 const std::vector<size_t>& causes);
    void add_known_failures(const std::string& file, const Assessment& run, const Device& device,
                            const std::vector<size_t>& causes);
    void add_losses(const std::string& file, const Presentation& shown);

    bool keeps_matrices_;
    Overview overview_;
    AnswerNumbers answer_numbers_;
    CauseNumbers cause_numbers_;
    std::vector<Answer> answers_;
    std::vector<SharedCause> causes_;
    CommonOfferFinder common_;
    // These are by their text.
    std::map<std::string, OverviewNote> known_failures_;
    std::map<std::string, OverviewNote> notes_;
    std::map<std::string, OverviewNote> regressions_;
};

}  // namespace vksi

#pragma once

// The overview of several reports. It keeps a little of each report, so that only one is in memory at a time.

#include <memory>

#include "analysis/answers.hpp"
#include "render/report_view.hpp"
#include "report/overview.hpp"

namespace vksi {

// What the layouts need of an answer besides its data.
struct AnswerView {
    Tone tone = Tone::plain;
    std::vector<std::string> counts{};             // "1 of 40 rejected: stretch/min/min"
    std::map<size_t, std::string> other_faults{};  // by the number of their cause: the rule, and an origin in doubt
    std::unique_ptr<DeviceView> first{};           // of its first GPU, if that was asked for; it points into no report
};

struct ManyReports {
    Overview overview{};
    // In the order of the answers and the causes.
    std::vector<AnswerView> answers{};
    std::vector<Cause> causes{};  // without their findings
};

class OverviewBuilder {
  public:
    OverviewBuilder(std::optional<Gate> gate, bool keeps_matrices);

    // A judged report, to which the gate and any baseline have been applied.
    void add(const std::string& file, const Report& report);
    void add_unreadable(const std::string& file, const std::string& error);
    void pass_over(const std::string& file);
    ManyReports finish() &&;

  private:
    // Returns the number of each finding's cause.
    using CauseNumbers = std::map<const Finding*, size_t>;
    CauseNumbers add_causes(const std::string& file, const Report& report);
    void add_gpu(const std::string& file, const Report& report, const Device* device, const CauseNumbers& causes);

    bool keeps_matrices_;
    Overview overview_;
    AnswerNumbers numbers_;
    std::vector<std::pair<OverviewAnswer, AnswerView>> answers_;
    std::map<std::string, size_t> cause_numbers_;
    std::vector<std::pair<OverviewCause, Cause>> causes_;
    std::map<std::string, OverviewNote> notes_, regressions_;
};

// Calls each report by as much of its path as tells it from the others: lab/runner13/report.json is runner13.
class ReportNames {
  public:
    explicit ReportNames(const Overview& overview);

    // "runner00 and 18 more", if there are more than `most`.
    std::string list(const std::vector<std::string>& files, size_t most) const;
    // Or "all 20 reports", or "all but runner13".
    std::string describe(const std::vector<std::string>& files, size_t most) const;

  private:
    std::map<std::string, std::string> names_;
};

// All that failed, apart from the causes that are to be `left_out`.
std::vector<std::string> describe_result(const AnswerView& answer, const std::vector<size_t>& left_out = {});
// Each once.
std::vector<std::string> files_of(const OverviewAnswer& answer);

// What an overview says to a person. The table, Markdown and HTML only lay it out.
struct OverviewView {
    Line title;
    std::vector<Line> banners{};
    std::vector<Line> notes{};
    Table answers{};
    std::vector<std::string> first_gpus{};  // for each answer, a heading for the matrices of its first GPU
    std::vector<Cause> causes{};
    std::vector<Line> problems{};  // regressions that are no finding, and files that could not be read
    Line gate{};
};

// Unless it is to be `complete`, long lists and names are cut short, and so is what every row would repeat.
OverviewView view(const ManyReports& many, bool complete);

}  // namespace vksi

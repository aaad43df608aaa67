#include "render/words/overview/overview_view.hpp"

#include "base/os/private_paths.hpp"
#include "render/words/gate_words.hpp"
#include "render/words/overview/report_names.hpp"

namespace vksi {
namespace {

std::string describe_methods(const ScalingSupport& offer) {
    if (offer.methods.bits == 0) return "none";
    std::string methods = offer.methods == Flags<Scaling>::all() ? "all" : to_text(offer.methods);
    if (has_every_gravity(offer)) return methods;
    if (offer.gravity_x.bits == 0 || offer.gravity_y.bits == 0) return methods + " (no gravity)";
    return cat(methods, " (gravity ", offer.gravity_x, " by ", offer.gravity_y, ")");
}

// The surfaces on which every row has its one answer, if there are such. The column's header can then name them.
std::vector<SurfaceKind> surfaces_of_all(const std::vector<OverviewAnswer>& answers) {
    for (const OverviewAnswer& answer : answers) {
        if (answer.offered.size() != 1) return {};
        if (answer.offered.front().surfaces != answers.front().offered.front().surfaces) return {};
    }
    if (answers.empty()) return {};
    return answers.front().offered.front().surfaces;
}

std::string describe_offer(const OverviewAnswer& answer, bool with_surfaces) {
    if (answer.lacks_selected_modes) return "none";
    // The verdict keeps the surfaces that fail apart, although they offer the same.
    const auto methods_of = [](const SurfaceOffer& offer) { return describe_methods(offer.scaling); };
    std::vector<std::string> parts;
    for (const std::vector<SurfaceOffer>& alike : group_equal(answer.offered, methods_of)) {
        std::vector<SurfaceKind> kinds;
        for (const SurfaceOffer& offer : alike) append(kinds, offer.surfaces);
        std::ranges::sort(kinds);
        parts.push_back(methods_of(alike.front()));
        if (with_surfaces) parts.back() += " on " + join(kinds);
    }
    if (!answer.unanswered.empty()) parts.push_back("unknown on " + describe_cases(answer.unanswered));
    if (!parts.empty()) return join(parts, "; ");
    return answer.scaling == ScalingVerdict::not_offered ? "none" : "unknown";
}

// The causes that every row has, and that so tell no row from another.
std::vector<size_t> causes_of_every_row(const std::vector<AnswerView>& answers) {
    std::vector<size_t> shared;
    if (answers.size() < 2) return shared;
    for (const auto& entry : answers.front().words.other_faults) {
        const auto has_it = [&](const AnswerView& answer) { return answer.words.other_faults.contains(entry.first); };
        if (std::ranges::all_of(answers, has_it)) shared.push_back(entry.first);
    }
    return shared;
}

// The error names the file as the user typed it.
std::string describe_error(const UnreadableFile& file) {
    std::string error = file.error;
    const size_t at = error.find(file.file);
    if (at != std::string::npos) error.replace(at, file.file.size(), below_personal_folders(file.file));
    return error;
}

class OverviewWriter {
  public:
    OverviewWriter(const ManyReports& many, bool complete)
        : many_(many), overview_(many.overview), names_(overview_), complete_(complete) {}

    OverviewView write() const {
        OverviewView all{.title = {title()}, .answers = tabulate_answers(), .problems = list_problems()};
        all.common = describe_common_offer(overview_.common, names_, complete_);
        for (const OverviewNote& note : overview_.notes) {
            const std::string text = cat(note.text, " (", names_.describe(note.files, at_most(3)), ")");
            if (note.limits_the_data) {
                all.banners.push_back({text, Tone::warning});
            } else {
                all.notes.push_back({text});
            }
        }
        for (const OverviewAnswer& answer : overview_.answers) all.first_gpus.push_back(name_first_gpu(answer));
        for (size_t i = 0; i < many_.causes.size(); ++i) all.causes.push_back(place_cause(i));
        if (overview_.gate) all.gate = describe_gate(*overview_.gate);
        return all;
    }

  private:
    // How many items of a list are named.
    size_t at_most(size_t when_brief) const { return complete_ ? SIZE_MAX : when_brief; }

    std::string title() const {
        const size_t gpus = overview_.common.scaling.of;
        const size_t rows = overview_.answers.size();
        std::string text = cat(counted(overview_.reports.size(), "report"), ", ", counted(gpus, "GPU"));
        if (rows < gpus)
            text += rows == 1 ? ", all with the same results" : cat(", in ", rows, " groups of equal results");
        if (!overview_.unreadable.empty())
            text += cat("; ", counted(overview_.unreadable.size(), "file"), " could not be read");
        return text;
    }

    // "llvmpipe (LLVM 15.0.6, 256 bits)" is "llvmpipe" for short. The driver has a column of its own.
    std::string name_gpu(const AnsweringGpu& gpu) const {
        if (!gpu.device) return "no GPU";
        if (complete_ || !gpu.name.ends_with(')')) return gpu.name;
        return gpu.name.substr(0, gpu.name.rfind(" ("));
    }

    Table tabulate_answers() const {
        const std::vector<SurfaceKind> surfaces = surfaces_of_all(overview_.answers);
        const std::vector<size_t> shared = complete_ ? std::vector<size_t>{} : causes_of_every_row(many_.answers);
        const std::string scaling = surfaces.empty() ? "scaling" : "scaling on " + join(surfaces);
        Table table{{"reports", "GPU", "driver", scaling, "result"}, {}};
        for (size_t i = 0; i < overview_.answers.size(); ++i) {
            const OverviewAnswer& answer = overview_.answers[i];
            const AnswerWords& words = many_.answers[i].words;
            std::vector<std::string> gpus;
            std::vector<std::string> drivers;
            for (const AnsweringGpu& gpu : answer.gpus) {
                gpus.push_back(name_gpu(gpu));
                drivers.push_back(gpu.driver.empty() ? "unknown" : gpu.driver);
            }
            std::vector<std::string> result = describe_result(words, shared);
            if (!shared.empty()) result.push_back(counted(shared.size(), "shared problem"));

            std::string label = names_.list(distinct(mapped(answer.gpus, &AnsweringGpu::file)), at_most(4));
            if (answer.source != Source::probe) label += cat(" (", answer.source, ")");
            const Row row{{{cut_short(distinct(gpus), at_most(2))},
                           {cut_short(distinct(drivers), at_most(2))},
                           {describe_offer(answer, surfaces.empty())},
                           {join(result, "; "), words.tone}}};
            table.blocks.push_back({label, {row}});
        }
        return table;
    }

    std::string name_first_gpu(const OverviewAnswer& answer) const {
        const AnsweringGpu& first = answer.gpus.front();
        std::string text = names_.list({first.file}, 1);
        text += first.device ? cat(", GPU ", *first.device) : ": no GPU";
        if (answer.gpus.size() > 1) text += " (the first of its row)";
        return text;
    }

    // A cause as its first report words it, with the reports that show it in place of the cases.
    Cause place_cause(size_t position) const {
        const std::vector<std::string> files = mapped(overview_.causes[position].reports, &Occurrence::file);
        Cause cause = many_.causes[position];
        cause.tag = join_present(
            {cause.first.rule, origin_label(cause.first), "on " + names_.describe(files, at_most(9))}, ", ");
        if (!complete_) {
            cause.example.clear();
            cause.paragraphs.clear();
            cause.stack.clear();
        } else if (files.size() > 1) {
            // The example, the origin and the command are those of one report, and another may differ in them.
            cause.example = cat("The example is from ", names_.list({files.front()}, 1), ". ", cause.example);
        }
        return cause;
    }

    std::vector<Line> list_problems() const {
        std::vector<Line> problems;
        for (const OverviewNote& loss : overview_.regressions) {
            problems.push_back(
                {cat("Regression on ", names_.describe(loss.files, at_most(9)), ": ", loss.text), Tone::bad});
        }
        for (const UnreadableFile& file : overview_.unreadable) {
            problems.push_back({"Left out: " + describe_error(file), Tone::bad});
        }
        if (!overview_.passed_over.empty()) {
            const std::string files = cut_short(mapped(overview_.passed_over, below_personal_folders), at_most(2));
            problems.push_back({"Passed over, as neither reports nor dumps: " + files, Tone::quiet});
        }
        return problems;
    }

    const ManyReports& many_;
    const Overview& overview_;
    ReportNames names_;
    bool complete_;
};

}  // namespace

OverviewView view(const ManyReports& many, bool complete) { return OverviewWriter(many, complete).write(); }

}  // namespace vksi

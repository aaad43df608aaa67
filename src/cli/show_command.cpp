// `show`: of one report, or of several files and folders as an overview.

#include "cli/commands.hpp"
#include "import/import.hpp"
#include "render/overview.hpp"

namespace vksi {
namespace {

namespace fs = std::filesystem;

bool is_named_like_a_report(const std::string& file) {
    return contains({".json", ".txt", ".log", ".html", ".htm", ""}, lower(from_path(to_path(file).extension())));
}

ExitStatus show_one(const Options& options, const std::string& file, const std::optional<Report>& baseline) {
    Report report = load(options, file, options.selection == Selection{});
    return deliver(options, report, baseline);
}

class ManyFiles {
  public:
    ManyFiles(const Options& options, const std::optional<Report>& baseline)
        : options_(options),
          baseline_(baseline),
          builder_(options.gate, options.details || find_by(options.outputs, &Output::format, Format::html)) {}

    void add_argument(const std::string& name) {
        const size_t before = read_ + unreadable_;
        add(name, false);
        if (read_ + unreadable_ == before) add_error(name, cat(name, ": this folder holds no report and no dump"));
    }

    ExitStatus finish() {
        if (read_ == 0) return user_error;
        if (!has_selected_gpu_ && !no_such_gpu_.empty()) throw UserError(no_such_gpu_);
        const ManyReports many = std::move(builder_).finish();
        if (read_ == 1 && unreadable_ == 0) {
            for (const std::string& it : many.overview.passed_over)
                tell(cat("passed over ", it, ", which is no report"));
            return show_one(options_, many.overview.reports.front().file, baseline_);
        }
        refuse_options_for_one_report();
        if (options_.baseline) refuse_to_replace(options_, *options_.baseline);
        if (!write_outputs(options_, many) || unreadable_ > 0) return user_error;
        return many.overview.gate ? status_of(*many.overview.gate) : report_written;
    }

  private:
    void add(const std::string& name, bool is_in_folder) {
        if (is_folder(name)) return add_folder(name);
        std::optional<Report> report;
        std::string error;
        try {
            report = read_report(name);
        } catch (const RenderedFile& rendered) {
            if (is_in_folder && repeats_a_report(name)) return;
            error = rendered.what();
        } catch (const UserError& unreadable) {
            error = unreadable.what();
        }
        if (!report && is_in_folder && !is_named_like_a_report(name)) return builder_.pass_over(name);
        refuse_to_replace(options_, name);
        if (!report) return add_error(name, error);
        ++read_;
        conclude_for_overview(name, *report);
        builder_.add(name, *report);
    }

    void add_folder(const std::string& name) {
        std::error_code ignored;
        const fs::path folder = fs::canonical(to_path(name), ignored);
        if (contains(open_folders_, folder)) return;
        std::vector<std::string> entries;
        try {
            entries = list_folder(name);
        } catch (const UserError& error) {
            add_error(name, error.what());
        }
        open_folders_.push_back(folder);
        for (const std::string& entry : entries) add(entry, true);
        open_folders_.pop_back();
    }

    void add_error(const std::string& name, const std::string& error) {
        tell(error);
        ++unreadable_;
        builder_.add_unreadable(name, error);
    }

    // It was saved beside the JSON of the same run, or it is what this command is about to write again.
    bool repeats_a_report(const std::string& name) const {
        std::error_code ignored;
        return fs::exists(to_path(name).replace_extension(".json"), ignored) ||
               std::ranges::any_of(options_.outputs, [&](const Output& it) { return replaces(it.file, name); });
    }

    void refuse_options_for_one_report() const {
        if (options_.picture_dir) throw UserError("--picture-dir takes one report at a time");
        for (const Output& output : options_.outputs) {
            if (!renders_overview(output.format))
                throw UserError(cat("several reports cannot be shown as ", output.format,
                                    "; choose from table, json, markdown, html"));
        }
    }

    void conclude_for_overview(const std::string& name, Report& report) {
        // What a report was saved under would set it apart from an equal one.
        report.gate.reset();
        report.baseline_changes.reset();
        for (Finding& finding : report.findings) finding.known = false;
        try {
            about_file(name, [&] { apply_options(options_, report, baseline_); });
            has_selected_gpu_ |= !report.devices.empty();
        } catch (const UserError& error) {
            // In a lab that is an answer, and a mistake only if no machine has the GPU.
            no_such_gpu_ = error.what();
            report.notes.emplace_back("no GPU matches --gpu");
            apply_options(options_, report, baseline_);
        }
    }

    const Options& options_;
    const std::optional<Report>& baseline_;
    OverviewBuilder builder_;
    size_t read_ = 0, unreadable_ = 0;
    std::vector<fs::path> open_folders_;  // since a link can lead back into one
    bool has_selected_gpu_ = false;
    std::string no_such_gpu_;
};

}  // namespace

ExitStatus show(const Options& options, const std::optional<Report>& baseline) {
    if (options.inputs.size() == 1 && !is_folder(options.inputs.front()))
        return show_one(options, options.inputs.front(), baseline);
    ManyFiles files(options, baseline);
    for (const std::string& name : options.inputs) files.add_argument(name);
    return files.finish();
}

}  // namespace vksi

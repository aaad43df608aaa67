// `show`: of one report, or of several files and folders as an overview.

#include "cli/commands.hpp"
#include "import/import.hpp"
#include "render/overview.hpp"

namespace vksi {
namespace {

namespace fs = std::filesystem;

// What else a CI job leaves in a folder. Any other file may be a machine's only report, cut off or packed.
bool is_named_like_no_report(const std::string& file) {
    return contains({".md", ".xml", ".png", ".jpg", ".csv", ".sh", ".yml", ".yaml"},
                    lower(from_path(to_path(file).extension())));
}

bool lies_beside_its_json(const std::string& file) {
    const fs::path json = to_path(file).replace_extension(".json");
    std::error_code ignored;
    return json != to_path(file) && fs::exists(json, ignored);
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
        if (!add(name, false)) add_empty_folder(name);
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
    // Returns whether it gave a report or an error.
    bool add(const std::string& name, bool is_in_folder) {
        const size_t before = read_ + unreadable_;
        is_folder(name) ? add_folder(name) : add_file(name, is_in_folder);
        return read_ + unreadable_ > before;
    }

    void add_file(const std::string& name, bool is_in_folder) {
        std::optional<Report> report;
        std::string error;
        try {
            report = read_report(name);
        } catch (const RenderedFile& rendered) {
            if (is_in_folder && (rendered.is_overview || lies_beside_its_json(name))) return;
            error = rendered.what();
        } catch (const UserError& unreadable) {
            error = unreadable.what();
        }
        if (!report && is_in_folder && is_named_like_no_report(name)) return builder_.pass_over(name);
        refuse_to_replace(options_, name);
        if (!report) return add_error(name, error);
        ++read_;
        conclude_for_overview(name, *report);
        builder_.add(name, *report);
    }

    void add_folder(const std::string& name) {
        std::vector<std::string> entries;
        try {
            entries = list_folder(name);
        } catch (const UserError& error) {
            add_error(name, error.what());
        }
        std::error_code ignored;
        open_folders_.push_back(fs::canonical(to_path(name), ignored));
        std::vector<std::string> empty_folders;
        bool has_folders_of_reports = false;
        for (const std::string& entry : entries) {
            if (!is_folder(entry)) {
                add_file(entry, true);
            } else if (!contains(open_folders_, fs::canonical(to_path(entry), ignored))) {
                const bool has_reports = add(entry, true);
                has_folders_of_reports |= has_reports;
                if (!has_reports) empty_folders.push_back(entry);
            }
        }
        open_folders_.pop_back();
        // Where each machine has a folder, one without a report is a machine that saved none.
        if (!has_folders_of_reports) return;
        for (const std::string& it : empty_folders) add_empty_folder(it);
    }

    void add_empty_folder(const std::string& name) {
        add_error(name, name + ": this folder holds no report and no dump");
    }

    void add_error(const std::string& name, const std::string& error) {
        tell(error);
        ++unreadable_;
        builder_.add_unreadable(name, error);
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

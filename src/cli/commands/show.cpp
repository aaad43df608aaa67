#include "cli/commands/show.hpp"

#include <set>

#include "base/os/files.hpp"
#include "cli/console.hpp"
#include "cli/deliver.hpp"
#include "cli/inputs.hpp"
#include "cli/outputs.hpp"
#include "import/import.hpp"
#include "render/words/overview/overview_builder.hpp"

namespace vksi {
namespace {

namespace fs = std::filesystem;

ExitStatus show_one(const std::string& file, const Options& options, const BaselineFiles& baselines) {
    std::string text = read_input(file);
    // Saving a whole JSON report over itself loses nothing.
    const bool stays_whole = options.selection == Selection{} && baselines.skipped_cases().empty();
    if (stays_whole && starts_as_json(text)) {
        refuse_to_replace_by_another_format(options, file, Format::json);
    } else {
        refuse_to_replace(options, file);
    }
    SavedReport saved = parse_report(file, std::exchange(text, {}));
    narrow_down(saved, options.selection, baselines.skipped_cases());
    return deliver(assess_and_review(std::move(saved), options, baselines), options, baselines);
}

// What else a CI job leaves in a folder. Any other file may be a machine's only report, cut off or packed.
bool is_named_like_no_report(const std::string& file) {
    const std::string ending = lower(from_path(to_path(file).extension()));
    return contains({".md", ".xml", ".png", ".jpg", ".csv", ".sh", ".yml", ".yaml"}, ending);
}

bool lies_beside_its_json(const std::string& file) {
    const fs::path json = to_path(file).replace_extension(".json");
    std::error_code ignored;
    return json != to_path(file) && fs::exists(json, ignored);
}

// Whether listing the folder and its folders comes to this path. Hidden ones are not listed.
bool is_found_without_links(const fs::path& path, const fs::path& folder) {
    const auto is_hidden_or_outside = [](const fs::path& part) { return from_path(part).starts_with('.'); };
    const fs::path relative = path.lexically_relative(folder);
    return !relative.empty() && std::ranges::none_of(relative, is_hidden_or_outside);
}

// Where a file's name came from. One that the user typed must be a report.
enum class Found { by_name, in_folder };

// Reads files and folders into an overview, one report at a time.
class OverviewReader {
  public:
    OverviewReader(const Options& options, const BaselineFiles& baselines)
        : options_(options),
          baselines_(baselines),
          builder_(options.gate, options.selection, options.details || options.writes(Format::html)) {}

    void add_argument(const std::string& name) {
        if (!is_folder(name)) {
            add_file(name, Found::by_name);
            return;
        }
        std::error_code ignored;
        top_folder_ = fs::canonical(to_path(name), ignored);
        claimed_ = {top_folder_};
        if (!add_folder(name)) add_empty_folder(name);
    }

    ExitStatus finish() {
        if (read_ == 0) return exit_user_error;
        if (!has_selected_gpu_ && !no_such_gpu_.empty()) throw UserError(no_such_gpu_);
        const ManyReports many = std::move(builder_).finish();
        // A lone report gets its own output. The overview kept too little of it, so it is read again.
        if (read_ == 1 && unreadable_ == 0) {
            for (const std::string& file : many.overview.passed_over)
                tell(cat("passed over ", file, ", which is no report"));
            return show_one(many.overview.reports.front().file, options_, baselines_);
        }
        refuse_options_for_one_report();
        const auto render_as = [&](Format format, const Style& style) { return render(many, format, style); };
        if (!write_outputs(options_, options_.outputs, render_as) || unreadable_ > 0) return exit_user_error;
        return many.overview.gate ? exit_status_of(*many.overview.gate) : exit_success;
    }

  private:
    void add_file(const std::string& name, Found found) {
        std::optional<SavedReport> saved;
        std::string error;
        try {
            saved = parse_report(name, read_input(name));
        } catch (const RenderedFile& rendered) {
            if (found == Found::in_folder && (rendered.is_overview || lies_beside_its_json(name))) return;
            error = rendered.what();
        } catch (const UserError& unreadable) {
            error = unreadable.what();
        }
        if (!saved && found == Found::in_folder && is_named_like_no_report(name)) {
            builder_.pass_over(name);
            return;
        }
        refuse_to_replace(options_, name);
        if (saved) {
            add_report(name, std::move(*saved));
        } else {
            add_error(name, error);
        }
    }

    void add_report(const std::string& name, SavedReport saved) {
        ++read_;
        // What a report was saved under would set it apart from an equal one.
        saved.conclusions.gate.reset();
        saved.conclusions.baseline_changes.reset();
        try {
            about_file(name, [&] { narrow_down(saved, options_.selection, baselines_.skipped_cases()); });
        } catch (const UserError& error) {
            // In a lab that is an answer, and a mistake only if no machine has the GPU.
            no_such_gpu_ = error.what();
            saved.report.notes.emplace_back("no GPU matches --gpu");
        }
        if (!saved.report.devices.empty()) has_selected_gpu_ = true;

        const ReviewedReport report = assess_and_review(std::move(saved), options_, baselines_);
        AdviceStyle style = local_advice_style();
        style.is_for_many_machines = true;
        builder_.add(name, present(*report.run, report.review, report.saved, style));
    }

    // Returns whether anything in it gave a report or an error.
    bool add_folder(const std::string& name) {
        const size_t before = read_ + unreadable_;
        std::vector<std::string> empty_folders;
        bool has_folders_of_reports = false;
        for (const std::string& entry : entries_of(name)) {
            if (!claim(entry)) continue;
            if (!is_folder(entry)) {
                add_file(entry, Found::in_folder);
            } else if (add_folder(entry)) {
                has_folders_of_reports = true;
            } else {
                empty_folders.push_back(entry);
            }
        }
        // Where each machine has a folder, one without a report is a machine that saved none.
        if (has_folders_of_reports) {
            for (const std::string& folder : empty_folders) add_empty_folder(folder);
        }
        return read_ + unreadable_ > before;
    }

    // Returns false if the file or folder is read under another name. A link such as `latest` gives way to the name
    // that its target has within the folder that is being read.
    bool claim(const std::string& entry) {
        std::error_code error;
        const fs::path target = fs::canonical(to_path(entry), error);
        if (error) return true;
        if (fs::is_symlink(to_path(entry), error) && is_found_without_links(target, top_folder_)) return false;
        return claimed_.insert(target).second;
    }

    std::vector<std::string> entries_of(const std::string& folder) {
        try {
            return list_folder(folder);
        } catch (const UserError& error) {
            add_error(folder, error.what());
            return {};
        }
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
            if (contains(overview_formats, output.format)) continue;
            throw UserError(
                cat("several reports cannot be shown as ", output.format, "; choose from ", join(overview_formats)));
        }
        for (const std::string& file : options_.baselines) refuse_to_replace(options_, file);
    }

    const Options& options_;
    const BaselineFiles& baselines_;
    OverviewBuilder builder_;
    size_t read_ = 0;
    size_t unreadable_ = 0;
    fs::path top_folder_;         // of the argument that is being read
    std::set<fs::path> claimed_;  // all that was met in it, with links resolved
    bool has_selected_gpu_ = false;
    std::string no_such_gpu_;  // the last complaint about --gpu
};

}  // namespace

ExitStatus run_show(const Options& options) {
    const BaselineFiles baselines(options);
    const std::string& first = options.inputs.front();
    if (options.inputs.size() == 1 && !is_folder(first)) return show_one(first, options, baselines);
    OverviewReader reader(options, baselines);
    for (const std::string& name : options.inputs) reader.add_argument(name);
    return reader.finish();
}

}  // namespace vksi

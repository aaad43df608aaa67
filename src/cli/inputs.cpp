#include "cli/inputs.hpp"

#include "base/os/files.hpp"
#include "base/text/unicode.hpp"
#include "cli/console.hpp"
#include "cli/examples.hpp"
#include "compare/baseline/results_csv.hpp"
#include "import/import.hpp"
#include "spec/selection.hpp"

namespace vksi {
namespace {

void refuse_if_replaced_by(const Output& output, const std::string& input) {
    if (!replaces(output.file, file_or_example(input))) return;
    throw UserError(cat("will not write ", output.file,
                        ": it is also an input, which would be lost; give the output another name"));
}

}  // namespace

void about_file(const std::string& file, const std::function<void()>& action) {
    try {
        action();
    } catch (UserError& error) {
        // It is changed in place, so that it keeps its type.
        error = UserError(cat(file == "-" ? "standard input" : file, ": ", error.what()));
        throw;
    }
}

std::string read_input(const std::string& file) {
    std::string bytes = read_file(file_or_example(file));
    std::string text;
    about_file(file, [&] { text = decode_text(std::move(bytes)); });
    return text;
}

SavedReport parse_report(const std::string& file, const std::string& text) {
    SavedReport saved;
    about_file(file, [&] {
        if (looks_like_results_csv(text)) {
            throw RenderedFile(
                "this is a list of results, which only --baseline reads; save the report with -o report.json", false);
        }
        saved = import_report(text);
    });
    return saved;
}

void refuse_to_replace(const Options& options, const std::string& file) {
    for (const Output& output : options.outputs) refuse_if_replaced_by(output, file);
}

void refuse_to_replace_by_another_format(const Options& options, const std::string& file, Format own_format) {
    for (const Output& output : options.outputs) {
        if (output.format != own_format) refuse_if_replaced_by(output, file);
    }
}

SavedReport load_report(const Options& options, const std::string& file) {
    const std::string text = read_input(file);
    refuse_to_replace(options, file);
    return parse_report(file, text);
}

void narrow_down(SavedReport& saved, const Selection& selection, const std::vector<CasePattern>& skipped) {
    if (selection == Selection{} && skipped.empty()) return;
    drop_unselected(saved.report, selection);
    skip_by_name(saved.report, skipped);

    const auto is_dropped = [&](const auto& conclusion) {
        return !keeps(saved.report, selection, conclusion.device, conclusion.name);
    };
    std::erase_if(saved.conclusions.findings, is_dropped);
    if (saved.conclusions.baseline_changes) std::erase_if(*saved.conclusions.baseline_changes, is_dropped);
    // They are kept by their position in the JSON, which is now another part's.
    saved.foreign_keys.clear();
}

std::shared_ptr<const Assessment> take_and_assess(SavedReport& saved) {
    return std::make_shared<const Assessment>(assess(std::move(saved.report), saved.conclusions.findings));
}

}  // namespace vksi

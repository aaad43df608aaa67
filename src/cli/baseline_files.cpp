#include "cli/baseline_files.hpp"

#include "base/os/files.hpp"
#include "cli/inputs.hpp"
#include "compare/baseline/replacing.hpp"
#include "compare/baseline/results_csv.hpp"
#include "import/import.hpp"
#include "render/words/presentation.hpp"
#include "render/words/text_blocks.hpp"

namespace vksi {
namespace {

bool is_replaced(const Options& options, const std::string& file) {
    return std::ranges::any_of(options.outputs, [&](const Output& output) { return replaces(output.file, file); });
}

[[noreturn]] void refuse_to_lose(const std::string& file, const std::string& what) {
    throw UserError(cat("will not write ", file, ": ", what, ", which would be lost. ",
                        "Give the output another name, or keep what you wrote in a second --baseline"));
}

void refuse_to_lose_edits(const std::string& file, const ResultsFile& results) {
    if (results.line_of_comment) refuse_to_lose(file, cat("line ", *results.line_of_comment, " has a comment"));
    if (results.line_of_pattern) refuse_to_lose(file, cat("line ", *results.line_of_pattern, " has a pattern"));
    if (!results.has_header) refuse_to_lose(file, "it has no header, so a person wrote its rows");
}

// A list that a person has edited is a baseline, even if this run is not held to it.
void refuse_to_replace_edited_results(const Output& output) {
    // A list may be named known.txt, which as an output gets the table.
    if (output.format != Format::csv && output.format != Format::table) return;
    const std::string& file = output.file;
    std::error_code ignored;
    if (file == "-" || is_stream_path(to_path(file)) || !std::filesystem::is_regular_file(to_path(file), ignored))
        return;
    ResultsFile results;
    try {
        const std::string text = read_input(file);
        if (!looks_like_results_csv(text)) return;
        results = parse_results_csv(text);
    } catch (const UserError& error) {
        // An earlier table may quote rows among its other text, and is no list.
        if (output.format == Format::table) return;
        refuse_to_lose(file, cat("it holds something that this tool did not write (", error.what(), ")"));
    }
    refuse_to_lose_edits(file, results);
}

void refuse_if_without_driver(const std::string& file, const std::vector<ResultRow>& rows) {
    if (!shows_nothing_of_a_driver(rows)) return;
    throw UserError(
        cat(file, " is no baseline: its run checked nothing of a driver, so any other run would pass against it"));
}

std::string name_first(const std::vector<const BaselineRow*>& rows, std::string_view noun) {
    if (rows.empty()) return "";
    return cat(counted(rows.size(), noun), ", such as ", to_csv_line(*rows.front(), true));
}

}  // namespace

BaselineFiles::BaselineFiles(const Options& options)
    : has_files_(!options.baselines.empty()), skipped_(options.skipped) {
    for (const std::string& file : options.baselines) add_file(options, file);
    append(skipped_, all_.skipped_cases());
    for (const Output& output : options.outputs) refuse_to_replace_edited_results(output);
}

void BaselineFiles::add_file(const Options& options, const std::string& file) {
    const std::string text = read_input(file);
    // With this ending, even a file in which no row is right gets a message about its rows.
    const bool is_csv = lower(file).ends_with(".csv") || looks_like_results_csv(text);
    if (is_csv && !starts_as_json(text)) {
        add_results(options, file, text);
    } else {
        add_report(options, file, text);
    }
}

void BaselineFiles::add_results(const Options& options, const std::string& file, const std::string& text) {
    refuse_to_replace_by_another_format(options, file, Format::csv);
    ResultsFile results;
    about_file(file, [&] { results = parse_results_csv(text); });
    refuse_if_without_driver(file, results.rows);
    all_.add_rows(results.rows);
    if (is_replaced(options, file)) to_be_replaced_[file].add_rows(results.rows);
}

void BaselineFiles::add_report(const Options& options, const std::string& file, const std::string& text) {
    // A dump, or a report within other text, cannot be written again.
    if (starts_as_json(text)) {
        refuse_to_replace_by_another_format(options, file, Format::json);
    } else {
        refuse_to_replace(options, file);
    }
    SavedReport saved = parse_report(file, text);
    const std::shared_ptr<const Assessment> report = take_and_assess(saved);
    refuse_if_without_driver(file, result_rows(*report));
    all_.add_report(report);
    if (!is_replaced(options, file)) return;
    if (!saved.foreign_keys.empty()) refuse_to_lose(file, cat("it has the key '", saved.foreign_keys.front().key, "'"));
    to_be_replaced_[file].add_report(report);
}

const Baseline* BaselineFiles::replaced_by(const Output& output) const {
    for (const auto& [file, baseline] : to_be_replaced_) {
        if (replaces(output.file, file)) return &baseline;
    }
    return nullptr;
}

std::string describe_loss(const Baseline& baseline, const Assessment& run) {
    const BaselineLoss loss = find_loss_on_replacing(baseline, run);
    const std::string new_errors =
        loss.new_errors == 0 ? "" : cat("the passes that ", counted(loss.new_errors, "new error"), " would replace");
    return join_present({name_first(loss.cases, "case"), name_first(loss.flakes, "flake"), new_errors}, "; and ");
}

}  // namespace vksi

#pragma once

// What the subcommands share: their exit statuses, reading a report, and writing the outputs.

#include "base/files.hpp"
#include "base/process.hpp"
#include "cli/console.hpp"
#include "cli/options.hpp"

namespace vksi {

enum ExitStatus : int {
    report_written = 0,
    tripped = 1,
    user_error = 2,
    no_verdict = 3,
    // As a shell has them.
    program_not_run = 126,
    program_not_found = 127,
};

// Prefixes a complaint with the file that it is about.
void about_file(const std::string& file, const std::function<void()>& action);
// Works out all that follows from a report's data, but for a baseline and a gate.
void conclude_report(Report& report);
Report read_report(const std::string& file);
// Throws if an output would take the place of this input.
void refuse_to_replace(const Options& options, const std::string& file, bool may_be_updated = false);
// Both of these. An output may take the place of this input only if `may_be_updated`, and only as a JSON report in
// place of one.
Report load(const Options& options, const std::string& file, bool may_be_updated = false);

void check_outputs(const Options& options);
Style style_for(const Options& options, const Output& output);
// One output that fails must not cost the others. Returns whether it was written.
bool try_writing(const std::function<void()>& write);

bool write_outputs(const Options& options, const auto& content, bool keep_baseline = false) {
    bool all_written = true;
    for (const Output& output : options.outputs) {
        if (keep_baseline && replaces(output.file, options.baseline.value())) {
            tell(cat(output.file, " is left as it was, since the run did not pass against it"));
            continue;
        }
        all_written &=
            try_writing([&] { write_file(output.file, render(content, output.format, style_for(options, output))); });
    }
    return all_written;
}

// The filters, the baseline and the gate.
void apply_options(const Options& options, Report& report, const std::optional<Report>& baseline);
// Applies the options, and writes the outputs.
ExitStatus deliver(const Options& options, Report& report, const std::optional<Report>& baseline);
// If there is no verdict, it also says why on standard error.
ExitStatus status_of(const Gate& gate);

ExitStatus show(const Options& options, const std::optional<Report>& baseline);
// `replay` with a command. Returns how this process is to end.
ProgramEnd replay_program(const Options& options);

}  // namespace vksi

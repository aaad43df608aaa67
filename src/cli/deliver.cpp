// The path that a live run and a saved report share, from the data to the outputs and the exit status.

#include "analysis/compare.hpp"
#include "analysis/gate.hpp"
#include "analysis/selection.hpp"
#include "cli/commands.hpp"

namespace vksi {
namespace {

void save_pictures(const Report& report, const std::string& folder) {
    size_t saved = 0;
    for (const Located& it : attempts_in(report)) {
        const std::string png = from_base64(it.attempt->picture ? it.attempt->picture->png : "").value_or("");
        if (!png.starts_with("\x89PNG")) continue;
        std::string name = cat("gpu", it.device->index, "/", case_of(it), ".png");
        std::ranges::replace(name, '/', '-');
        write_file(cat(folder, "/", name), png);
        ++saved;
    }
    tell(cat("saved ", counted(saved, "picture"), " in ", folder));
}

}  // namespace

ExitStatus status_of(const Gate& gate) {
    if (gate.status != GateStatus::inconclusive) return gate.status == GateStatus::pass ? report_written : tripped;
    for (const GateReason& reason : gate.reasons) tell("no verdict: " + reason.text);
    return no_verdict;
}

void apply_options(const Options& options, Report& report, const std::optional<Report>& baseline) {
    drop_unselected(report, options.selection);
    const std::string left_empty = options.selection == Selection{} ? "" : explain_empty_selection(report);
    if (!left_empty.empty()) add_once(report.notes, left_empty);
    conclude_report(report);
    if (options.gate) report.gate = options.gate;
    if (baseline) apply_baseline(report, *baseline);
    // A gate that the report was saved with is shown too, but gives no status.
    if (report.gate) report.gate = evaluate_gate(report);
}

ExitStatus deliver(const Options& options, Report& report, const std::optional<Report>& baseline) {
    apply_options(options, report, baseline);
    bool written = write_outputs(options, report, baseline && report.gate->status != GateStatus::pass);
    if (options.picture_dir) written &= try_writing([&] { save_pictures(report, *options.picture_dir); });
    if (!written) return user_error;
    // piglit turns a skip with another status into a failure, and deqp-runner calls any but 0 and 1 a crash.
    if (find_by(options.outputs, &Output::file, "-")->format == Format::piglit)
        return fails_under_piglit(report) ? tripped : report_written;
    if (options.gate) return status_of(*report.gate);
    return options.command == Command::probe && checked_nothing(report) ? no_verdict : report_written;
}

}  // namespace vksi

#include "cli/deliver.hpp"

#include "cli/console.hpp"
#include "cli/inputs.hpp"
#include "cli/outputs.hpp"
#include "compare/gate/harness.hpp"
#include "render/words/presentation.hpp"

namespace vksi {
namespace {

struct PermittedOutputs {
    std::vector<Output> outputs;
    bool is_one_refused = false;
};

// An output takes a baseline's place only if the run passes against it, and has all that the baseline has.
PermittedOutputs spare_baselines(const ReviewedReport& report, const Options& options, const BaselineFiles& baselines) {
    PermittedOutputs permitted;
    for (const Output& output : options.outputs) {
        const Baseline* const replaced = baselines.replaced_by(output);
        if (replaced && report.review.gate.status != GateStatus::pass) {
            tell(cat(output.file, " is left as it was, since the run did not pass against it"));
            continue;
        }
        const std::string loss = replaced ? describe_loss(*replaced, *report.run) : "";
        if (!loss.empty()) {
            tell(cat(output.file, " is left as it was, since it would lose ", loss));
            permitted.is_one_refused = true;
            continue;
        }
        permitted.outputs.push_back(output);
    }
    return permitted;
}

ExitStatus choose_exit_status(const Presentation& shown, const Options& options) {
    // piglit turns a skip with another status into a failure, and deqp-runner calls any but 0 and 1 a crash.
    if (find_by(options.outputs, &Output::file, "-")->format == Format::piglit) {
        const PiglitResult result = worst_of(list_piglit_subtests(shown.run, shown.review.gate));
        return result == PiglitResult::fail ? exit_fault_found : exit_success;
    }
    if (shown.review.gate_source == GateSource::command_line) return exit_status_of(shown.gate);
    const bool has_failed_its_job = shown.run.checked_nothing() || shown.report().ended_by != EarlyEnd::none;
    if (options.command == Command::probe && has_failed_its_job) return exit_no_verdict;
    return exit_success;
}

}  // namespace

ReviewedReport assess_and_review(SavedReport saved, const Options& options, const BaselineFiles& baselines) {
    std::shared_ptr<const Assessment> run = take_and_assess(saved);
    Review review = review_report(*run, options.gate, baselines.baseline(), saved.conclusions);
    return {std::move(run), std::move(review), std::move(saved.conclusions), std::move(saved.foreign_keys)};
}

ExitStatus deliver(const ReviewedReport& report, const Options& options, const BaselineFiles& baselines) {
    Presentation shown = present(*report.run, report.review, report.saved, local_advice_style());
    shown.foreign_keys = report.foreign_keys;

    const PermittedOutputs permitted = spare_baselines(report, options, baselines);
    const auto render_as = [&](Format format, const Style& style) { return render(shown, format, style); };
    const bool has_written_outputs = write_outputs(options, permitted.outputs, render_as);
    const bool has_saved_pictures = !options.picture_dir || save_pictures(shown.report(), *options.picture_dir);
    if (permitted.is_one_refused || !has_written_outputs || !has_saved_pictures) return exit_user_error;
    return choose_exit_status(shown, options);
}

ExitStatus exit_status_of(const Gate& gate) {
    switch (gate.status) {
        case GateStatus::pass: return exit_success;
        case GateStatus::fail: return exit_fault_found;
        case GateStatus::inconclusive: break;
    }
    for (const GateReason& reason : gate.reasons) tell("no verdict: " + reason.text);
    return exit_no_verdict;
}

}  // namespace vksi

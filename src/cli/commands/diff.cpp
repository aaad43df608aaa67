#include "cli/commands/diff.hpp"

#include "cli/inputs.hpp"
#include "cli/outputs.hpp"
#include "render/words/changes.hpp"
#include "spec/selection.hpp"

namespace vksi {
namespace {

bool has_selected_gpu(const Report& report, const Selection& selection) {
    return std::ranges::any_of(report.devices, [&](const Device& device) { return selects(selection, device); });
}

// A GPU that only the other side has is a change, and no mistake in --gpu.
std::shared_ptr<const Assessment> assess_side(SavedReport side, const std::string& file, bool other_side_has_gpu,
                                              const Options& options) {
    try {
        about_file(file, [&] { narrow_down(side, options.selection, options.skipped); });
    } catch (const UserError&) {
        if (!other_side_has_gpu) throw;
    }
    return take_and_assess(side);
}

std::string list_gpus(const DiffSide& side) { return side.gpus.empty() ? "no GPU" : join_with_and(side.gpus); }

}  // namespace

ExitStatus run_diff(const Options& options) {
    const std::string& old_file = options.inputs[0];
    const std::string& new_file = options.inputs[1];
    SavedReport old_side = load_report(options, old_file);
    SavedReport new_side = load_report(options, new_file);
    const bool old_has_gpu = has_selected_gpu(old_side.report, options.selection);
    const bool new_has_gpu = has_selected_gpu(new_side.report, options.selection);
    const auto before = assess_side(std::move(old_side), old_file, new_has_gpu, options);
    const auto after = assess_side(std::move(new_side), new_file, old_has_gpu, options);

    const ReportPair pair(before, *after);
    const Diff diff = describe_diff(pair, *after, local_advice_style());
    if (diff.changes.empty() && !pair.has_common_ground()) {
        throw UserError(
            cat("nothing could be compared, since the filters leave no surface that both sides have: ", old_file,
                " has ", list_gpus(diff.before), ", and ", new_file, " has ", list_gpus(diff.after)));
    }
    const auto render_as = [&](Format format, const Style& style) { return render(diff, format, style); };
    if (!write_outputs(options, options.outputs, render_as)) return exit_user_error;
    return diff.changes.empty() ? exit_success : exit_fault_found;
}

}  // namespace vksi

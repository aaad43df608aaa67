#include "render/words/device/device_view.hpp"

#include "render/words/device/lifecycle_view.hpp"
#include "render/words/device/mode_table.hpp"
#include "render/words/device/remarks.hpp"
#include "spec/swapchain_plan.hpp"

namespace vksi {
namespace {

// The marks in the order in which a reader meets them.
std::vector<Mark> legend_of(const std::vector<Matrix>& matrices) {
    std::vector<Mark> legend;
    for (const Matrix& matrix : matrices) {
        for (const Scaling scaling : matrix.rows) {
            for (const Combination& cell : matrix.row(scaling)) add_once(legend, matrix.marks.at(cell));
        }
    }
    return legend;
}

Line explain_timings(const RunSettings& settings) {
    Line line{"Times are the median and the worst, and are not judged.", Tone::quiet};
    if (!settings.lifecycle) line.text += " --lifecycle adds re-creating and the first present.";
    return line;
}

}  // namespace

DeviceView view_device(const Assessment& run, const Device& device) {
    DeviceView view{.index = device.index,
                    .name = device.name,
                    .driver = name_driver(device),
                    .verdict = describe_verdict(run, device),
                    .modes = tabulate_modes(run, device),
                    .matrices = make_matrices(run, device),
                    .lifecycle = tabulate_lifecycle(run, device),
                    .timings = tabulate_timings(run.report(), device)};
    view.legend = legend_of(view.matrices);
    if (!view.timings.blocks.empty()) view.remarks.push_back(explain_timings(run.report().run));
    append(view.remarks, gather_remarks(run, device));
    return view;
}

}  // namespace vksi

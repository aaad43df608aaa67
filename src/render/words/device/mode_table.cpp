#include "render/words/device/mode_table.hpp"

#include "phrases/phrases.hpp"
#include "render/words/device/matrix.hpp"
#include "spec/selection.hpp"

namespace vksi {
namespace {

Line word_for(SurfaceStatus status) {
    switch (status) {
        case SurfaceStatus::probed: return {"no present mode", Tone::quiet};
        case SurfaceStatus::unavailable: return {"not available", Tone::quiet};
        case SurfaceStatus::cannot_present: return {"this GPU cannot present to it", Tone::quiet};
        case SurfaceStatus::failed: return {"failed", Tone::bad};
        case SurfaceStatus::crashed: return {"crashed", Tone::bad};
        case SurfaceStatus::timed_out: return {"hung", Tone::bad};
        case SurfaceStatus::skipped: break;
    }
    return {"not probed", Tone::warning};
}

// Stands in place of the rows of a surface that has no mode.
Line describe_empty_surface(const Assessment& run, const Device& device, const Surface& surface) {
    if (surface.status == SurfaceStatus::probed) {
        if (!surface.listed_modes) return {"its present modes are not given", Tone::quiet};
        if (!surface.listed_modes->empty()) return {"none of the selected modes", Tone::quiet};
    }
    Line line = word_for(surface.status);
    if (!surface.reason || surface.reason.code == ReasonCode::cannot_present) return line;
    // The finding knows more than the probe did when it wrote the reason, such as that the driver may be innocent.
    const std::span<const CaseResult> results = run.results_of(device.index, {surface.kind});
    const std::vector<size_t>& culprits = results.back().hidden_by;
    const Finding* const culprit = culprits.empty() ? nullptr : &run.findings()[culprits.back()];
    const bool says_more = culprit && culprit->name.kind && !culprit->call.empty();
    line.text += ": " + (says_more ? culprit->message : surface.reason.text);
    return line;
}

Line images_cell(const Surface& surface, const Mode& mode) {
    std::optional<uint32_t> least = mode.min_image_count;
    std::optional<uint32_t> most = mode.max_image_count;
    if ((!least || !most) && surface.capabilities && !is_shared(mode.mode)) {
        least = surface.capabilities->min_image_count;
        most = surface.capabilities->max_image_count;
    }
    if (!least || !most) return {};
    if (*most == 0) return {cat(*least, "+")};
    if (*least == *most) return {cat(*least)};
    return {cat(*least, "-", *most)};
}

Line scaling_cell(const ScalingSupport& scaling) {
    switch (scaling.status) {
        case ScalingStatus::reported:
            return {scaling.methods == Flags<Scaling>::all() ? "all" : to_text(scaling.methods)};
        case ScalingStatus::no_extension: return {"none"};
        case ScalingStatus::not_written: return {"no answer", Tone::bad};
        case ScalingStatus::not_queried: return {"unknown", Tone::quiet};
        case ScalingStatus::failed: break;
    }
    return {"query failed", Tone::bad};
}

Line compatible_modes_cell(const Surface& surface, const Mode& mode) {
    if (!mode.compatible_modes) {
        return contains(mode.not_written, compatibility_struct) ? Line{"no answer", Tone::bad} : Line{};
    }
    const auto others = filtered(*mode.compatible_modes, [&](PresentMode other) { return other != mode.mode; });
    const bool are_all = !others.empty() && queried(mode.compatible_modes) == queried(surface.listed_modes);
    return {are_all ? "all" : as_set(others)};
}

// One or two words for what became of a swapchain. A picture counts only if it failed or is missing.
Line outcome_of(const Assessment& run, const CaseResult* result) {
    if (!result || result->status == CaseStatus::skip) return {"not tried", Tone::quiet};
    const CaseResult* const picture =
        is_cell(result->name) ? run.result_of(result->device, with_variant(result->name, CaseKind::picture)) : nullptr;
    if (!is_failure(*result) && picture && is_failure(*picture)) result = picture;
    const bool lacks_picture = picture && picture->status == CaseStatus::unchecked;
    if (result->status == CaseStatus::pass && lacks_picture) return {"ok without a picture", Tone::warning};
    if (result->status == CaseStatus::pass) return {"ok", Tone::good};
    if (result->status == CaseStatus::simulated) return {"simulated"};
    const Mark mark = mark_of(*result);
    return {std::string(mark.meaning), mark.tone};
}

// "30 ok, 10 rejected". It counts the results that the matrix shows, so that the two cannot disagree.
Line count_outcomes(const std::vector<Line>& outcomes) {
    std::vector<std::string> counts;
    Tone tone = Tone::good;
    for (const std::vector<Line>& alike : group_equal(outcomes, [](const Line& outcome) { return outcome.text; })) {
        const Line& outcome = alike.front();
        counts.push_back(cat(alike.size(), " ", outcome.text));
        if (tone != Tone::bad && outcome.tone != Tone::good) tone = outcome.tone;
    }
    return {join(counts), tone};
}

Line swapchain_cell(const Assessment& run, const Located& here) {
    const CaseResult* const plain_result =
        run.result_of(here.device->index, plain_case_of({here.surface->kind, here.mode->mode}));
    Line plain = outcome_of(run, plain_result);
    if (fails_even_plain(run, here)) return plain;
    const bool plain_fails = plain_result && is_failure(*plain_result);
    const std::vector<Line> cells =
        mapped(cells_of(run, here), [&](const CaseResult* cell) { return outcome_of(run, cell); });

    Line line;
    if (has_choices(*here.mode)) {
        line = count_outcomes(cells);
        if (plain_fails) line.text = join_present({"plain " + plain.text, line.text}, ", ");
    } else if (cells.empty() || cells.front() == plain) {
        return plain;
    } else {
        line = {cat(plain.text, "; with a scaling struct, ", cells.front().text), cells.front().tone};
    }
    if (plain_fails && line.tone != Tone::bad) line.tone = plain.tone;
    return line;
}

Row make_row(const Assessment& run, const Located& here) {
    const Surface& surface = *here.surface;
    const Mode& mode = *here.mode;
    Row row{{{to_text(mode.mode)},
             images_cell(surface, mode),
             scaling_cell(mode.scaling),
             compatible_modes_cell(surface, mode),
             run.report().run.query_only ? Line{} : swapchain_cell(run, here)}};
    row.has_matrix = deserves_matrix(run, here);
    for (const CaseResult* result : run.cases_in(here.device->index, {surface.kind, mode.mode})) {
        const bool was_tried = result->ending && result->ending->outcome != Outcome::skipped;
        if (was_tried && !is_scenario(result->name.variant)) row.evidence.push_back(result->name);
    }
    return row;
}

Block make_block(const Assessment& run, const Device& device, const Surface& surface) {
    Block block{name_surface(surface), {}};
    if (surface.present_modes.empty()) block.remark = describe_empty_surface(run, device, surface);
    for (const Mode& mode : surface.present_modes) block.rows.push_back(make_row(run, {&device, &surface, &mode}));
    return block;
}

Block merge_blocks(const std::vector<Block>& alike) {
    Block merged = alike.front();
    for (const Block& block : std::span(alike).subspan(1)) {
        merged.label += ", " + block.label;
        for (size_t i = 0; i < block.rows.size(); ++i) append(merged.rows[i].evidence, block.rows[i].evidence);
    }
    return merged;
}

// A column that no row has a value for takes no room. In the others, an empty cell says "unknown".
void settle_empty_cells(Table& table) {
    std::vector<Row*> rows;
    for (Block& block : table.blocks) {
        for (Row& row : block.rows) rows.push_back(&row);
    }
    // The header's first entry stands above the labels, so it is one longer than a row.
    for (auto column = static_cast<std::ptrdiff_t>(table.header.size()) - 2; column >= 0; --column) {
        const auto cell_of = [&](Row* row) { return row->cells.begin() + column; };
        const bool is_used = std::ranges::any_of(rows, [&](Row* row) { return !cell_of(row)->text.empty(); });
        if (!is_used) table.header.erase(table.header.begin() + column + 1);
        for (Row* row : rows) {
            if (!is_used) {
                row->cells.erase(cell_of(row));
            } else if (cell_of(row)->text.empty()) {
                *cell_of(row) = {"unknown", Tone::quiet};
            }
        }
    }
}

}  // namespace

Table tabulate_modes(const Assessment& run, const Device& device) {
    std::vector<Block> blocks;
    for (const Surface& surface : device.surfaces) {
        const bool is_of_other_system = surface.reason.code == ReasonCode::other_system;
        if (is_of_other_system && !names_surface(run.report().run, surface.kind)) continue;
        blocks.push_back(make_block(run, device, surface));
    }
    std::stable_partition(blocks.begin(), blocks.end(), [](const Block& block) { return !block.rows.empty(); });
    Table table{{"surface", "mode", "images", "scaling", "compatible modes", "swapchain"},
                mapped(group_equal(blocks, contents_of), merge_blocks)};
    settle_empty_cells(table);
    return table;
}

}  // namespace vksi

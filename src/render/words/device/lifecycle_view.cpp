#include "render/words/device/lifecycle_view.hpp"

#include "assess/summary.hpp"
#include "spec/selection.hpp"

namespace vksi {
namespace {

using Results = std::vector<const CaseResult*>;

Line word_for_scenario(const CaseResult& result) {
    switch (result.status) {
        case CaseStatus::pass: return {"ok", Tone::good};
        case CaseStatus::simulated: return {"simulated", Tone::good};
        case CaseStatus::flaky: return {"flaky", Tone::warning};
        case CaseStatus::unchecked: return {"not checked", Tone::warning};
        case CaseStatus::skip: return {"skipped", Tone::plain};
        case CaseStatus::fail: break;
    }
    switch (result.defect) {
        case Defect::none: return {"with a problem", Tone::warning};
        case Defect::late: return {"late", Tone::warning};
        case Defect::leaked: return {"leaked", Tone::bad};
        case Defect::crashed: return {"crashed", Tone::bad};
        case Defect::timed_out: return {"hung", Tone::bad};
        default: return {"failed", Tone::bad};
    }
}

// The scenarios of one surface, as a column of the table.
struct ScenarioColumn {
    const Surface* surface;
    Results results;

    // Whether the filters would have let the surface have this scenario.
    bool selects_scenario(const RunSettings& settings, CaseKind scenario) const {
        return std::ranges::any_of(results, [&](const CaseResult* other) {
            return selects(settings, with_variant(other->name, scenario), surface->host);
        });
    }

    // "14 ok, 2 failed"
    Line count_outcomes(const RunSettings& settings, CaseKind scenario) const {
        std::vector<Line> words;
        for (const CaseResult* result : results) {
            if (result->name.variant == scenario) words.push_back(word_for_scenario(*result));
        }
        if (words.empty())
            return {selects_scenario(settings, scenario) ? "does not apply" : "not selected", Tone::quiet};
        std::ranges::stable_sort(words, {}, &Line::tone);
        std::vector<std::string> counts;
        for (const std::vector<Line>& alike : group_equal(words, [](const Line& word) { return word.text; })) {
            counts.push_back(cat(alike.size(), " ", alike.front().text));
        }
        return {join(counts), words.back().tone};
    }
};

std::string in_milliseconds(uint32_t microseconds) {
    if (microseconds >= 10000) return cat(microseconds / 1000);
    return cat(microseconds / 1000, ".", microseconds / 100 % 10, microseconds / 10 % 10);
}

Line describe_spread(const std::optional<TimingStats>& stats) {
    if (!stats) return {"not timed", Tone::quiet};
    return {cat(in_milliseconds(stats->median_us), " / ", in_milliseconds(stats->worst_us), " ms")};
}

}  // namespace

Table tabulate_lifecycle(const Assessment& run, const Device& device) {
    const RunSettings& settings = run.report().run;
    std::vector<ScenarioColumn> columns;
    std::vector<CaseKind> names;
    for (const Surface& surface : device.surfaces) {
        const Results results = filtered(run.cases_in(device.index, {surface.kind}),
                                         [](const CaseResult* result) { return is_scenario(result->name.variant); });
        if (!results.empty()) columns.push_back({&surface, results});
        for (const CaseResult* result : results) add_once(names, result->name.variant);
    }
    std::ranges::sort(names);

    const auto cells_of = [&](const ScenarioColumn& column) {
        return mapped(names, [&](CaseKind scenario) { return column.count_outcomes(settings, scenario); });
    };
    const auto text_of = [&](const ScenarioColumn& column) { return mapped(cells_of(column), &Line::text); };
    Table table{{"in use"}, {}};
    for (const CaseKind scenario : names) table.blocks.push_back({to_text(scenario), {Row{}}});
    for (const std::vector<ScenarioColumn>& alike : group_equal(columns, text_of)) {
        table.header.push_back(join(mapped(alike, [](const ScenarioColumn& column) { return column.surface->kind; })));
        const std::vector<Line> cells = cells_of(alike.front());
        for (size_t row = 0; row < cells.size(); ++row) table.blocks[row].rows.front().cells.push_back(cells[row]);
    }
    return table;
}

Table tabulate_timings(const Report& report, const Device& device) {
    Table table{{report.source == Source::replay ? "replay's times" : "times", "mode", "create"}, {}};
    if (report.run.lifecycle) append(table.header, {"re-create", "first present"});
    for (const Surface& surface : device.surfaces) {
        Block block{to_text(surface.kind), {}};
        for (const Mode& mode : surface.present_modes) {
            const Timings timings = timings_of(mode);
            if (timings == Timings{}) continue;
            Row row{{{to_text(mode.mode)}, describe_spread(timings.create)}};
            if (report.run.lifecycle)
                append(row.cells, {describe_spread(timings.recreate), describe_spread(timings.first_present)});
            block.rows.push_back(row);
        }
        if (!block.rows.empty()) table.blocks.push_back(block);
    }
    return table;
}

}  // namespace vksi

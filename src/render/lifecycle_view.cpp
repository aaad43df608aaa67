// How a GPU's swapchains did in use, and how long they took.

#include "analysis/selection.hpp"
#include "render/report_view.hpp"

namespace vksi {
namespace {

std::vector<const Attempt*> scenarios_of(const Surface& surface) {
    return filtered(attempts_in(surface), [](const Attempt* it) { return is_scenario(it->variant); });
}

Line word_for(const Attempt& it) {
    if (it.outcome == Outcome::passed) return {it.simulated ? "simulated" : "ok", Tone::good};
    if (it.outcome == Outcome::skipped) return {"not checked", Tone::warning};
    if (is_late(it.symptom)) return {"late", Tone::warning};
    if (it.symptom == Symptom::growth) return {"leaked", Tone::bad};
    return {it.outcome == Outcome::crashed     ? "crashed"
            : it.outcome == Outcome::timed_out ? "hung"
                                               : "failed",
            Tone::bad};
}

bool is_selected(const RunSettings& run, const Surface& surface, CaseKind scenario) {
    for (const Mode& mode : surface.present_modes) {
        for (const Attempt& it : mode.lifecycle) {
            if (selects(run, {surface.kind, mode.mode, it.combination, scenario}, surface.host)) return true;
        }
    }
    return false;
}

// "14 ok, 2 failed"
Line count_outcomes(const RunSettings& run, const Surface& surface, CaseKind scenario) {
    std::vector<Line> words;
    for (const Attempt* it : scenarios_of(surface)) {
        if (it->variant == scenario) words.push_back(word_for(*it));
    }
    if (words.empty()) return {is_selected(run, surface, scenario) ? "does not apply" : "not selected", Tone::quiet};
    std::ranges::stable_sort(words, [](const Line& a, const Line& b) { return a.tone < b.tone; });
    std::vector<std::string> counts;
    for (const std::vector<Line>& alike : group_equal(words, [](const Line& it) { return it.text; }))
        counts.push_back(cat(alike.size(), " ", alike.front().text));
    return {join(counts), words.back().tone};
}

std::string in_milliseconds(uint32_t microseconds) {
    if (microseconds >= 10000) return cat(microseconds / 1000);
    return cat(microseconds / 1000, ".", microseconds / 100 % 10, microseconds / 10 % 10);
}

Line describe_spread(const std::optional<TimingStats>& it) {
    return it ? Line{cat(in_milliseconds(it->median_us), " / ", in_milliseconds(it->worst_us), " ms")}
              : Line{"not timed", Tone::quiet};
}

}  // namespace

Table tabulate_lifecycle(const Report& report, const Device& device) {
    std::vector<const Surface*> surfaces;
    std::vector<CaseKind> names;
    for (const Surface& surface : device.surfaces) {
        for (const Attempt* it : scenarios_of(surface)) {
            add_once(surfaces, &surface);
            add_once(names, it->variant);
        }
    }
    std::ranges::sort(names);
    Table table{{"in use"}, {}};
    for (const CaseKind scenario : names) table.blocks.push_back({to_text(scenario), {Row{}}});
    const auto column_of = [&](const Surface* surface) {
        std::string text;
        for (const CaseKind scenario : names) text += count_outcomes(report.run, *surface, scenario).text + "\n";
        return text;
    };
    for (const std::vector<const Surface*>& alike : group_equal(surfaces, column_of)) {
        const auto kinds = mapped(alike, &Surface::kind);
        table.header.push_back(join(kinds));
        for (size_t row = 0; row < names.size(); ++row)
            table.blocks[row].rows.front().cells.push_back(count_outcomes(report.run, *alike.front(), names[row]));
    }
    return table;
}

Table tabulate_timings(const Report& report, const Device& device) {
    Table table{{report.source == Source::replay ? "replay's times" : "times", "mode", "create"}, {}};
    if (report.run.lifecycle) table.header.insert(table.header.end(), {"re-create", "first present"});
    for (const Surface& surface : device.surfaces) {
        Block block{to_text(surface.kind), {}};
        for (const Mode& mode : surface.present_modes) {
            const Timings& it = mode.timings;
            if (it == Timings{}) continue;
            block.rows.push_back({{{to_text(mode.mode)},
                                   describe_spread(it.create),
                                   describe_spread(it.recreate),
                                   describe_spread(it.first_present)}});
            block.rows.back().cells.resize(table.header.size() - 1);
        }
        if (!block.rows.empty()) table.blocks.push_back(block);
    }
    return table;
}

std::vector<Line> lifecycle_remarks(const Mode& mode) {
    std::vector<Line> lines;
    std::vector<std::string> left_out;
    for (const Scenario& it : scenarios) {
        if (it.needs != Scenario::nothing && !mode.lifecycle.empty() && !mode.control)
            left_out.push_back(to_text(it.name));
    }
    if (!left_out.empty())
        lines.push_back({cat("the scenarios ", join_with_and(left_out), " need swapchain_maintenance1"), Tone::quiet});
    for (const Attempt& it : mode.lifecycle) {
        // Where the swapchain was not even tried, that has been said.
        const Attempt* const cell = cell_of(mode, it);
        if (it.outcome == Outcome::skipped && !(cell && cell->reason.code == it.reason.code))
            add_once(lines, {"some scenarios could not be checked: " + it.reason.text, Tone::warning});
        if (!it.note.empty())
            add_once(lines, {it.note, it.variant == CaseKind::recreate ? Tone::warning : Tone::quiet});
    }
    return lines;
}

}  // namespace vksi

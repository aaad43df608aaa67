// The view of one GPU: a row for each mode, the matrices, and what they leave open.

#include "analysis/rules.hpp"
#include "analysis/selection.hpp"
#include "analysis/verdict.hpp"
#include "render/report_view.hpp"
#include "spec/swapchain_plan.hpp"

namespace vksi {
namespace {

Line describe_status(const Surface& surface) {
    constexpr std::pair<std::string_view, Tone> by_status[] = {{"no present mode", Tone::quiet},
                                                               {"not available", Tone::quiet},
                                                               {"this GPU cannot present to it", Tone::quiet},
                                                               {"failed", Tone::bad},
                                                               {"crashed", Tone::bad},
                                                               {"hung", Tone::bad},
                                                               {"not probed", Tone::warning}};
    const auto [words, tone] = by_status[static_cast<size_t>(surface.status)];
    if (surface.status == SurfaceStatus::probed && surface.listed_modes != std::vector<PresentMode>{})
        return {surface.listed_modes ? "none of the selected modes" : "its present modes are not given", Tone::quiet};
    const bool says_it_all = !surface.reason || surface.reason.code == ReasonCode::cannot_present;
    return {cat(words, says_it_all ? "" : ": " + surface.reason.text), tone};
}

Line images_cell(const Surface& surface, const Mode& mode) {
    std::optional<uint32_t> least = mode.min_image_count;
    std::optional<uint32_t> most = mode.max_image_count;
    if ((!least || !most) && surface.capabilities && !is_shared(mode.mode)) {
        least = surface.capabilities->min_image_count;
        most = surface.capabilities->max_image_count;
    }
    if (!least || !most) return {};
    return {most == 0U ? cat(*least, "+") : least == most ? cat(*least) : cat(*least, "-", *most)};
}

Line scaling_cell(const Device& device, const Mode& mode) {
    switch (scaling_status(device, mode)) {
        case ScalingStatus::reported:
            return {mode.scaling.methods == Flags<Scaling>::all() ? "all" : to_text(mode.scaling.methods)};
        case ScalingStatus::no_extension: return {"none"};
        case ScalingStatus::not_written: return {"no answer", Tone::bad};
        case ScalingStatus::not_queried: return {"unknown", Tone::quiet};
        case ScalingStatus::failed: break;
    }
    return {"query failed", Tone::bad};
}

Line switches_cell(const Surface& surface, const Mode& mode) {
    if (!mode.compatible_modes)
        return contains(mode.not_written, compatibility_struct) ? Line{"no answer", Tone::bad} : Line{};
    const auto others = filtered(*mode.compatible_modes, [&](PresentMode it) { return it != mode.mode; });
    const bool all =
        !others.empty() && surface.listed_modes && queried(mode.compatible_modes) == queried(surface.listed_modes);
    return {all ? "all" : as_set(others)};
}

Line outcome_of(const Attempt* attempt) {
    if (!attempt || attempt->outcome == Outcome::skipped) return {"not tried", Tone::quiet};
    if (went_wrong(*attempt)) return {std::string(mark_of(attempt).meaning), Tone::bad};
    return attempt->simulated ? Line{"simulated"} : Line{"ok", Tone::good};
}

// Equal for attempts of which outcome_of() says the same.
std::string_view outcome_key(const Attempt* attempt) {
    if (!attempt || attempt->outcome == Outcome::skipped) return "-";
    return went_wrong(*attempt) ? mark_of(attempt).text : attempt->simulated ? "sim" : "ok";
}

bool has_choices(const Mode& mode) { return legal_combinations(mode.scaling).size() > 1; }

// Counts the marks of the mode's matrix, so that the two cannot disagree.
Line swapchain_cell(const Mode& mode) {
    const Attempt* const control = plain_attempt(mode);
    const bool plain_fails = control && went_wrong(*control);
    Line plain = outcome_of(control);
    if (nothing_works(mode)) return plain;
    const auto cells = mapped(mode.attempts, [](const Attempt& it) { return &it; });
    if (!has_choices(mode)) {
        if (cells.empty() || outcome_key(cells.front()) == outcome_key(control)) return plain;
        const Line only = outcome_of(cells.front());
        return {cat(plain.text, "; with a scaling struct, ", only.text), plain_fails ? Tone::bad : only.tone};
    }
    std::vector<std::string> counts;
    Tone tone = plain_fails ? Tone::bad : Tone::good;
    if (plain_fails) counts.push_back("plain " + plain.text);
    for (const std::vector<const Attempt*>& alike : group_equal(cells, outcome_key)) {
        const Line outcome = outcome_of(alike.front());
        const bool is_a_noun = has_wrong_picture(*alike.front()) && !lacks_images(*alike.front());
        counts.push_back(is_a_noun ? counted(alike.size(), outcome.text) : cat(alike.size(), " ", outcome.text));
        if (tone != Tone::bad && outcome.tone != Tone::good) tone = outcome.tone;
    }
    return {join(counts), tone};
}

bool teaches_something(const Mode& mode) {
    return has_choices(mode) && !nothing_works(mode) && std::ranges::any_of(mode.attempts, [](const Attempt& it) {
               const bool is_judged =
                   !it.picture || it.picture->not_applicable || it.picture->verdict == PictureVerdict::match;
               return went_wrong(it) || (it.outcome == Outcome::created && is_judged);
           });
}

Block describe_surface(const Report& report, const Device& device, const Surface& surface) {
    Block block{name_surface(surface), {}};
    if (surface.present_modes.empty()) block.remark = describe_status(surface);
    for (const Mode& mode : surface.present_modes) {
        Row& row = block.rows.emplace_back();
        row.cells = {{to_text(mode.mode)},
                     images_cell(surface, mode),
                     scaling_cell(device, mode),
                     switches_cell(surface, mode),
                     report.run.query_only ? Line{} : swapchain_cell(mode)};
        if (const size_t failed = picture_failures(report, device, {surface.kind, mode.mode}).size(); failed > 0)
            row.cells.back() = {cat(row.cells.back().text, ", then ", failed, " failed in use"), Tone::bad};
        row.has_matrix = teaches_something(mode);
        for (const Attempt* attempt : all_attempts(mode)) {
            if (attempt->outcome != Outcome::skipped && !is_scenario(attempt->variant))
                row.evidence.push_back({&device, &surface, &mode, attempt});
        }
    }
    return block;
}

// A column that nobody has a value for takes no room.
void settle_empty_cells(Table& table) {
    for (size_t column = table.header.size() - 1; column > 0; --column) {
        bool used = false;
        for (const Block& block : table.blocks) {
            for (const Row& row : block.rows) used = used || !row.cells[column - 1].text.empty();
        }
        const auto at = static_cast<std::ptrdiff_t>(column);
        if (!used) table.header.erase(table.header.begin() + at);
        for (Block& block : table.blocks) {
            for (Row& row : block.rows) {
                if (row.cells[column - 1].text.empty()) row.cells[column - 1] = {"unknown", Tone::quiet};
                if (!used) row.cells.erase(row.cells.begin() + at - 1);
            }
        }
    }
}

Table tabulate_modes(const Report& report, const Device& device) {
    std::vector<Block> blocks;
    for (const Surface& surface : device.surfaces) {
        if (surface.reason.code != ReasonCode::other_system || names_surface(report.run, surface.kind))
            blocks.push_back(describe_surface(report, device, surface));
    }
    std::stable_partition(blocks.begin(), blocks.end(), [](const Block& it) { return !it.rows.empty(); });
    Table table{{"surface", "mode", "images", "scaling", "switches to", "swapchain"}, {}};
    for (const std::vector<Block>& alike : group_equal(blocks, contents_of)) {
        Block& merged = table.blocks.emplace_back(alike.front());
        for (const Block& block : std::span(alike).subspan(1)) {
            merged.label += ", " + block.label;
            for (size_t i = 0; i < block.rows.size(); ++i) append(merged.rows[i].evidence, block.rows[i].evidence);
        }
    }
    settle_empty_cells(table);
    return table;
}

// "xcb, xlib (every mode), wayland (fifo)"
std::string describe_places(const std::vector<Located>& modes) {
    std::vector<std::pair<SurfaceKind, std::string>> surfaces;
    for (const std::vector<Located>& own :
         group_equal(modes, [](const Located& it) { return cat(it.surface->kind); })) {
        const auto names = mapped(own, [&](const Located& it) { return it.mode->mode; });
        const Surface& surface = *own.front().surface;
        const bool all = names.size() > 1 && surface.listed_modes && queried(names) == queried(surface.listed_modes);
        surfaces.emplace_back(surface.kind, all ? "every mode" : join(names));
    }
    std::vector<std::string> parts;
    for (const auto& alike : group_equal(surfaces, [](const auto& it) { return it.second; })) {
        const auto kinds = mapped(alike, [&](const auto& it) { return it.first; });
        parts.push_back(cat(join(kinds), " (", alike.front().second, ")"));
    }
    return join(parts);
}

std::string marks_of(const Located& it) {
    std::string marks;
    for (const Combination& cell : legal_combinations(it.mode->scaling))
        marks += cat(cell, mark_of(find_attempt(*it.mode, cell, CaseKind::matrix)).meaning);
    return marks;
}

Matrix make_matrix(const std::vector<Located>& modes) {
    Matrix matrix{describe_places(modes), modes};
    for (const Combination& combination : legal_combinations(modes.front().mode->scaling)) {
        matrix.marks.emplace_back(combination,
                                  mark_of(find_attempt(*modes.front().mode, combination, CaseKind::matrix)));
        add_once(matrix.rows, combination.scaling);
        if (combination.gravity_x == Gravity::none) continue;
        add_once(matrix.gravity_x, combination.gravity_x);
        add_once(matrix.gravity_y, combination.gravity_y);
    }
    return matrix;
}

std::string describe_gravity(const ScalingSupport& scaling) {
    if (has_every_gravity(scaling)) return "every gravity";
    if (scaling.gravity_x.bits == 0 && scaling.gravity_y.bits == 0) return "no gravity";
    return cat("gravity X ", scaling.gravity_x, "; gravity Y ", scaling.gravity_y);
}

// In place of a matrix. The remarks that follow give the reason.
Line describe_missing_matrix(const Mode& mode) {
    const std::string legal =
        cat(legal_combinations(mode.scaling).size(), " legal combinations (", describe_gravity(mode.scaling), ")");
    if (nothing_works(mode))
        return {cat("even a plain swapchain fails, so the ", legal, " say nothing about scaling"), Tone::warning};
    const bool created = find_by(mode.attempts, &Attempt::outcome, Outcome::created) != nullptr;
    return {cat("there are ", legal,
                created ? "; no scaled picture was checked, so there is no matrix" : "; none was tried")};
}

std::string describe_default(const Picture& picture) {
    constexpr std::string_view results[] = {"presenting succeeds", "the swapchain is SUBOPTIMAL",
                                            "the swapchain goes OUT_OF_DATE"};
    return cat("after a resize without scaling", picture.simulated ? " (simulated)" : "", ", ",
               picture.after_resize ? cat(results[static_cast<size_t>(*picture.after_resize)], " and ") : "",
               picture.seen ? cat("the image shows as ", *picture.seen) : "nothing is shown");
}

std::string_view if_simulated(const std::vector<Attempt>& attempts) {
    return std::ranges::any_of(attempts, &Attempt::simulated) ? " (simulated)" : "";
}

// Empty if none was created.
std::string describe_listed_cases(const Mode& mode) {
    std::vector<std::string> parts;
    for (const auto& list : group_equal(mode.listed, [](const Attempt& it) { return it.listed.list(); })) {
        const auto created = static_cast<size_t>(std::ranges::count(list, Outcome::created, &Attempt::outcome));
        const ListedValue& first = list.front().listed;
        if (created == 0) continue;
        parts.push_back(cat(created == list.size() ? "" : cat(created, " of "),
                            counted(list.size(), first.composite_alpha ? "composite alpha" : first.list())));
    }
    if (parts.empty()) return "";
    return cat("creating a swapchain also works with the surface's ", join_with_and(parts), if_simulated(mode.listed));
}

std::vector<Line> describe_thorough(const Mode& mode) {
    std::vector<std::string> fine, failing;
    for (const CaseKind kind : every<CaseKind>()) {
        const auto any = [&](const auto& holds) {
            return std::ranges::any_of(mode.thorough,
                                       [&](const Attempt& it) { return it.variant == kind && holds(it); });
        };
        if (any([](const Attempt& it) { return it.outcome != Outcome::skipped; }))
            (any(went_wrong) ? failing : fine).emplace_back(trim(describe_variant(kind)));
    }
    std::vector<Line> lines;
    if (!fine.empty())
        lines.push_back({cat("creating a swapchain also works ", join_with_and(fine), if_simulated(mode.thorough))});
    if (!failing.empty() && !nothing_works(mode))
        lines.push_back({"some swapchains fail " + join_with_and(failing), Tone::bad});
    return lines;
}

std::vector<Line> remarks_on(const Report& report, const Located& here) {
    const Mode& mode = *here.mode;
    const ScalingSupport& scaling = mode.scaling;
    std::vector<Line> lines;
    const auto say = [&](const std::string& text, Tone tone) {
        constexpr size_t most_remarks = 16;
        if (!text.empty() && lines.size() < most_remarks) add_once(lines, {text, tone});
    };
    if (has_choices(mode) && !teaches_something(mode)) lines.push_back(describe_missing_matrix(mode));
    for (const Upstream& it : find_unseen_faults(here))
        say(cat("this report cannot show a fault that is known upstream: ", it.note, " (", it.source, ")"),
            Tone::warning);
    if (here.surface->unsteady) say("the window's size kept changing", Tone::warning);
    if (scaling.methods.has_unknown() || scaling.gravity_x.has_unknown() || scaling.gravity_y.has_unknown()) {
        say(cat("bits that are newer than this tool were not tried: methods ", scaling.methods, "; ",
                describe_gravity(scaling)),
            Tone::warning);
    }
    for (const Attempt* attempt : all_attempts(mode)) {
        if (is_scenario(attempt->variant)) continue;
        if (attempt->outcome == Outcome::skipped && attempt->reason && !report.run.query_only)
            say("not tried: " + attempt->reason.text, Tone::quiet);
        if (attempt->variant != CaseKind::largest) say(attempt->note, Tone::quiet);
        if (!attempt->picture || attempt->outcome != Outcome::created) continue;
        const bool others_checked = misses_picture(*attempt) && std::ranges::any_of(mode.attempts, has_picture);
        say(others_checked ? "some pictures could not be checked: " + attempt->picture->reason.text
                           : picture_caveat(*attempt),
            misses_picture(*attempt) ? Tone::warning : Tone::quiet);
        if (attempt->picture->verdict == PictureVerdict::observed && attempt->combination == Combination{})
            say(describe_default(*attempt->picture), Tone::plain);
    }
    for (const Line& line : describe_thorough(mode)) lines.push_back(line);
    say(describe_listed_cases(mode), Tone::plain);
    for (const Line& line : lifecycle_remarks(mode)) say(line.text, line.tone);
    return lines;
}

// Each is said once, with where it holds unless that is everywhere.
std::vector<Line> gather_remarks(const Report& report, const std::vector<Located>& modes) {
    std::vector<std::pair<Line, Located>> remarks;
    for (const Located& mode : modes) {
        for (const Line& line : remarks_on(report, mode)) remarks.emplace_back(line, mode);
    }
    std::vector<Line> lines;
    for (const auto& alike : group_equal(remarks, [](const auto& it) { return it.first.text; })) {
        const auto places = mapped(alike, [&](const auto& it) { return it.second; });
        const auto& [text, tone] = alike.front().first;
        lines.push_back({places.size() == modes.size() ? capitalised(text) + "."
                                                       : cat("On ", describe_places(places), ", ", text, "."),
                         tone});
    }
    return lines;
}

}  // namespace

// "llvmpipe (LLVM 15.0.6, 256 bits)" needs no "driver Mesa 25.0.7 (LLVM 15.0.6)" after it.
std::string name_driver(const Device& device, bool with_api_version) {
    Device brief{.name = device.name,
                 .api_version = with_api_version ? device.api_version : "",
                 .driver_name = device.driver_name,
                 .driver_info = device.driver_info,
                 .driver_version = device.driver_version};
    std::string& info = brief.driver_info;
    if (const size_t open = info.rfind(" ("); open != std::string::npos && info.ends_with(')') &&
                                              has_text(brief.name, info.substr(open + 2, info.size() - open - 3)))
        info.erase(open);
    if (has_text(brief.driver_name, "Mesa") && info.starts_with("Mesa")) brief.driver_name.clear();
    return describe_driver(brief, info.starts_with("Mesa") || !with_api_version ? "" : "driver ");
}

std::string picture_caveat(const Attempt& attempt) {
    if (!attempt.picture) return "";
    if (attempt.picture->not_applicable) return "the picture check does not apply: " + attempt.picture->reason.text;
    if (misses_picture(attempt)) return "the picture could not be checked: " + attempt.picture->reason.text;
    const Combination& asked = attempt.combination;
    const bool has_room = asked.scaling != Scaling::none && asked.scaling != Scaling::stretch;
    return has_room && asked.gravity_x == Gravity::none
               ? "with gravity none, only the image's size was checked, and not its position"
               : "";
}

std::vector<Combination> Matrix::row(Scaling scaling) const {
    std::vector<Combination> cells{{scaling}};
    for (const Gravity x : gravity_x) {
        for (const Gravity y : gravity_y) cells.push_back({scaling, x, y});
    }
    return cells;
}

DeviceView view_device(const Report& report, const Device& device) {
    DeviceView view{&device, name_driver(device), describe_verdict(report, device), tabulate_modes(report, device)};
    std::vector<Located> modes = modes_in(device);
    view.lifecycle = tabulate_lifecycle(report, device);
    view.timings = tabulate_timings(report, device);
    view.remarks = gather_remarks(report, modes);
    if (!view.timings.blocks.empty()) {
        view.remarks.insert(view.remarks.begin(),
                            {cat("Times are the median and the worst, and are not judged.",
                                 report.run.lifecycle ? "" : " --lifecycle adds re-creating and the first present."),
                             Tone::quiet});
    }
    std::erase_if(modes, [](const Located& it) { return !teaches_something(*it.mode); });
    for (const std::vector<Located>& alike : group_equal(modes, marks_of)) {
        const Matrix& matrix = view.matrices.emplace_back(make_matrix(alike));
        for (const auto& [cell, mark] : matrix.marks) add_once(view.legend, mark);
    }
    return view;
}

}  // namespace vksi

#include "render/words/device/matrix.hpp"

#include "spec/swapchain_plan.hpp"

namespace vksi {
namespace {

CaseId name_of(const Located& mode) { return {mode.surface->kind, mode.mode->mode}; }

bool was_created(const CaseResult* result) { return result->ending && result->ending->outcome == Outcome::created; }

std::map<Combination, Mark> marks_of(const Assessment& run, const Located& mode) {
    std::map<Combination, Mark> marks;
    for (const Combination& cell : legal_combinations(mode.mode->scaling)) {
        marks.emplace(cell, mark_of_case(run, mode.device->index, {mode.surface->kind, mode.mode->mode, cell}));
    }
    return marks;
}

Matrix make_matrix(const Assessment& run, const std::vector<Located>& modes) {
    Matrix matrix{
        .where = describe_places(modes), .modes = mapped(modes, name_of), .marks = marks_of(run, modes.front())};
    for (const Combination& combination : legal_combinations(modes.front().mode->scaling)) {
        add_once(matrix.rows, combination.scaling);
        if (combination.gravity_x == Gravity::none) continue;
        add_once(matrix.gravity_x, combination.gravity_x);
        add_once(matrix.gravity_y, combination.gravity_y);
    }
    return matrix;
}

// Takes modes of one surface.
std::string describe_modes(const std::vector<Located>& modes) {
    const std::vector<PresentMode> names = mapped(modes, [](const Located& here) { return here.mode->mode; });
    const bool are_all = names.size() > 1 && queried(names) == queried(modes.front().surface->listed_modes);
    return are_all ? "every mode" : join(names);
}

}  // namespace

std::vector<Combination> Matrix::row(Scaling scaling) const {
    std::vector<Combination> cells{{scaling}};
    for (const Gravity x : gravity_x) {
        for (const Gravity y : gravity_y) cells.push_back({scaling, x, y});
    }
    return cells;
}

std::vector<Matrix> make_matrices(const Assessment& run, const Device& device) {
    const std::vector<Located> modes =
        filtered(modes_in(device), [&](const Located& mode) { return deserves_matrix(run, mode); });
    const auto text_of_marks = [&](const Located& mode) {
        std::string text;
        for (const auto& [cell, mark] : marks_of(run, mode)) text += cat(cell, mark.meaning);
        return text;
    };
    return mapped(group_equal(modes, text_of_marks), [&](const auto& alike) { return make_matrix(run, alike); });
}

std::vector<const CaseResult*> cells_of(const Assessment& run, const Located& mode) {
    return filtered(run.cases_in(mode.device->index, name_of(mode)),
                    [](const CaseResult* result) { return is_cell(result->name) && result->ending; });
}

bool has_choices(const Mode& mode) { return legal_combinations(mode.scaling).size() > 1; }

bool fails_even_plain(const Assessment& run, const Located& mode) {
    const CaseResult* const plain = run.result_of(mode.device->index, plain_case_of(name_of(mode)));
    if (!plain || plain->defect == Defect::none || was_created(plain)) return false;
    return std::ranges::none_of(cells_of(run, mode), was_created);
}

bool deserves_matrix(const Assessment& run, const Located& mode) {
    if (!has_choices(*mode.mode) || fails_even_plain(run, mode)) return false;
    return std::ranges::any_of(cells_of(run, mode), [&](const CaseResult* cell) {
        if (!was_run(*cell)) return false;
        // A matrix of pictures that were only observed, or could not be checked, would look like a result.
        const CaseResult* const picture = run.result_of(cell->device, with_variant(cell->name, CaseKind::picture));
        if (is_failure(*cell) || !picture || picture->status == CaseStatus::skip || is_failure(*picture)) return true;
        return picture->picture && picture->picture->verdict == PictureVerdict::match;
    });
}

std::string describe_places(const std::vector<Located>& modes) {
    const auto by_surface = group_equal(modes, [](const Located& here) { return here.surface->kind; });
    std::vector<std::string> parts;
    for (const auto& alike : group_equal(by_surface, describe_modes)) {
        const auto kinds = mapped(alike, [](const std::vector<Located>& own) { return own.front().surface->kind; });
        parts.push_back(cat(join(kinds), " (", describe_modes(alike.front()), ")"));
    }
    return join(parts);
}

}  // namespace vksi

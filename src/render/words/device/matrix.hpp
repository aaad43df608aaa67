#pragma once

// The matrix of a mode: a cell for each scaling method and gravity.

#include "render/words/device/marks.hpp"

namespace vksi {

// The marks of the modes in which they are equal. Column 0 is "no gravity"; then come all of `gravity_y` under each of
// `gravity_x`.
struct Matrix {
    std::string where;
    std::vector<CaseId> modes;
    std::vector<Scaling> rows{};
    std::vector<Gravity> gravity_x{};
    std::vector<Gravity> gravity_y{};
    std::map<Combination, Mark> marks{};

    // The combinations of one row, from left to right.
    std::vector<Combination> row(Scaling scaling) const;
};

std::vector<Matrix> make_matrices(const Assessment& run, const Device& device);

// The results of a mode's cells.
std::vector<const CaseResult*> cells_of(const Assessment& run, const Located& mode);
// Whether the mode offers more than the struct of zeros.
bool has_choices(const Mode& mode);
// Whether the plain swapchain fails and no cell is created either, so that the cells say nothing about scaling.
bool fails_even_plain(const Assessment& run, const Located& mode);
// Whether a matrix would show more than one sentence can say.
bool deserves_matrix(const Assessment& run, const Located& mode);
// "xcb, xlib (every mode), wayland (fifo)"
std::string describe_places(const std::vector<Located>& modes);

}  // namespace vksi

#pragma once

#include "render/words/overview/common_words.hpp"
#include "render/words/overview/overview_builder.hpp"

namespace vksi {

// What an overview says to a person. The table, Markdown and HTML only lay it out.
struct OverviewView {
    Line title;
    std::vector<Line> banners{};
    std::vector<Line> notes{};
    CommonView common{};
    Table answers{};
    std::vector<std::string> first_gpus{};  // for each answer, a heading for the matrices of its first GPU
    std::vector<Cause> causes{};
    std::vector<Line> problems{};  // regressions that are no finding, and files that could not be read
    std::optional<Line> gate{};
};

// Unless it is to be `complete`, long lists and names are cut short, and so is what every row would repeat.
OverviewView view(const ManyReports& many, bool complete);

}  // namespace vksi

#include "report/names/names.hpp"

#include <numeric>

namespace vksi {
namespace {

constexpr std::pair<std::string_view, std::string_view> other_names[] = {
    // clang-format off
    {"cen", "centered"}, {"center", "centered"}, {"centre", "centered"}, {"centred", "centered"},
    {"aspect", "aspect_ratio_stretch"}, {"aspect_ratio", "aspect_ratio_stretch"}, {"1:1", "one_to_one"},
    {"relaxed", "fifo_relaxed"}, {"latest_ready", "fifo_latest_ready"},
    {"x11", "xcb"}, {"windows", "win32"}, {"macos", "metal"},
    {"md", "markdown"}, {"xml", "junit"}, {"htm", "html"}, {"text", "table"}, {"txt", "table"},
    {"warn", "warning"}, {"warnings", "warning"}, {"errors", "error"}, {"minimize", "minimise"}
    // clang-format on
};

// Letters added, dropped, changed or swapped with their neighbour.
size_t count_slips(std::string_view a, std::string_view b) {
    std::vector<size_t> before_last(b.size() + 1), last(b.size() + 1), row(b.size() + 1);
    std::iota(row.begin(), row.end(), size_t{0});
    for (size_t i = 1; i <= a.size(); ++i) {
        before_last = std::exchange(last, row);
        row[0] = i;
        for (size_t j = 1; j <= b.size(); ++j) {
            row[j] = std::min({last[j] + 1, row[j - 1] + 1, last[j - 1] + (a[i - 1] == b[j - 1] ? 0 : 1)});
            if (i > 1 && j > 1 && a[i - 1] == b[j - 2] && a[i - 2] == b[j - 1])
                row[j] = std::min(row[j], before_last[j - 2] + 1);
        }
    }
    return row.back();
}

std::string bare(std::string_view word) {
    std::string letters = lower(word.substr(0, 64));
    std::erase_if(letters, [](char letter) { return letter == '-' || letter == '_'; });
    return letters;
}

}  // namespace

std::string typed_name(std::string_view typed) {
    std::string name = canonical_name(typed);
    for (const auto& [other, own] : other_names) {
        if (name == other) return std::string(own);
    }
    return name;
}

std::string did_you_mean(std::string_view typed, const std::vector<std::string>& choices) {
    constexpr size_t most_offered = 3;
    const std::string wanted = bare(typed);
    size_t fewest = std::max<size_t>(wanted.size() / 3, wanted.size() > 2 ? 1 : 0);
    std::vector<std::string> nearest;
    for (const std::string& choice : choices) {
        const std::string letters = bare(choice);
        const bool overlaps =
            std::min(wanted.size(), letters.size()) > 2 && (has_text(letters, wanted) || has_text(wanted, letters));
        const size_t slips =
            std::min(count_slips(wanted, letters), overlaps ? std::max<size_t>(wanted.size() / 3, 1) : SIZE_MAX);
        if (slips < fewest) nearest.clear();
        if (slips <= fewest && nearest.size() < most_offered) add_once(nearest, cat("'", choice, "'"));
        fewest = std::min(fewest, slips);
    }
    return nearest.empty() ? "" : cat("did you mean ", join(nearest, " or "), "?");
}

std::string suggest(std::string_view typed, const std::vector<std::string>& choices) {
    std::vector<std::string> others;
    for (const auto& [other, own] : other_names) {
        if (contains(choices, own)) others.emplace_back(other);
    }
    std::string question = did_you_mean(typed, choices);
    if (question.empty()) question = did_you_mean(typed, others);
    if (!question.empty()) return question;
    // Vulkan has hundreds of formats.
    constexpr size_t most_listed = 100;
    if (choices.size() > most_listed) return "--list prints the cases that can be run here";
    return "choose from " + join(choices);
}

}  // namespace vksi

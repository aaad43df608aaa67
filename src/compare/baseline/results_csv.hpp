#pragma once

// The list of results as a CSV file, which people edit in a text editor or a spreadsheet.

#include "report/conclusions/conclusions.hpp"

namespace vksi {

struct ResultsFile {
    std::vector<ResultRow> rows{};  // in our own spelling
    bool has_header = false;
    // The first line that holds what only a person writes, and that a run could not write again.
    std::optional<size_t> line_of_comment{};
    std::optional<size_t> line_of_pattern{};
};

// One line, without its end. Empty fields at the end are left out if it is to be `brief`.
std::string to_csv_line(const ResultRow& row, bool brief = false);
// The header, a comment if the results are no measurement, and the rows.
std::string to_results_csv(const std::vector<ResultRow>& rows, Source source);

// Whether a line near the start of the text is the header or a row, or all of it is comments.
bool looks_like_results_csv(std::string_view text);
// Throws a UserError that names the line and what is wrong with it.
ResultsFile parse_results_csv(std::string_view text);

}  // namespace vksi

#include "compare/baseline/results_csv.hpp"

#include "assess/case_result.hpp"
#include "assess/rules/rules.hpp"
#include "base/input_limits.hpp"
#include "base/text/unicode.hpp"
#include "report/names/gpu_names.hpp"
#include "spec/case_pattern.hpp"
#include "spec/selection.hpp"

namespace vksi {

// In the order in which they are written, and read if there is no header.
VKSI_ENUM(CsvColumn, gpu, case_, status, rule, call, detail)

namespace {

using Fields = std::vector<std::string>;

struct CsvLine {
    size_t number = 0;
    Fields fields{};  // without the empty ones at the end
    std::string comment{};
};

// The comment under the header of results that are no measurement. A spreadsheet keeps it, since it has no comma.
std::string label_for(Source source) { return cat("source: ", source, " (not measured on the GPU that is named)"); }

// No code holds one of these, so there is no need to find out which of them a file uses.
bool is_separator(char letter) { return letter == ',' || letter == ';' || letter == '\t'; }

CsvLine split_line(std::string_view text, size_t number) {
    CsvLine line{number, {""}};
    // A spreadsheet puts quotes around a cell with a comment, so a # counts within quotes too.
    if (const size_t hash = text.find('#'); hash != std::string_view::npos) {
        line.comment = text.substr(hash);
        text = text.substr(0, hash);
    }
    bool is_quoted = false;
    for (const char letter : text) {
        if (letter == '"') {
            is_quoted = !is_quoted;
        } else if (is_separator(letter) && !is_quoted) {
            line.fields.emplace_back();
        } else {
            line.fields.back() += letter;
        }
    }
    for (std::string& field : line.fields) field = printable(trim(field));
    while (!line.fields.empty() && line.fields.back().empty()) line.fields.pop_back();
    return line;
}

// Calls `visit` with each line, which may end in LF, CR LF or CR, until it returns false.
void for_each_line(std::string_view text, const std::function<bool(const CsvLine&)>& visit) {
    for (size_t number = 1; !text.empty(); ++number) {
        const size_t end = std::min(text.find_first_of("\r\n"), text.size());
        if (!visit(split_line(text.substr(0, end), number))) return;
        text.remove_prefix(end);
        text.remove_prefix(text.starts_with("\r\n") ? 2 : std::min<size_t>(text.size(), 1));
    }
}

bool is_header(const CsvLine& line) {
    const Fields names = mapped(line.fields, lower);
    const auto names_a_column = [](const std::string& name) { return from_text<CsvColumn>(name).has_value(); };
    return std::ranges::count_if(names, names_a_column) >= 2;
}

// Excel's way to name the separator.
bool is_separator_hint(const CsvLine& line) { return line.fields.size() == 1 && lower(line.fields[0]) == "sep="; }

bool is_own_label(const CsvLine& line) {
    return std::ranges::any_of(every<Source>(),
                               [&](Source source) { return has_text(line.comment, label_for(source)); });
}

std::string parse_gpu(const std::string& typed) {
    std::string text = lower(typed);
    if (text.empty() || (is_pattern(text) && text.find_first_not_of("0123456789abcdef:.*") == std::string::npos)) {
        return text;
    }
    const std::vector<std::string_view> parts = split(text, '.');
    const std::optional<std::string> ids = gpu_ids({.gpu = std::string(parts[0])});
    const bool has_number = parts.size() == 2 && parse_integer(parts[1]).value_or(0) > 1;
    if (ids && parts.size() == 1) return *ids;
    if (ids && has_number) return cat(*ids, ".", parts[1]);
    throw UserError(cat("'", typed, "' is not a GPU; write its ids, such as 1002:744c, or * for any. ",
                        "If a spreadsheet has made a time or a number of them, format that column as text"));
}

std::string parse_rule_pattern(const std::string& typed) {
    std::string id = lower(typed);
    std::ranges::replace(id, '_', '-');
    const auto is_matched = [&](const Rule& rule) { return matches(id, rule.id); };
    if (id.empty() || std::ranges::any_of(all_rules(), is_matched)) return id;
    throw UserError(cat("unknown rule '", typed, "'; ", suggest(id, texts_of(mapped(all_rules(), &Rule::id)))));
}

// Puts single blanks between the codes.
std::string parse_detail(const std::string& typed) {
    std::vector<std::string_view> codes = split(typed, ' ');
    std::erase(codes, "");
    return join(codes, " ");
}

class ResultsReader {
  public:
    void read(const CsvLine& line) {
        if (!line.comment.empty() && !is_own_label(line)) note_comment(line);
        if (line.fields.empty() || is_separator_hint(line)) return;
        if (is_header(line)) {
            read_header(line);
        } else {
            read_row(line);
        }
    }

    ResultsFile file;

  private:
    void note_comment(const CsvLine& line) {
        if (!file.line_of_comment) file.line_of_comment = line.number;
    }

    // The columns may stand in any order, and people may add their own.
    void read_header(const CsvLine& line) {
        file.has_header = true;
        columns_.clear();
        for (const std::string& name : line.fields) {
            const std::optional<CsvColumn> column = from_text<CsvColumn>(lower(name));
            if (column && contains(columns_, column)) throw UserError(cat("the column ", *column, " stands twice"));
            columns_.push_back(column);
        }
        // A misspelt column would otherwise pass for a note, and its absence would make every row match more.
        for (size_t i = 0; i < columns_.size(); ++i) {
            const auto is_absent = [&](CsvColumn column) { return !contains(columns_, std::optional(column)); };
            const Fields absent = texts_of(filtered(every<CsvColumn>(), is_absent));
            if (columns_[i] || line.fields[i].empty() || absent.empty()) continue;
            throw UserError(cat("unknown column '", line.fields[i], "'; ", suggest(line.fields[i], absent),
                                " (a column of your own needs all of ours beside it)"));
        }
        for (const CsvColumn needed : {CsvColumn::case_, CsvColumn::status}) {
            if (!contains(columns_, std::optional(needed))) throw UserError(cat("the column ", needed, " is missing"));
        }
    }

    void read_row(const CsvLine& line) {
        if (line.fields.size() > columns_.size()) {
            throw UserError(cat("there are ", line.fields.size(), " fields for ", columns_.size(),
                                " columns; start a comment with #"));
        }
        std::map<CsvColumn, std::string> values;
        if (!contains(columns_, std::optional(CsvColumn::gpu))) values[CsvColumn::gpu] = "*";
        for (size_t i = 0; i < line.fields.size(); ++i) {
            if (columns_[i]) values[*columns_[i]] = line.fields[i];
            if (!columns_[i] && !line.fields[i].empty()) note_comment(line);
        }
        if (values[CsvColumn::status].empty()) {
            throw UserError("it has no status; write gpu,case,status,rule,call,detail, or start a comment with #");
        }

        ResultRow row{.gpu = parse_gpu(values[CsvColumn::gpu]),
                      .name = parse_case_pattern(values[CsvColumn::case_]),
                      .status = parse_typed<CaseStatus>(values[CsvColumn::status], "status"),
                      .rule = parse_rule_pattern(values[CsvColumn::rule]),
                      .call = values[CsvColumn::call],
                      .detail = parse_detail(values[CsvColumn::detail])};
        check_row(row);
        const bool has_pattern = is_pattern(to_csv_line(row)) && row.status != CaseStatus::unchecked;
        if (has_pattern && !file.line_of_pattern) file.line_of_pattern = line.number;
        file.rows.push_back(std::move(row));
    }

    static void check_row(const ResultRow& row) {
        if (is_failure(row.status) && row.rule.empty()) {
            throw UserError(cat("a row that says ", row.status, " needs a rule, or * for any"));
        }
        if (!is_failure(row.status) && row.status != CaseStatus::unchecked && !row.rule.empty()) {
            throw UserError(
                cat("a row that says ", row.status, " takes no rule; remove the row, or empty its other fields"));
        }
        // Only a fault or a gap can be of the run as a whole.
        if (row.gpu.empty() && row.rule.empty() && row.status != CaseStatus::unchecked) {
            throw UserError("the GPU is missing; write its ids, or * for any");
        }
    }

    // An empty one is a column of the user's own.
    std::vector<std::optional<CsvColumn>> columns_ =
        mapped(every<CsvColumn>(), [](CsvColumn column) { return std::optional(column); });
};

}  // namespace

std::string to_csv_line(const ResultRow& row, bool brief) {
    std::string line = cat(row.gpu, ",", row.name, ",", row.status, ",", row.rule, ",", row.call, ",", row.detail);
    if (brief) line.erase(line.find_last_not_of(',') + 1);
    return line;
}

std::string to_results_csv(const std::vector<ResultRow>& rows, Source source) {
    std::string text = join(every<CsvColumn>(), ",") + "\n";
    if (source != Source::probe) text += cat("# ", label_for(source), "\n");
    for (const ResultRow& row : rows) text += to_csv_line(row) + "\n";
    return text;
}

bool looks_like_results_csv(std::string_view text) {
    bool has_a_row = false;
    bool has_a_comment = false;
    bool has_other_text = false;
    constexpr size_t enough_to_tell = 65536;
    for_each_line(text.substr(0, enough_to_tell), [&](const CsvLine& line) {
        has_a_row = is_header(line) || (line.fields.size() >= 3 && from_text<CaseStatus>(lower(line.fields[2])));
        if (!line.comment.empty()) has_a_comment = true;
        if (!line.fields.empty()) has_other_text = true;
        return !has_a_row;
    });
    // Docker's build log starts each line with # and the number of a step.
    const bool is_build_log = text.size() > 1 && text[0] == '#' && parse_integer(text.substr(1, 1));
    return has_a_row || (has_a_comment && !has_other_text && !is_build_log);
}

ResultsFile parse_results_csv(std::string_view text) {
    if (trim(text).empty()) throw UserError("it is empty; a baseline without rows needs at least its header");
    ResultsReader reader;
    for_each_line(text, [&](const CsvLine& line) {
        if (line.number > input_limits::csv_lines) {
            throw UserError(cat("too large: a list of results may have at most ", input_limits::csv_lines, " lines"));
        }
        try {
            reader.read(line);
        } catch (const UserError& error) {
            throw UserError(cat("line ", line.number, ": ", error.what()));
        }
        return true;
    });
    return std::move(reader.file);
}

}  // namespace vksi

#include "import/line_prefixes.hpp"

namespace vksi {
namespace {

constexpr std::string_view digits = "0123456789";
constexpr std::string_view blanks = " \t";
constexpr size_t longest_prefix = 256;

size_t count_leading(std::string_view text, std::string_view letters) {
    size_t count = 0;
    while (count < text.size() && letters.find(text[count]) != std::string_view::npos) ++count;
    return count;
}

// Takes a line off the text, with its ending.
std::string_view take_line(std::string_view& text) {
    size_t size = 0;
    while (size < text.size() && text[size] != '\n' && text[size] != '\r') ++size;
    size += text.substr(size).starts_with("\r\n") ? 2 : 1;
    const std::string_view line = text.substr(0, size);
    text.remove_prefix(line.size());
    return line;
}

// The prefix of one line. Those of the others may differ from it in their numbers, and in the blanks that align these.
class Prefix {
  public:
    explicit Prefix(std::string_view before_landmark) : example_(trim(before_landmark)) {}

    // Returns how long it is in this line, or nothing if the line lacks it.
    std::optional<size_t> measure(std::string_view line) const {
        std::string_view rest = line.substr(count_leading(line, blanks));
        for (std::string_view wanted = example_; !wanted.empty();) {
            std::string_view letters = wanted.substr(0, 1);
            if (has_text(digits, letters)) letters = digits;
            if (has_text(blanks, letters)) letters = blanks;
            const size_t found = count_leading(rest, letters);
            if (found == 0 && letters != blanks) return std::nullopt;
            rest.remove_prefix(found);
            wanted.remove_prefix(count_leading(wanted, letters));
        }
        // One blank sets it off. Any more are the line's own indentation.
        const bool is_set_off =
            rest.starts_with(' ') || (rest.starts_with('\t') && has_text(digits, example_.substr(example_.size() - 1)));
        return line.size() - rest.size() + (is_set_off ? 1 : 0);
    }

  private:
    std::string_view example_;
};

// A sentence that merely mentions the landmark has words before it too, but the lines after it do not.
bool goes_on(const Prefix& prefix, std::string_view from_its_line) {
    constexpr int lines_to_be_sure = 4;
    for (int i = 0; i < lines_to_be_sure; ++i) {
        if (!prefix.measure(take_line(from_its_line))) return false;
    }
    return true;
}

std::optional<Prefix> learn_prefix(std::string_view text, std::span<const std::string_view> landmarks) {
    for (const std::string_view landmark : landmarks) {
        const size_t at = text.find(landmark);
        if (at == std::string_view::npos) continue;
        const size_t line_start = text.find_last_of("\r\n", at) + 1;
        const std::string_view before = text.substr(line_start, at - line_start);
        if (trim(before).empty()) return std::nullopt;
        if (before.size() <= longest_prefix && goes_on(Prefix(before), text.substr(line_start))) return Prefix(before);
    }
    return std::nullopt;
}

}  // namespace

std::optional<std::string> without_line_prefixes(std::string_view text, std::span<const std::string_view> landmarks) {
    const std::optional<Prefix> prefix = learn_prefix(text, landmarks);
    if (!prefix) return std::nullopt;
    std::string clean;
    clean.reserve(text.size());
    while (!text.empty()) {
        const std::string_view line = take_line(text);
        clean += line.substr(prefix->measure(line).value_or(0));
    }
    return clean;
}

}  // namespace vksi

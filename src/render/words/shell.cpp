#include "render/words/shell.hpp"

#include "base/os/environment.hpp"
#include "base/text/unicode.hpp"

namespace vksi {
namespace {

std::string quoted_for_posix(std::string_view word) {
    // zsh expands a word that starts with =.
    if (is_made_of(word, "-./:,=") && !word.starts_with('=')) return std::string(word);
    std::string quoted = "'";
    for (const char letter : word) {
        // A backslash goes outside the quotes too, since fish gives it a meaning within them.
        if (letter == '\'' || letter == '\\') {
            quoted += {'\'', '\\', letter, '\''};
        } else {
            quoted += letter;
        }
    }
    return quoted + "'";
}

// No quoting hides these from both of Windows' shells. PowerShell also takes typographic quotes for real ones.
bool is_unsafe_on_windows(const std::string& word) {
    return word.find_first_of("\"%!$`") != std::string::npos || has_text(word, "\xE2\x80") || word.ends_with('\\');
}

}  // namespace

std::string shell_word(const std::string& word, const Shell& shell, std::string_view placeholder) {
    if (printable(word) != word) return std::string(placeholder);
    if (word.empty()) return "\"\"";
    if (shell.is_windows) {
        if (is_unsafe_on_windows(word)) return std::string(placeholder);
        return is_made_of(word, "-./:") ? word : cat("\"", word, "\"");
    }
    if (word.starts_with("~/")) return "~/" + quoted_for_posix(word.substr(2));
    return quoted_for_posix(word);
}

std::string path_word(const std::string& path, const Shell& shell) {
    if (path.starts_with('-') && path != "-") return "FILE";
    return shell_word(path, shell, "FILE");
}

std::string variable_word(const std::string& variable, const Shell& shell) {
    if (shell.is_windows) return cat("\"", variable, "\"");
    const std::string name = name_in(variable);
    return cat(name, "=", quoted_for_posix(variable.substr(name.size() + 1)));
}

}  // namespace vksi

#include "base/os/private_paths.hpp"

#include <array>
#include "base/os/system.hpp"
#include "base/text/unicode.hpp"

namespace vksi {
namespace {

constexpr std::string_view separators = "/\\";

// Systems put a folder for each user under these, so the name need not be known. Under sudo it is not ours.
bool holds_user_folders(std::string folders) {
    std::ranges::replace(folders, '\\', '/');
    const auto is_among_them = [&](const char* parent) { return has_text(lower("/" + folders), parent); };
    return std::ranges::any_of(std::array{"/home/", "users", "/media/"}, is_among_them);
}

bool may_name_somebody(const std::string& folders) {
    if (holds_user_folders(folders)) return true;
    for (const char* const variable : {"USER", "LOGNAME", "USERNAME", "SUDO_USER", "DOAS_USER"}) {
        const std::string name = get_env(variable);
        if (!name.empty() && has_text(folders, name)) return true;
    }
    return false;
}

// Works on a part of a message that holds one path at most. A folder's name may have spaces in it.
std::string without_folders_in_clause(std::string_view clause) {
    const size_t first_separator = clause.find_first_of(separators);
    if (first_separator == std::string_view::npos) return std::string(clause);
    const size_t before_path = clause.find_last_of(" \"'(", first_separator);
    const size_t start = before_path == std::string_view::npos ? 0 : before_path + 1;
    return cat(clause.substr(0, start), clause.substr(clause.find_last_of(separators) + 1));
}

}  // namespace

std::string public_path(const std::string& path) {
    const std::string home = get_env("HOME");
    std::string shown = path;
    if (home.size() > 1 && path.starts_with(home + "/")) shown = cat("~", path.substr(home.size()));
    const size_t name_start = shown.find_last_of(separators) + 1;
    if (may_name_somebody(shown.substr(0, name_start))) shown.erase(0, name_start);
    return repair_utf8(shown);
}

std::string below_personal_folders(const std::string& path) {
    if (!to_path(path).has_root_path() && !path.starts_with("..")) return path;
    const std::string home = get_env("HOME");
    std::string rest = path;
    if (home.size() > 1 && path.starts_with(home + "/")) rest.erase(0, home.size() + 1);
    bool is_a_users_folder = false;
    while (is_a_users_folder || may_name_somebody(rest.substr(0, rest.find_last_of(separators) + 1))) {
        const std::string dropped = rest.substr(0, rest.find_first_of(separators) + 1);
        rest.erase(0, dropped.size());
        is_a_users_folder = holds_user_folders(dropped);
    }
    return rest;
}

std::string public_word(const std::string& word) {
    const size_t equals = word.find('=');
    const size_t path_start = equals < word.find_first_of(separators) ? equals + 1 : 0;
    return word.substr(0, path_start) + public_path(word.substr(path_start));
}

std::string without_folders(std::string_view message) {
    std::string text;
    while (true) {
        const size_t end = message.find(": ");
        text += without_folders_in_clause(message.substr(0, end));
        if (end == std::string_view::npos) return text;
        text += ": ";
        message.remove_prefix(end + 2);
    }
}

}  // namespace vksi

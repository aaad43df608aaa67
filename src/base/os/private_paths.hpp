#pragma once

// Reports are attached to public bugs, so the paths in them must not tell who the user is.

#include "base/text/text.hpp"

namespace vksi {

// Returns the path as it may stand in a report. One in the home folder starts with ~, and one whose folders may hold
// somebody's name is reduced to its file name. Any other is kept, so that a command with it still works.
std::string public_path(const std::string& path);

// Returns the path from below the folder that may hold somebody's name. It still tells files apart, but leads nowhere.
// A path within the working folder is kept whole, since its folders are the names that the user has for the files.
std::string below_personal_folders(const std::string& path);

// Applies public_path() to a word of a command, which may be a path, or end in one as --config=PATH does.
std::string public_word(const std::string& word);

// Reduces each path in another program's message to its file name.
std::string without_folders(std::string_view message);

}  // namespace vksi

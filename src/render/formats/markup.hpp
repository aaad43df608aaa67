#pragma once

// What XML, HTML and Markdown share.

#include <string>
#include <string_view>

namespace vksi {

// Makes foreign text safe for XML and HTML, in elements and in attributes.
std::string escape_markup(std::string_view text);
// A saved report can hold any address, so only the specification's become links.
bool is_spec_link(std::string_view address);

}  // namespace vksi

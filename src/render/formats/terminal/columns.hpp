#pragma once

// Fitting a table's columns onto a page.

#include "render/formats/terminal/page.hpp"

namespace vksi {

// If the columns do not fit, the labels get lines of their own, and at last each row does.
void add_table(Page& page, const Table& table);
// If the columns do not fit, the rest of them follow in tables of their own. Each block must have one row.
void add_table_in_parts(Page& page, const Table& table);

}  // namespace vksi

#pragma once

#include "runtime/network/formats/edge_layout.hpp"

/// A table without a header is read as source, target, weight and time. Other files can pass for one, and the checks
/// here refuse those. They throw InputError.
namespace lento {

inline constexpr const char* link_table_remedy = "list one link a line, under the header source,target,weight";

/// Checks the sampled rows together.
void require_bare_links(const Table& table, const EdgeLayout& layout);

/// Checks that one row has a link's cells.
void require_bare_link(const Table& table, const Row& row);

}  // namespace lento

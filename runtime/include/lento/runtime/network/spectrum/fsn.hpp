#pragma once

#include <lento/runtime/network/spectrum/spectrum.hpp>

namespace lento {

/// The paper's FSN network: the links whose source is slower. Entries equal to 1e-9 tie, and a tie drops the link
/// unless it is a follower's last way to a leader.
[[nodiscard]] Mask fsn_links(const Graph& graph, const Plant& plant, const SlowestMode& mode);

/// Algorithm 2 on the FSN network: each follower keeps its heaviest link, and leaders keep none.
[[nodiscard]] Mask fsn_tree(const Graph& graph, const Plant& plant, const SlowestMode& mode);

}  // namespace lento

#pragma once

#include <filesystem>

#include <lento/runtime/network/builder.hpp>
#include <lento/runtime/network/read_options.hpp>

namespace lento {

/// Reads a network in any of the formats of docs/networks.md. Throws InputError rather than guess.
[[nodiscard]] LoadedNetwork read_network(const std::filesystem::path& path, const ReadOptions& options = {});

/// The same for a file that is already in memory. `name` stands for the file in errors.
[[nodiscard]] LoadedNetwork parse_network(const std::string& name, std::string bytes, const ReadOptions& options = {});

/// Applies `reverse`, `two_way` and `ignore_weights`.
[[nodiscard]] LoadedNetwork with_link_options(LoadedNetwork loaded, const ReadOptions& options);

/// Gives `network` the positions in a table of `agent,x,y`, or with those names in any order. Rows for other agents are
/// passed over.
void read_positions(const std::filesystem::path& path, Network& network);

}  // namespace lento

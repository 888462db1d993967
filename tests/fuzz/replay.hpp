// A short, seeded stand-in for the fuzzer, which needs no special compiler.
#pragma once

#include <algorithm>
#include <filesystem>
#include <fstream>
#include <iterator>
#include <random>
#include <stdexcept>
#include <string>
#include <string_view>
#include <vector>

inline std::vector<std::string> read_seeds(const std::string& name) {
  std::vector<std::string> seeds;
  const auto folder = std::filesystem::path(__FILE__).parent_path() / "seeds" / name;
  for (const auto& entry : std::filesystem::directory_iterator(folder)) {
    std::ifstream file(entry.path(), std::ios::binary);
    seeds.emplace_back(std::istreambuf_iterator<char>(file), std::istreambuf_iterator<char>());
  }
  std::sort(seeds.begin(), seeds.end());
  return seeds;
}

inline void mutate(std::string& bytes, const std::string& donor, std::mt19937_64& random) {
  const std::vector<std::string_view> tokens{"\n", "\r", "\"",  ",",   ";",     "\t",          " ",
                                             "-",  ".",  "nan", "inf", "1e999", "99999999999", "\xFF"};
  const std::size_t at = random() % (bytes.size() + 1), length = 1 + random() % 12;
  switch (random() % 4) {
    case 0:
      bytes.erase(at, length);
      break;
    case 1:
      bytes.replace(at, 1, 1, static_cast<char>(random()));
      break;
    case 2:
      bytes.insert(at, tokens[random() % tokens.size()]);
      break;
    default:
      bytes.insert(at, donor.substr(random() % (donor.size() + 1), 3 * length));
  }
}

/// Runs `target` on the files in seeds/NAME/ and on `rounds` mutations of them, and returns the number of
/// runs. If the target throws, so does this, with the input in the message.
inline std::size_t replay_mutations(const std::string& name, void (*target)(std::string_view),
                                    std::size_t rounds = 2000) {
  const std::vector<std::string> seeds = read_seeds(name);
  if (seeds.empty()) return 0;
  std::mt19937_64 random(1);
  for (std::size_t run = 0; run < seeds.size() + rounds; ++run) {
    std::string bytes = seeds[run % seeds.size()];
    for (auto left = run < seeds.size() ? 0 : 1 + random() % 4; left > 0; --left) {
      mutate(bytes, seeds[random() % seeds.size()], random);
    }
    try {
      target(bytes);
    } catch (const std::exception& error) {
      throw std::logic_error(error.what() + ("\non this input:\n" + bytes));
    }
  }
  return seeds.size() + rounds;
}

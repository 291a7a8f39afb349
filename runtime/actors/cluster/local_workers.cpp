#include <condition_variable>
#include <csignal>
#include <future>
#include <spawn.h>
#include <sys/wait.h>
#include <thread>
#include <unistd.h>

#include <fmt/format.h>

#include "runtime/actors/cluster/endpoint.hpp"
#include "runtime/actors/cluster/local_workers.hpp"
#include "runtime/base/resources.hpp"

namespace lento {

LocalWorkers::LocalWorkers(const std::filesystem::path& program, const Endpoint& supervisor, const RunKey& key,
                           unsigned count, unsigned threads) {
  std::packaged_task<void()> start_all([&] {
    for (; started_ < count; ++started_) start(program, supervisor, key, threads);
  });
  std::future<void> started = start_all.get_future();
  static_cast<void>(startable_threads(1, 1));  // For its error, which names the remedy.
  parent_ = std::jthread([task = std::move(start_all)](const std::stop_token& stop) mutable {
    task();
    std::mutex mutex;
    std::unique_lock lock(mutex);
    std::condition_variable_any().wait(lock, stop, [] { return false; });
  });
  started.get();
}

void LocalWorkers::start(const std::filesystem::path& program, const Endpoint& supervisor, const RunKey& key,
                         unsigned threads) {
  std::vector<std::string> words{program.string(),        "worker", "--join", to_string(supervisor), "--threads",
                                 std::to_string(threads), "--local"};
  std::vector<char*> arguments;
  arguments.reserve(words.size() + 1);
  for (std::string& word : words) arguments.push_back(word.data());
  arguments.push_back(nullptr);
  // Any user can read a process's arguments, but not its environment. Of two entries with one name, the first counts.
  std::string key_entry = fmt::format("{}={}", RunKey::variable, key.text);
  std::vector<char*> environment{key_entry.data()};
  for (char** entry = environ; *entry != nullptr; ++entry) environment.push_back(*entry);
  environment.push_back(nullptr);
  // In a process group of their own they do not get the terminal's Ctrl-C, which would look like a lost worker.
  posix_spawnattr_t attributes;
  posix_spawnattr_init(&attributes);
  posix_spawnattr_setflags(&attributes, POSIX_SPAWN_SETPGROUP);
  pid_t process = 0;
  const int error = posix_spawnp(&process, program.c_str(), nullptr, &attributes, arguments.data(), environment.data());
  posix_spawnattr_destroy(&attributes);
  if (error != 0) {
    kill_all();
    throw RunError(
        fmt::format("cannot start a worker with {}: {}", program.string(), std::generic_category().message(error)));
  }
  running_.push_back(process);
}

LocalWorkers::~LocalWorkers() { kill_all(); }

void LocalWorkers::kill_all() {
  // A worker has nothing to save, and this ends a frozen one too.
  for (const pid_t process : running_) kill(process, SIGKILL);
  for (const pid_t process : running_) waitpid(process, nullptr, 0);
}

bool LocalWorkers::any_ended() {
  std::erase_if(running_, [](pid_t process) { return waitpid(process, nullptr, WNOHANG) != 0; });
  return running_.size() < started_;
}

}  // namespace lento

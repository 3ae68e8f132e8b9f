#include "sim/regression/process_pool.hpp"

#include <fmt/format.h>
#include <sys/wait.h>
#include <unistd.h>
#ifdef __linux__
#include <sys/prctl.h>
#endif

#include <array>
#include <cerrno>
#include <chrono>
#include <csignal>
#include <cstdio>
#include <cstring>
#include <list>
#include <memory>
#include <system_error>
#include <thread>

namespace riskway {
namespace {

/// A nameless file, which unlike a pipe never blocks the writer.
class Capture {
 public:
  Capture() {
    if (!file_) throw std::system_error(errno, std::generic_category(), "cannot make a temporary file");
  }

  [[nodiscard]] int descriptor() const { return fileno(file_.get()); }

  [[nodiscard]] std::string text() const {
    std::string text;
    std::array<char, 4096> block{};
    for (ssize_t size = 0; (size = pread(descriptor(), block.data(), block.size(), std::ssize(text))) > 0;) {
      text.append(block.data(), size);
    }
    return text;
  }

 private:
  std::unique_ptr<std::FILE, int (*)(std::FILE*)> file_{std::tmpfile(), &std::fclose};
};

class Child {
 public:
  Child(std::size_t index, std::vector<std::string> command) : index_(index) {
    std::vector<char*> words;
    words.reserve(command.size() + 1);
    for (std::string& word : command) words.push_back(word.data());
    words.push_back(nullptr);
    const std::array descriptors{out_.descriptor(), error_.descriptor()};
    id_ = fork();
    if (id_ < 0) throw std::system_error(errno, std::generic_category(), "cannot start a process");
    if (id_ > 0) return;
#ifdef __linux__
    prctl(PR_SET_PDEATHSIG, SIGKILL);
#endif
    dup2(descriptors[0], STDOUT_FILENO);
    dup2(descriptors[1], STDERR_FILENO);
    execv(words[0], words.data());
    _exit(127);
  }
  Child(const Child&) = delete;
  Child& operator=(const Child&) = delete;
  ~Child() { stop(); }

  [[nodiscard]] std::size_t index() const { return index_; }

  std::optional<JobEnd> poll(double timeout) {
    JobEnd end;
    end.seconds = std::chrono::duration<double>(std::chrono::steady_clock::now() - began_).count();
    if (int status = 0; waitpid(id_, &status, WNOHANG) == id_) {
      id_ = 0;
      if (WIFEXITED(status)) end.status = WEXITSTATUS(status);
      end.how = end.status ? fmt::format("ended with status {}", *end.status)
                           : fmt::format("was killed by signal {} ({})", WTERMSIG(status), strsignal(WTERMSIG(status)));
    } else if (end.seconds > timeout) {
      stop();
      end.how = fmt::format("was stopped, as it gave no result in {:g} s", timeout);
    } else {
      return std::nullopt;
    }
    end.out = out_.text();
    end.error = error_.text();
    return end;
  }

 private:
  void stop() {
    if (id_ <= 0) return;
    kill(id_, SIGKILL);
    waitpid(id_, nullptr, 0);
    id_ = 0;
  }

  std::size_t index_;
  Capture out_;
  Capture error_;
  pid_t id_ = 0;
  std::chrono::steady_clock::time_point began_ = std::chrono::steady_clock::now();
};

}  // namespace

void run_jobs(std::span<const Job> jobs, int parallel, double timeout,
              const std::function<void(std::size_t, const JobEnd&)>& on_end) {
  std::signal(SIGCHLD, SIG_DFL);  // if it was inherited as ignored, no status could be read
  std::list<Child> running;
  for (std::size_t next = 0; next < jobs.size() || !running.empty();) {
    for (; next < jobs.size() && std::ssize(running) < std::max(parallel, 1); ++next) {
      running.emplace_back(next, jobs[next].command);
    }
    std::this_thread::sleep_for(std::chrono::milliseconds(2));
    running.remove_if([&](Child& child) {
      const std::optional<JobEnd> end = child.poll(timeout);
      if (end) on_end(child.index(), *end);
      return end.has_value();
    });
  }
}

}  // namespace riskway

#include "sim/render/window/window.hpp"

#include <fcntl.h>
#include <fmt/format.h>
#include <sys/resource.h>
#include <sys/wait.h>
#include <unistd.h>

#include <SFML/Graphics.hpp>
#include <cctype>
#include <csignal>
#include <cstdio>
#include <cstdlib>
#include <map>

#include "sim/render/window/player.hpp"

// Last, as its macros clash with names in Eigen and SFML.
#include <X11/Xlib.h>

namespace riskway::render {
namespace {

constexpr int no_server = 10;
constexpr int no_opengl = 11;

[[noreturn]] void try_display() {
  constexpr unsigned patience = 8;  // s
  alarm(patience);
  const rlimit no_core{0, 0};
  setrlimit(RLIMIT_CORE, &no_core);
  dup2(open("/dev/null", O_WRONLY), STDERR_FILENO);
  Display* display = XOpenDisplay(nullptr);
  if (display == nullptr) _exit(no_server);
  int unused = 0;
  if (XQueryExtension(display, "GLX", &unused, &unused, &unused) == 0) _exit(no_opengl);
  sf::Texture texture;
  _exit(texture.create(1, 1) ? 0 : no_opengl);
}

/// Xlib allows no return from this.
int on_lost_display(Display* /*display*/) {
  std::fputs("error: the window's display has gone\n", stderr);
  _exit(3);
}

void press_key(const sf::Event::KeyEvent& key, sf::Window& window, Player& player) {
  static const std::map<sf::Keyboard::Key, std::string_view> names{
      {sf::Keyboard::Left, "left"}, {sf::Keyboard::Right, "right"}, {sf::Keyboard::Up, "up"},
      {sf::Keyboard::Down, "down"}, {sf::Keyboard::Home, "home"},   {sf::Keyboard::End, "end"},
      {sf::Keyboard::F1, "h"}};
  if (const auto name = names.find(key.code); name != names.end()) player.press(name->second, key.shift);
  if (key.code == sf::Keyboard::Escape && !player.dismiss()) window.close();
}

/// Returns whether the picture may have changed.
bool handle(const sf::Event& event, sf::RenderWindow& window, Player& player) {
  const auto place_of = [](const auto& mouse) { return Point(mouse.x, mouse.y); };
  switch (event.type) {
    case sf::Event::Closed:
      window.close();
      break;
    case sf::Event::Resized:
      player.resize(static_cast<int>(event.size.width), static_cast<int>(event.size.height));
      break;
    case sf::Event::KeyPressed:
      press_key(event.key, window, player);
      break;
    case sf::Event::TextEntered:  // unlike a key's code, this follows the keyboard's layout
      if (event.text.unicode < 128) {
        const std::string letter(1, static_cast<char>(std::tolower(static_cast<int>(event.text.unicode))));
        letter == "q" ? window.close() : player.press(letter, false);
      }
      break;
    case sf::Event::MouseButtonPressed:
      if (event.mouseButton.button == sf::Mouse::Left) player.mouse_down(place_of(event.mouseButton));
      break;
    case sf::Event::MouseButtonReleased:
      if (event.mouseButton.button == sf::Mouse::Left) player.mouse_up(place_of(event.mouseButton));
      break;
    case sf::Event::MouseMoved:
      return player.mouse_move(place_of(event.mouseMove));
    case sf::Event::MouseWheelScrolled:
      player.zoom_at(place_of(event.mouseWheelScroll), event.mouseWheelScroll.delta);
      break;
    default:
      return false;
  }
  return true;
}

void upload(const Image& image, sf::Texture& texture) {
  std::vector<sf::Uint8> bytes(4 * image.pixels.size(), 255);
  for (std::size_t k = 0; k < image.pixels.size(); ++k) {
    for (unsigned channel = 0; channel < 3; ++channel) {
      bytes[4 * k + channel] = static_cast<sf::Uint8>(image.pixels[k] >> (16 - 8 * channel));
    }
  }
  const sf::Vector2u size(image.width, image.height);
  if (texture.getSize() != size && !texture.create(size.x, size.y)) {
    throw std::runtime_error("the window is too large for this display's OpenGL");
  }
  texture.update(bytes.data());
}

}  // namespace

std::optional<std::string> display_problem() {
  const char* name = std::getenv("DISPLAY");
  if (name == nullptr || *name == '\0') return "there is no display (DISPLAY is not set)";
  const pid_t child = fork();
  if (child == 0) try_display();
  int status = 0;
  if (child < 0 || waitpid(child, &status, 0) < 0) return "the display cannot be tried";
  if (status == 0) return std::nullopt;
  const bool is_silent = WIFEXITED(status) ? WEXITSTATUS(status) == no_server : WTERMSIG(status) == SIGALRM;
  return fmt::format("the display '{}' {}", name, is_silent ? "does not answer" : "has no working OpenGL");
}

void show_window(RunLog& log, const View& view, bool is_paused) {
  const sf::Time frame_time = sf::seconds(1.0F / 60);
  const sf::Time repaint_time = sf::seconds(0.25F);  // SFML does not tell when a window is uncovered
  Player player(log, view, is_paused);
  sf::err().rdbuf(nullptr);  // it would complain of what does no harm, such as a lack of vertical sync
  XSetIOErrorHandler(on_lost_display);
  sf::RenderWindow window(sf::VideoMode(view.width, view.height), "riskway");
  sf::Texture texture;
  sf::Clock since_frame;
  sf::Clock since_paint;
  std::string title;
  for (bool has_changed = true; window.isOpen(); has_changed = false) {
    has_changed |= player.advance(since_frame.restart().asSeconds());
    for (sf::Event event{}; window.isOpen() && window.pollEvent(event);) has_changed |= handle(event, window, player);
    if (!window.isOpen()) break;
    if (has_changed) upload(player.picture(), texture);
    if (has_changed || since_paint.getElapsedTime() > repaint_time) {
      window.setView(sf::View(sf::FloatRect({0, 0}, sf::Vector2f(texture.getSize()))));
      window.draw(sf::Sprite(texture), sf::BlendNone);
      window.display();
      since_paint.restart();
    }
    if (title != player.title()) {
      title = player.title();
      window.setTitle(sf::String::fromUtf8(title.begin(), title.end()));
    }
    sf::sleep(frame_time - since_frame.getElapsedTime());
  }
}

}  // namespace riskway::render

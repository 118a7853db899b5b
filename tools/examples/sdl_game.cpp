// sdl_game FOLDER: a hall of braziers, in which to shoot the three red pillars. FOLDER is the `game` folder
// beside this file. The arrow keys walk and turn, space shoots, and escape quits.
#include "game/level.hpp"

#include <SDL.h>
#include <glm/ext.hpp>
#include <mote/gl.hpp>

#include <cstdio>
#include <set>
#include <utility>

namespace {

constexpr glm::vec3 stone(0.5F, 0.48F, 0.45F), red(0.8F, 0.1F, 0.08F), up(0, 0, 1);
constexpr int width = 800, height = 450, targets = 3;

// The targets come first.
const std::vector<Level::Box> boxes{
    {{8, 0, 1.5}, {0.5, 0.5, 1.5}, red},    {{20, 3, 1.5}, {0.5, 0.5, 1.5}, red},
    {{-14, -3, 1.5}, {0.5, 0.5, 1.5}, red}, {{0, 0, -0.5}, {40, 6, 0.5}, stone},
    {{0, 6.5, 2}, {40, 0.5, 2}, stone},     {{0, -6.5, 2}, {40, 0.5, 2}, stone},
    {{40, 0, 2}, {0.5, 6, 2}, stone},       {{-40, 0, 2}, {0.5, 6, 2}, stone},
    {{6, -2, 0.25}, {1, 1, 0.25}, stone}};

mote::Transform placed(glm::vec3 position, glm::quat rotation = {1, 0, 0, 0}) {
    return {{position.x, position.y, position.z}, {rotation.x, rotation.y, rotation.z, rotation.w}};
}

class Game {
public:
    explicit Game(const std::string& folder)
        : torch_(mote::Effect::load(folder + "/torch.json")),
          bolt_(mote::Effect::load(folder + "/bolt.json")),
          sparks_(mote::Effect::load(folder + "/sparks.json")) {
        world_.set_conventions({.up = MOTE_UP_Z});
        world_.set_level([this](std::span<const mote_segment> segments, std::span<mote_hit> hits) {
            for (size_t i = 0; i < segments.size(); ++i)
                hits[i] = level_.cast(segments[i]);
        });
        world_.set_budget(
            {.sleep_after = 0.5F, .max_distance = 30, .full_quality_distance = 12, .max_particles = 3000});
        world_.set_max_instances(sparks_, 8);

        for (int x = -36; x <= 36; x += 6)
            for (const float y : {-5.6F, 5.6F})
                world_.add(torch_, placed({x, y, 1.8F})).set_seed(static_cast<uint32_t>(x + 36) % 5);
        hand_ = world_.add(torch_);
        hand_.set_priority(1);
    }

    // Returns true once nothing is left that could make a frame hitch.
    bool load() {
        return renderer_.prepare(world_, torch_) && renderer_.prepare(world_, bolt_) &&
               renderer_.prepare(world_, sparks_);
    }

    void shoot() {
        mote::Instance bolt =
            world_.add(bolt_, placed(position_ + up * 1.2F + forward() * 0.5F, glm::angleAxis(heading_, up)));
        bolt.set_priority(1);
        bolt.set_can_sleep(false); // Its impact matters even where nobody sees it.
    }

    void update(float seconds, const Uint8* keys) {
        heading_ += static_cast<float>(keys[SDL_SCANCODE_LEFT] - keys[SDL_SCANCODE_RIGHT]) * 2 * seconds;
        const glm::vec3 next =
            position_ +
            forward() * static_cast<float>(keys[SDL_SCANCODE_UP] - keys[SDL_SCANCODE_DOWN]) * 5.F * seconds;
        if (std::ranges::none_of(boxes,
                                 [&](const Level::Box& box) { return box.is_near(next + up * 0.6F, 0.5F); }))
            position_ = next;
        const glm::vec3 hand = position_ + forward() * 1.3F + glm::cross(forward(), up) * 0.6F + up * 1.1F;

        hand_.set_transform(placed(position_));
        hand_.bind_emitter("flame", placed(hand));
        world_.update(seconds);
        for (const mote_event& event : world_.events())
            if (event.name == std::string_view("impact"))
                on_impact(glm::make_vec3(event.position), glm::make_vec3(event.normal));
    }

    void draw() {
        const glm::vec3 eye = position_ + up * 1.6F;
        const glm::mat4 view = glm::lookAt(eye, eye + forward() - up * 0.1F, up),
                        projection = glm::perspective(1.F, float{width} / height, 0.1F, 100.F);
        glClear(GL_COLOR_BUFFER_BIT | GL_DEPTH_BUFFER_BIT);
        level_.draw(projection * view, world_.lights(), position_ + forward() * 8.F);
        renderer_.draw(world_, {&view[0][0], &projection[0][0]});
    }

    std::string title() {
        const mote_statistics statistics = world_.statistics();
        return (hit_.size() == targets ? "You won" : "Targets hit: " + std::to_string(hit_.size())) + " | " +
               std::to_string(statistics.particles) + " particles | " +
               std::to_string(statistics.sleeping_instances) + " of " + std::to_string(statistics.instances) +
               " effects asleep";
    }

private:
    glm::vec3 forward() const { return {std::cos(heading_), std::sin(heading_), 0}; }

    // A real game would also play a sound here.
    void on_impact(glm::vec3 position, glm::vec3 normal) {
        const auto box =
            std::ranges::find_if(
                boxes, [&](const Level::Box& candidate) { return candidate.is_near(position, 0.01F); }) -
            boxes.begin();
        if (box < targets)
            hit_.insert(box);
        std::printf("impact at %.2f %.2f %.2f\n", position.x, position.y, position.z);
        std::fflush(stdout);
        world_.add(sparks_, placed(position, glm::quat(up, normal)))
            .set_tint(box < targets ? std::array{1.F, 0.5F, 0.1F, 1.F} : std::array{0.2F, 0.5F, 1.F, 1.F});
    }

    Level level_{boxes};
    mote::GlRenderer renderer_{SDL_GL_GetProcAddress};
    mote::World world_ = renderer_.make_world();
    mote::Effect torch_, bolt_, sparks_;
    mote::Instance hand_;
    glm::vec3 position_{0};
    float heading_ = 0; // Radians from +X.
    std::set<ptrdiff_t> hit_;
};

void play(SDL_Window* window, const char* folder) {
    Game game(folder);
    for (Uint64 last = SDL_GetTicks64();; SDL_GL_SwapWindow(window)) {
        const bool is_loaded = game.load();
        for (SDL_Event event; SDL_PollEvent(&event) != 0;) {
            const SDL_Keycode key = event.type == SDL_KEYDOWN ? event.key.keysym.sym : SDLK_UNKNOWN;
            if (event.type == SDL_QUIT || key == SDLK_ESCAPE)
                return;
            if (key == SDLK_SPACE)
                game.shoot();
        }
        const Uint64 now = SDL_GetTicks64();
        const float seconds = std::min(static_cast<float>(now - std::exchange(last, now)) / 1000, 0.1F);
        if (!is_loaded)
            continue;
        game.update(seconds, SDL_GetKeyboardState(nullptr));
        game.draw();
        SDL_SetWindowTitle(window, game.title().c_str());
    }
}

} // namespace

int main(int argc, char** argv) try {
    if (argc != 2)
        throw std::invalid_argument("usage: sdl_game FOLDER");
    SDL_Init(SDL_INIT_VIDEO);
    SDL_GL_SetAttribute(SDL_GL_CONTEXT_PROFILE_MASK, SDL_GL_CONTEXT_PROFILE_CORE);
    SDL_GL_SetAttribute(SDL_GL_CONTEXT_MAJOR_VERSION, 3);
    SDL_GL_SetAttribute(SDL_GL_CONTEXT_MINOR_VERSION, 3);
    SDL_GL_SetAttribute(SDL_GL_DEPTH_SIZE, 24);
    SDL_Window* const window = SDL_CreateWindow("Loading", SDL_WINDOWPOS_CENTERED, SDL_WINDOWPOS_CENTERED,
                                                width, height, SDL_WINDOW_OPENGL);
    if (window == nullptr || SDL_GL_CreateContext(window) == nullptr)
        throw std::runtime_error(SDL_GetError());
    gladLoadGL(reinterpret_cast<GLADloadfunc>(SDL_GL_GetProcAddress));
    play(window, argv[1]);
    SDL_Quit();
    return 0;
} catch (const std::exception& error) {
    std::fprintf(stderr, "%s\n", error.what());
    return 1;
}

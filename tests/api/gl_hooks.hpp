#pragma once

#include <functional>
#include <type_traits>
#include <vector>

// Replaces OpenGL's function pointers until it is destroyed. Create it after the renderer, which loads them.
class GlHooks {
public:
    GlHooks() = default;
    ~GlHooks() {
        for (const std::function<void()>& restore : restores_)
            restore();
    }
    GlHooks(const GlHooks&) = delete;
    GlHooks& operator=(const GlHooks&) = delete;

    // The driver's own function.
    template <auto* Function>
    static inline std::remove_reference_t<decltype(*Function)> real;

    template <auto* Function, class Replacement>
    void hook(Replacement replacement) {
        real<Function> = *Function;
        *Function = replacement;
        restores_.emplace_back([] { *Function = real<Function>; });
    }

    // Calls the observer, which captures nothing, with the arguments of each call, and then the driver.
    template <auto* Function, class Observer>
    void observe(Observer /*observer*/) {
        hook<Function>([](auto... arguments) {
            Observer{}(arguments...);
            return real<Function>(arguments...);
        });
    }

private:
    std::vector<std::function<void()>> restores_;
};

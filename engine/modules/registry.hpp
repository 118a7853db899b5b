#pragma once

// Each module is one source file that defines a factory function. MOTE_REGISTRY declares the functions in
// LIST and defines Base::variants() from them.
#define MOTE_DECLARE(Base, function) Variant<Base> function();
#define MOTE_CALL(Base, function) function(),
#define MOTE_REGISTRY(Base, LIST)                                                                            \
    LIST(MOTE_DECLARE)                                                                                       \
    const std::vector<Variant<Base>>& Base::variants() {                                                     \
        static const std::vector all{LIST(MOTE_CALL)};                                                       \
        return all;                                                                                          \
    }

#pragma once

// A module is one file, which defines the function that its family's registry names.
#define MOTE_DECLARE(Base, function) Variant<Base> function();
#define MOTE_CALL(Base, function) function(),
#define MOTE_REGISTRY(Base, LIST)                                                                            \
    LIST(MOTE_DECLARE)                                                                                       \
    const std::vector<Variant<Base>>& Base::variants() {                                                     \
        static const std::vector all{LIST(MOTE_CALL)};                                                       \
        return all;                                                                                          \
    }

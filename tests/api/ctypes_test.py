"""The shared library, from Python. Run as: ctypes_test.py LIBRARY"""

import ctypes as c
import pathlib
import re
import subprocess
import sys
import unittest

LIBRARY = sys.argv.pop(1)
HEADER = (pathlib.Path(__file__).parents[2] / "engine/include/mote/mote.h").read_text()
DECLARED = {
    name: (result, parameters)
    for result, name, parameters in re.findall(r"^MOTE_API (.+?) (mote_\w+)\(([^;]*)\);", HEADER, re.MULTILINE)
}
OK, INVALID_ARGUMENT = 0, 2

mote = c.CDLL(LIBRARY)
mote.mote_last_error.restype = c.c_char_p


class Batch(c.Structure):
    _fields_ = (
        ("material", c.c_void_p),
        ("particles", c.POINTER(c.c_float)),
        ("count", c.c_size_t),
        ("strip_length", c.c_uint32),
        ("writes_depth", c.c_int32),
        ("reserved", c.c_void_p * 2),
    )


class SharedLibrary(unittest.TestCase):
    def test_it_exports_the_header_and_nothing_else(self):
        symbols = subprocess.check_output(["nm", "--dynamic", "--defined-only", "--just-symbols", LIBRARY], text=True)
        self.assertEqual(set(symbols.split()), set(DECLARED))

    def test_it_links_no_opengl(self):
        self.assertNotRegex(subprocess.check_output(["ldd", LIBRARY], text=True), r"lib(E?GL|OpenGL|glfw|X11)")

    def test_null_is_an_error_in_every_call(self):
        for name, (result, parameters) in DECLARED.items():
            arguments = [c.c_double(0) if re.match(r"\s*double \w", p) else None for p in parameters.split(",")]
            with self.subTest(name):
                status = getattr(mote, name)(*arguments)
                if result == "mote_status":
                    self.assertEqual(status, INVALID_ARGUMENT)
                    self.assertIn(b"null", mote.mote_last_error())

    def test_a_particle_falls(self):
        text = b'{"emitters": [{"bursts": [{"count": 1}], "speed": 0, "forces": ["gravity"]}]}'
        effect, world, batches, count = c.c_void_p(), c.c_void_p(), c.POINTER(Batch)(), c.c_size_t()
        identity = (c.c_float * 16)(*(i % 5 == 0 for i in range(16)))
        self.assertEqual(mote.mote_effect_parse(text, c.c_size_t(len(text)), None, None, c.byref(effect)), OK)
        self.assertEqual(mote.mote_world_create(1, None, c.byref(world)), OK)
        self.assertEqual(mote.mote_world_add(world, effect, None, None), OK)
        self.assertEqual(mote.mote_world_update(world, c.c_double(0.21)), OK)
        self.assertEqual(mote.mote_world_batches(world, identity, identity, c.byref(batches), c.byref(count)), OK)
        self.assertEqual((count.value, batches[0].count), (1, 1))
        self.assertAlmostEqual(batches[0].particles[1], -9.81 * 0.21**2 / 2, places=5)
        mote.mote_world_free(world)
        mote.mote_effect_free(effect)


unittest.main()

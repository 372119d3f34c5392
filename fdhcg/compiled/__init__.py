"""Builds, caches and calls machine code. No mathematics.

Numba, in a process of its own, turns a program's source into LLVM bitcode. That is good for the
same source, system, architecture and major version of LLVM. llvmlite turns it into machine code in
a few seconds, which is good for the same processor and llvmlite too. A wheel holds both, with code
for x86-64-v3 and v4 or else for the building machine. A run takes the latest stage that matches,
makes the rest and caches it. One process compiles while those that share its cache wait.

Start with loader.py, which is what callers use, and program.py. pipeline.py leads through the
stages: numba_process.py runs bitcode.py, llvm_backend.py makes the machine code, and cache.py keeps
both. Source that is to be compiled uses jit.py and records.py.

To add a program, declare a `Program`, give its module an `entry`, and list it under `programs` in
pyproject.toml. Its source is whatever that module imports from fdhcg by absolute name. It may not
allocate, or import more than NumPy, Numba and llvmlite. Arithmetic is strict IEEE, so results do
not depend on the processor. A call releases the GIL.

`load` may return None, so each caller needs a way on without its program: the kernel has the
reference search, the float simplex the rational one, and the fast checker the plain one. Compiling
uses private parts of Numba and llvmlite, so pyproject.toml admits only tested minor versions.
"""

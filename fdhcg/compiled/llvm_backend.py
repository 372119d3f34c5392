"""From LLVM bitcode to machine code, and from that to an address, with llvmlite alone."""

from typing import Any, NamedTuple

import llvmlite
import llvmlite.binding as llvm

from fdhcg.compiled.program import SYMBOL, CompilingError

_V3 = "avx avx2 bmi bmi2 cx16 f16c fma lzcnt movbe popcnt sahf sse3 sse4.1 sse4.2 ssse3 xsave"
# Best first. Their code is within a few percent of that for any one processor of the level.
_X86_LEVELS = {"x86-64-v4": f"{_V3} avx512bw avx512cd avx512dq avx512f avx512vl", "x86-64-v3": _V3}

_engines: list[Any] = []  # each owns the memory of its code


class Processor(NamedTuple):
    """A target for machine code, by LLVM's name for it and its list of features."""

    name: str
    features: str = ""


def platform() -> str:
    """Describe all that bitcode depends on besides its source, for a key in the cache."""
    return f"{llvm.get_process_triple()} LLVM {llvm.llvm_version_info[0]}"


def describe(processor: Processor) -> str:
    """Describe all that machine code depends on besides its source, for a key in the cache."""
    return f"{platform()} llvmlite {llvmlite.__version__} {processor.name} {processor.features}"


def usable() -> list[Processor]:
    """List the targets whose code runs here: this processor, then the x86 levels that it meets."""
    try:
        features = llvm.get_host_cpu_features()
    except RuntimeError:
        return [Processor(llvm.get_host_cpu_name())]
    met = (name for name, needs in _X86_LEVELS.items() if all(map(features.get, needs.split())))
    return [Processor(llvm.get_host_cpu_name(), features.flatten()), *map(Processor, met)]


def shipped() -> list[Processor]:
    """List the targets for which a wheel that is built here holds machine code."""
    host, *levels = usable()
    return list(map(Processor, _X86_LEVELS)) if levels else [host]


def simplify(module: Any) -> None:
    """Optimise a module in the ways that help on any processor. Loops are left to `generate`."""
    _optimise(module, _target_machine(Processor("")), loops=False)


def generate(bitcode: bytes, processor: Processor) -> bytes:
    """Optimise bitcode for a processor, and return it as an object file."""
    machine = _target_machine(processor)
    module = llvm.parse_bitcode(bitcode)
    _optimise(module, machine, loops=True)
    return bytes(machine.emit_object(module))


def require_executable_memory() -> None:
    """Raise CompilingError if the system forbids running code from memory.

    `link` would not notice the refusal, and the first call of its code would crash.
    """
    try:
        llvm.check_jit_execution()
    except OSError:
        raise CompilingError(
            "the system allows no executable memory, as under systemd's MemoryDenyWriteExecute "
            "or SELinux"
        ) from None


def link(code: bytes) -> int:
    """Put the code in memory for good, and return the address of its entry."""
    engine = llvm.create_mcjit_compiler(llvm.parse_assembly(""), _target_machine(Processor("")))
    engine.add_object_file(llvm.ObjectFileRef.from_data(code))
    engine.finalize_object()
    _engines.append(engine)
    if not (address := int(engine.get_function_address(SYMBOL))):
        raise CompilingError("llvmlite could not link it")
    return address


def _optimise(module: Any, machine: Any, *, loops: bool) -> None:
    tuning = llvm.create_pipeline_tuning_options(speed_level=3)
    tuning.loop_vectorization = tuning.loop_interleaving = tuning.loop_unrolling = loops
    tuning.slp_vectorization = False
    passes = llvm.create_pass_builder(machine, tuning)
    passes.getModulePassManager().run(module, passes)


def _target_machine(processor: Processor) -> Any:
    """Set LLVM up as Numba does for code that is loaded into a running process."""
    llvm.initialize_native_target()
    llvm.initialize_native_asmprinter()
    target = llvm.Target.from_triple(llvm.get_process_triple())
    relocation = {"x86": "static", "ppc": "pic"}.get(target.name[:3], "default")
    return target.create_target_machine(
        *processor, opt=3, reloc=relocation, codemodel="jitdefault", jit=True
    )

"""LLVM IR to ARMv6-M machine code that runs at any address. Later Cortex-M cores run it too."""

import io
import struct
from functools import cache
from typing import Any

from elftools.elf.elffile import ELFFile
from elftools.elf.enums import ENUM_RELOC_TYPE_ARM
from llvmlite import binding, ir

from .translate import Function, Untranslatable, translate

_TRIPLE = "thumbv6m-none-eabi"

# `movs r0, #0` and `eors r0, r0` leave the same registers and flags.
_MOVE_ZERO, _EXCLUSIVE_OR = b"\x00\x20", b"\x40\x40"

# With eight registers, what LLVM hoists or folds ends up on the stack: larger, and slower too.
# None of these turns on a pass that LLVM leaves off.
_OPTIONS = (
    "-disable-constant-hoisting",
    "-disable-lsr",
    "-disable-machine-cse",
    "-disable-machine-licm",
    "-jump-threading-threshold=0",
    "-pre-RA-sched=source",
    "-simplifycfg-branch-fold-threshold=0",
    "-simplifycfg-max-small-block-size=0",
    "-split-spill-mode=size",
)


def machine_code(function: Function, apart: tuple[str, ...] = ()) -> bytes:
    """`function` at offset 0, with the C calling convention, and all that it needs after it.

    The functions named in `apart` are not inlined, and so have the registers to themselves.
    """
    module = _optimised(translate(function), apart)
    return _link(ELFFile(io.BytesIO(_machine().emit_object(module))))


@cache
def _machine() -> binding.TargetMachine:
    binding.initialize_all_targets()
    binding.initialize_all_asmprinters()
    for option in _OPTIONS:
        binding.set_option("llvm", option)
    target = binding.Target.from_triple(_TRIPLE)
    return target.create_target_machine(cpu="cortex-m0plus", reloc="pic", codemodel="small")


def _optimised(program: ir.Module, apart: tuple[str, ...]) -> binding.ModuleRef:
    program.triple = _TRIPLE
    program.data_layout = str(_machine().target_data)
    for function in program.functions:
        for attribute in "minsize", "optsize", "nounwind":
            function.attributes.add(attribute)
        if function.name in apart:
            function.attributes.add("noinline")
        # Or a loop may become a call of memset. llvmlite's own `add` does not know this one.
        set.add(function.attributes, '"no-builtins"')
    module = binding.parse_assembly(str(program))
    module.verify()
    tuning = binding.create_pipeline_tuning_options(speed_level=2)
    tuning.loop_unrolling = False
    passes = binding.create_pass_builder(_machine(), tuning)
    passes.getModulePassManager().run(module, passes)
    return module


def _link(objects: Any) -> bytes:
    """Puts the tables after the code, and fills in its distances to them."""
    image = bytearray()
    starts = {}
    symbols = objects.get_section_by_name(".symtab")
    for index, section in enumerate(objects.iter_sections()):
        if section.name.startswith((".text", ".rodata")):
            image += bytes(-len(image) % 4)
            starts[index] = len(image)
            own = [each for each in symbols.iter_symbols() if each["st_shndx"] == index]
            image += _without_false_pointers(section.data(), own)
    for section in objects.iter_sections("SHT_REL"):
        for relocation in section.iter_relocations() if section["sh_info"] in starts else ():
            symbol = symbols.get_symbol(relocation["r_info_sym"])
            if relocation["r_info_type"] != ENUM_RELOC_TYPE_ARM["R_ARM_REL32"]:
                raise Untranslatable(f"the code needs a linker for {symbol.name}")
            at = starts[section["sh_info"]] + relocation["r_offset"]
            distance = starts[symbol["st_shndx"]] + symbol["st_value"] - at
            struct.pack_into("<i", image, at, struct.unpack_from("<i", image, at)[0] + distance)
    return bytes(image) + bytes(len(image) % 2)


def _without_false_pointers(section: bytes, symbols: list[Any]) -> bytearray:
    """A word that ends in `movs r0, #0` reads as an address in RAM, which the collector follows."""
    content = bytearray(section)
    is_code = {each["st_value"]: each.name == "$t" for each in symbols if each.name in ("$t", "$d")}
    in_code = False
    for at in range(0, len(content), 2):
        in_code = is_code.get(at, in_code)
        if in_code and at % 4 and content[at : at + 2] == _MOVE_ZERO and content[at - 2] % 16 == 0:
            content[at : at + 2] = _EXCLUSIVE_OR
    return content

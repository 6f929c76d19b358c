"""Writes the modules in include/ from the parts in bindings/fortran and the headers. With --check, compares.

Fortran 2008 needs a specific procedure for each type, kind and rank of a generic name; hence a generator.
No array may be class(*): gfortran 9 to 15 pass a component of an array, such as state%t, to that wrongly.
A numbered part holds declarations, a line `contains`, and procedures. Besides Fortran it may have:

    !@each SET ... !@end          the lines between, once for each member of SETS[SET], with its $variables
    !@each name: a b ... !@end    the same, with $name as a, then b
    !@if $flag statement          the statement, if the variable is `yes`
    !@status                      the declarations of stat and errmsg
    !@query owner type: a b       functions that return the results of bfsht_owner_a and bfsht_owner_b
    !@bind owner: a b             bindings to owner_a and owner_b, generic ones where those were repeated
    !@interface a                 a generic interface to the repetitions of a
    !@lend in: a b                calls that describe the arrays a and b in the buffers in(1) and in(2)
    !@lend in grid: a b           the same for a distributed plan's grid values, which may have its gaps
    !@give_back out: a b          calls that end those loans
    !@point in: a b               calls that point the views in(1) and in(2) at the arrays a and b
    !@copy a b                    in the module bfsht_mpi, the private types or procedures a and b of bfsht

The C function bfsht_x is c_x, and each of the header's functions must be called, but for those in NOT_CALLED.
"""

import itertools
import re
import sys
import textwrap
from collections.abc import Iterable, Iterator
from pathlib import Path
from string import Template

import c_header

ROOT = Path(__file__).resolve().parent.parent
PARTS = ROOT / "bindings" / "fortran"
INCLUDE = ROOT / "include"
INDENT = "   "
Variables = dict[str, str]

PRECISIONS = [
    {"kind": "c_double", "suffix": "", "single": ".false.", "real": "d", "complex": "z"},
    {"kind": "c_float", "suffix": "_f32", "single": ".true.", "real": "s", "complex": "c"},
]


def array(precision: Variables, base: str, rank: int) -> Variables:
    """One kind of array. Its id is the letter of its type in BLAS, and its rank. Its code numbers the id."""
    return precision | {
        "id": f"{precision[base]}{rank}",
        "code": str(10 * "dzsc".index(precision[base]) + rank),
        "type": f"{base}({precision['kind']})",
        "rank": str(rank),
        "shape": f"({', '.join(':' * rank)})",
        "first": f"({', '.join('1' * rank)})",
        "second": f"({', '.join('1' * (rank - 1) + '2')})",
        "slab": f"({', '.join(':' * (rank - 1) + '1')})" if rank > 1 else "(1:1)",
        "is_complex": ".true." if base == "complex" else ".false.",
        "width": "2" if base == "complex" else "1",
    }


def paired(one: Variables, other: Variables) -> Variables:
    """Coefficients, with the other array of a procedure under the names other_*."""
    return one | {"id": one["id"] + other["id"], "other_type": other["type"], "other_shape": other["shape"]}


def pairs(types: Iterable[tuple[str, ...]], ranks: list[tuple[int, int]]) -> Iterator[Variables]:
    for precision, (base, other_base), (rank, other_rank) in itertools.product(PRECISIONS, types, ranks):
        yield paired(array(precision, base, rank), array(precision, other_base, other_rank))


BASES = ("real", "complex")
# The types of coefficients and of values in the packed, real and complex layouts.
LAYOUTS = [("complex", "real"), ("real", "real"), ("complex", "complex")]
# The procedures that took class(*) in version 0.1.1 also took real coefficients with complex values.
ALL_TYPES = list(itertools.product(BASES, BASES))
# The ranks of coefficients and of grid values.
LOW_RANKS = [(1, 1), (1, 2), (2, 2), (2, 3)]
HIGH_RANKS = [(3, 2), (3, 3), (3, 4), (4, 4)]
# Those of one rank's part. The last has point blocks.
PART_RANKS = [(1, 1), (2, 2), (2, 3)]
LEGENDRE_STAGES = [
    pair
    | {
        "stage": "Legendre",
        "lower": "legendre",
        "legendre": ".true.",
        "from": "coefficients",
        "to": "fourier",
    }
    for pair in pairs([("complex", "complex")], [(1, 2), (2, 3)])
]
FOURIER_STAGES = [
    pair | {"stage": "Fourier", "lower": "fourier", "legendre": ".false.", "from": "fourier", "to": "field"}
    for pair in pairs([("complex", "real")], [(2, 1), (3, 2)])
]
# One point or many. Other arrays have a dimension more than theirs, or one fewer.
POINT_LISTS = [
    array(precision, "real", rank) | shapes
    for precision in PRECISIONS
    for rank, shapes in [
        (1, {"more": "(:, :)", "fewer": "", "one": "yes", "many": "no"}),
        (2, {"more": "(:, :, :)", "fewer": "(:)", "one": "no", "many": "yes"}),
    ]
]
SETS: dict[str, list[Variables]] = {
    "precisions": PRECISIONS,
    "all_arrays": [array(*kind) for kind in itertools.product(PRECISIONS, BASES, (1, 2, 3, 4))],
    "spectra": [array(*kind) for kind in itertools.product(PRECISIONS, BASES, (1, 2))],
    "vectors": [array(PRECISIONS[0], "real", rank) for rank in (1, 2)],
    "conversions": list(pairs(ALL_TYPES, [(1, 1), (2, 2)])),
    "evaluations": list(pairs(LAYOUTS, [(1, 1), (2, 2)])),
    "rotations": list(pairs([(base, "real") for base in BASES], [(1, 1), (2, 1), (2, 2)])),
    "point_lists": POINT_LISTS,
    "orientations": list(pairs([(base, base) for base in BASES], [(1, 3), (2, 4)])),
    "correlations": list(pairs(ALL_TYPES, [(1, 3), (2, 3)])),
    "legendre_stages": LEGENDRE_STAGES,
    "stages": LEGENDRE_STAGES + FOURIER_STAGES,
    "parts": list(pairs([(base, "real") for base in BASES], PART_RANKS)),
    "part_fields": [array(precision, "real", rank) for precision in PRECISIONS for rank in (1, 2, 3)],
    "transforms": [*pairs(LAYOUTS, LOW_RANKS), *pairs(ALL_TYPES, HIGH_RANKS)],
    "all_transforms": list(pairs(ALL_TYPES, LOW_RANKS + HIGH_RANKS)),
}

# Fortran cannot pass the MPI_Comm of C, and the others are special cases of functions that it calls.
SPECIAL_CASES = [
    *(f"plan_apply{quantity}" for quantity in ("", "_winds", "_potentials", "_spin")),
    *(
        f"plan_{adjoint}{quantity}"
        for adjoint in ("", "adjoint_")
        for quantity in ("gradient", "derivatives", "wind_derivatives")
    ),
    "mpi_plan_apply",
    "mpi_plan_apply_winds",
]
NOT_CALLED = {
    *(f"bfsht_mpi_plan_create{form}" for form in ("", "_divided", "_fortran")),
    *(f"bfsht_{name}{precision['suffix']}" for name in SPECIAL_CASES for precision in PRECISIONS),
}

# By the C type. Arrays of floats go by address, since they may be complex.
TYPES = {
    "int32_t": "integer(c_int32_t), value :: {}",
    "int64_t": "integer(c_int64_t), value :: {}",
    "double": "real(c_double), value :: {}",
    "int32_t *": "integer(c_int32_t) :: {}(*)",
    "int64_t *": "integer(c_int64_t) :: {}(*)",
    "char *": "character(kind=c_char) :: {}(*)",
    "double **": "type(c_ptr) :: {}(*)",
    "float **": "type(c_ptr) :: {}(*)",
    "function": "type(c_funptr), value :: {}",
}


def statement(text: str) -> list[str]:
    lines = textwrap.wrap(text, 110, subsequent_indent=INDENT)
    return [line + " &" for line in lines[:-1]] + lines[-1:]


def indented(lines: Iterable[str], indent: str = INDENT) -> list[str]:
    return [indent + line if line else "" for line in lines]


def declaration(parameter: c_header.Parameter) -> str:
    if parameter.type.endswith("*") and parameter.type not in TYPES:
        return f"type(c_ptr){'' if parameter.type.endswith('**') else ', value'} :: {parameter.name}"
    return TYPES[parameter.type].format(parameter.name)


def interface(function: c_header.Function) -> list[str]:
    start = {"void": "subroutine", "int32_t": "integer(c_int32_t) function", "char *": "type(c_ptr) function"}
    head = f"{start[function.result]} {function.name.replace('bfsht_', 'c_')}"
    names = ", ".join(parameter.name for parameter in function.parameters)
    body = ["import", *map(declaration, function.parameters)]
    end = "end " + start[function.result].split()[-1]
    return [*statement(f"{head}({names}) bind(c, name='{function.name}')"), *indented(body), end]


def query(owner: str, result: str, function: c_header.Function) -> list[str]:
    variables = {
        "owner": owner,
        "name": function.name.removeprefix(f"bfsht_{owner}_"),
        "type": result,
        "c_type": f"integer(c_{function.parameters[-1].type.removesuffix(' *')})",
        "conversion": {"integer": "int(out(1))", "logical": "out(1) == 1"}.get(result, "out(1)"),
    }
    return [*Template((PARTS / "query.f90.in").read_text()).substitute(variables).splitlines(), ""]


def expand(lines: list[str], variables: Variables, functions: dict[str, c_header.Function]) -> Iterator[str]:
    """Carries out the directives that need nothing but their own part."""
    rest = iter(lines)
    for line in rest:
        line = Template(line).substitute(variables)
        indent = line[: len(line) - len(line.lstrip())]
        match line.replace(": ", " ").split():
            case ["!@each", name, *values]:
                body, depth = [], 1
                for inner in rest:
                    depth += inner.lstrip().startswith("!@each") - inner.lstrip().startswith("!@end")
                    if depth == 0:
                        break
                    body.append(inner)
                for member in [{name: value} for value in values] or SETS[name]:
                    yield from expand(body if indent else [*body, ""], variables | member, functions)
            case ["!@if", flag, *_]:
                if flag == "yes":
                    yield line.replace("!@if yes ", "")
            case ["!@status"]:
                yield indent + "integer, intent(out), optional :: stat"
                yield indent + "character(len=*), intent(inout), optional :: errmsg"
            case ["!@lend", buffers, *names]:
                gaps = f", self%arrays%{names.pop(0)}" if names[0] == "grid" else ""
                for i, name in enumerate(names, 1):
                    yield f"{indent}call borrow({buffers}({i}), '{name}', {name}{gaps})"
            case ["!@give_back", buffers, *names]:
                for i, name in enumerate(names, 1):
                    yield f"{indent}call give_back({buffers}({i}), {name})"
            case ["!@point", views, *names]:
                for i, name in enumerate(names, 1):
                    yield f"{indent}call point({views}({i}), '{name}', {name})"
            case ["!@query", owner, result, *names]:
                for name in names:
                    yield from expand(query(owner, result, functions[f"bfsht_{owner}_{name}"]), {}, functions)
            case _:
                yield line


def bind(lines: list[str], procedures: str) -> Iterator[str]:
    """Carries out the directives that list procedures."""

    def specifics(name: str) -> str:
        return ", ".join(re.findall(rf"subroutine ({name}_(?:[sdcz]\d)+)\(", procedures))

    for line in lines:
        match line.replace(": ", " ").split():
            case ["!@bind", owner, *names]:
                for name in names:
                    if listed := specifics(f"{owner}_{name}"):
                        yield from indented(statement(f"procedure, private :: {listed}"))
                        yield from indented(statement(f"generic :: {name} => {listed}"))
                    else:
                        yield f"{INDENT}procedure :: {name} => {owner}_{name}"
            case ["!@interface", name]:
                yield f"interface {name}"
                yield from indented(statement(f"module procedure {specifics(name)}"))
                yield "end interface"
            case _:
                yield line


def copy(lines: Iterable[str], source: str) -> Iterator[str]:
    """Carries out the directives that take types and procedures, with their comments, from another module."""
    for line in lines:
        if not line.startswith("!@copy"):
            yield line
            continue
        for name in line.split()[1:]:
            head = rf"(type :: {name}\n|recursive [^\n]*(function|subroutine) {name}\()"
            found = re.search(
                rf"(^{INDENT}!>[^\n]*\n)*^{INDENT}{head}.*?^{INDENT}end \w+\n", source, re.S | re.M
            )
            if found is None:
                sys.exit(f"the module bfsht has no {name} to copy")
            yield from [*textwrap.dedent(found[0]).splitlines(), ""]


def generate(name: str, parts: Iterable[Path], frame: Path, base: str = "") -> str:
    """The module for include/NAME.h. It may also call the functions of bfsht.h, and copy from `base`."""
    header = (INCLUDE / f"{name}.h").read_text()
    own = c_header.functions(header)
    functions = c_header.functions((INCLUDE / "bfsht.h").read_text()) | own
    declarations: list[str] = []
    procedures: list[str] = []
    for part in sorted(parts):
        lines = list(copy(expand(part.read_text().splitlines(), {}, functions), base))
        # The last one: types have theirs too.
        split = len(lines) - 1 - lines[::-1].index("contains")
        declarations += [*lines[:split], ""]
        procedures += [*lines[split + 1 :], ""]
    code = "\n".join(procedures)
    called = [name for name in functions if f"{name.replace('bfsht_', 'c_')}(" in code]
    if unused := own.keys() - {*called, *NOT_CALLED}:
        sys.exit(f"bindings/fortran never calls {', '.join(sorted(unused))}")

    constants = c_header.constants(header).items()
    visibility = "private" if base else "public"
    sections = {
        "constants": [f"integer, parameter, {visibility} :: {name} = {value}" for name, value in constants],
        "declarations": list(bind(declarations, code)),
        "interfaces": [line for name in called for line in interface(functions[name])],
        "procedures": procedures,
    }
    module = frame.read_text()
    module = re.sub(r"( +)!@(\w+)", lambda mark: "\n".join(indented(sections[mark[2]], mark[1])), module)
    return re.sub(r"\n{3,}", "\n\n", module)


def main() -> None:
    base = generate("bfsht", PARTS.glob("[0-9]*.f90.in"), PARTS / "module.f90.in")
    mpi = generate("bfsht_mpi", PARTS.glob("mpi-[0-9]*.f90.in"), PARTS / "mpi-module.f90.in", base)
    for name, module in (("bfsht.f90", base), ("bfsht_mpi.f90", mpi)):
        if sys.argv[1:] != ["--check"]:
            (INCLUDE / name).write_text(module)
        elif (INCLUDE / name).read_text() != module:
            sys.exit(f"include/{name} is stale: run `make generate`")


if __name__ == "__main__":
    main()

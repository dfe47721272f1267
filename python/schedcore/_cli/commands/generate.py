"""`schedcore generate`"""

from pathlib import Path
from typing import Any

import click

from ..._base.errors import InputError
from ..._base.files import require_writable
from ..._generate import generate
from ..._generate.recipes import RECIPES
from ..._solving.methods import parse_assignments
from ..console import answer_json
from ..reading import FILE


@click.command("generate", epilog=f"RECIPE is one of: {', '.join(RECIPES)}.")
@click.argument("recipe")
@click.option("--jobs", type=int, required=True, metavar="N", help="How many jobs.")
@click.option("--machines", type=int, metavar="M", help="Default: 3, or 1 for single-machine.")
@click.option("--seed", type=int, default=0, metavar="N", help="Default: 0.")
@click.option("--param", multiple=True, metavar="KEY=VALUE", help="A recipe's option. Repeatable.")
@click.option("-o", "--output", type=FILE, metavar="FILE", help="Default: JSON on standard output.")
def command(recipe: str, param: tuple[str, ...], output: Path | None, **size: Any) -> None:
    """Draw a random instance. The same arguments give the same one."""
    options: dict[str, Any] = parse_assignments(param)
    if misplaced := sorted(options.keys() & {"recipe", *size}):
        raise InputError(f"{misplaced[0]} is an argument of its own, not a --param")
    if output:
        require_writable(output)
    instance = generate(recipe, **size | options)
    if output:
        instance.save(output)
    else:
        answer_json(instance.to_dict())

"""The caller's function: found by its name, given its parameters, and blamed for its errors.

Only `load` imports code. It is given the caller's own arguments, never text from a file.
"""

import importlib
import importlib.util
import inspect
import os
import re
import sys
import sysconfig
import traceback
from collections.abc import Callable, Mapping
from functools import partial, reduce
from pathlib import Path
from typing import Any, TypeAlias, TypeGuard

from ..._base.errors import InputError, located, shown, unknown

Function: TypeAlias = Callable[..., object]

_DOTTED = r"[^\W\d]\w*(?:\.[^\W\d]\w*)*"
_NAME = re.compile(f"{_DOTTED}:{_DOTTED}")
_PACKAGE = Path(__file__).parents[2]
_BY_KEYWORD = (inspect.Parameter.POSITIONAL_OR_KEYWORD, inspect.Parameter.KEYWORD_ONLY)


def names_code(method: object) -> TypeGuard[str]:
    """Whether it reads as package.module:function."""
    return isinstance(method, str) and bool(_NAME.fullmatch(method))


def is_module(name: str) -> bool:
    """Whether a top-level module of this name can be imported. As with `python -m`, one in the
    working folder can, though here it hides no installed one.
    """
    if name in sys.modules or importlib.util.find_spec(name):
        return True
    if not (os.path.isfile(f"{name}.py") or os.path.isdir(name)):
        return False
    sys.path.append(os.getcwd())
    importlib.invalidate_caches()
    return True


def load(name: str) -> Function:
    module_name, _, attributes = name.partition(":")
    with located(f"method {name!r}"):
        if not is_module(top := module_name.partition(".")[0]):
            raise InputError(f"there is no module {top!r}, installed or in the working folder")
        try:
            module = importlib.import_module(module_name)
        except (Exception, SystemExit) as error:
            advice = "; leave out the .py" if module_name.endswith(".py") else ""
            raise InputError(f"cannot import {module_name}: {described(error)}{advice}") from error
        try:
            function: object = reduce(getattr, attributes.split("."), module)
        except AttributeError:
            functions = (key for key, value in vars(module).items() if inspect.isfunction(value))
            raise unknown("function", attributes, functions) from None
        if not callable(function):
            raise InputError(f"it is {shown(function)}, not a function")
    return function


def name_of(function: Function) -> str:
    """As module:function."""
    while isinstance(function, partial):
        function = function.func
    named = function if hasattr(function, "__name__") else type(function)
    return f"{named.__module__}:{named.__name__}"


def checked_parameters(function: Function, given: object) -> dict[str, Any]:
    """The keyword arguments, once it is clear that the function takes them."""
    if not isinstance(given, Mapping | None):
        raise InputError(f"parameters: it takes a mapping, not {shown(given)}")
    parameters = dict(given or {})
    try:
        signature = inspect.signature(function)
    except (TypeError, ValueError):  # compiled functions may not tell
        return parameters
    accepted = list(signature.parameters.values())
    try:
        signature.bind_partial(None, None)
    except TypeError:
        raise InputError(
            f"it must take (instance, control), and then its parameters, not {signature}"
        ) from None
    if all(one.kind is not one.VAR_KEYWORD for one in accepted):
        known = [one.name for one in accepted if one.kind in _BY_KEYWORD]
        known = [name for name in known if name not in signature.bind_partial(0, 0).arguments]
        for key in parameters:
            if key not in known:
                raise unknown("parameter", key, known)
    try:
        signature.bind(None, None, **parameters)
    except TypeError as error:
        raise InputError(f"parameters: {error}") from None
    return parameters


def described(error: BaseException) -> str:
    """On one line, with the place in the caller's own code."""
    text = str(error) if isinstance(error, InputError) else f"{type(error).__name__}: {error}"
    frames = traceback.extract_tb(error.__traceback__)
    own = [frame for frame in frames if is_callers(frame.filename)]
    return f"{text} ({own[-1].filename}, line {own[-1].lineno})" if own else text


def is_callers(file: str) -> bool:
    """Whether a source file belongs neither to Python, to an installed package nor to this one."""
    path, libraries = Path(file), (str(_PACKAGE), sysconfig.get_path("stdlib"))
    is_installed = not {"site-packages", "dist-packages"}.isdisjoint(path.parts)
    is_library = is_installed or any(map(path.is_relative_to, libraries))
    return not (is_library or file.startswith("<frozen"))
